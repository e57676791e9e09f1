//go:build js && wasm

// Command edge serves the HTTP API as a Cloudflare Worker. worker.mjs starts it once and keeps it.
package main

import (
	"net/http"
	"runtime/debug"

	"github.com/syumai/workers"
	"github.com/syumai/workers/cloudflare"

	"github.com/asianmc/asianmc/internal/httpapi"
)

// A Worker has 128 MB, which also hold the compiled program, JavaScript's heap and the bodies of
// waiting requests. Go's collector keeps to heapBytes, of which one run may hold runBytes.
const (
	heapBytes = 80 << 20
	runBytes  = 48 << 20
)

const (
	defaultMaxWork = 2e8
	// workPerSecond stands in for the clock, which does not move while a Worker computes.
	workPerSecond = 5e7
)

// version is set by the linker.
var version = "devel"

func main() {
	debug.SetMemoryLimit(heapBytes)
	// The live heap is so small that collecting at its double would take a tenth of the time.
	debug.SetGCPercent(400)
	announceBodyLimit(httpapi.MaxBodyBytes)
	// workers.Serve would end the program after its first response.
	workers.ServeNonBlock(unstreamed(newHandler()))
	workers.Ready()
	select {}
}

func newHandler() http.Handler {
	config := httpapi.Config{
		Version:       version,
		MaxWork:       defaultMaxWork,
		MaxMemory:     runBytes,
		WorkPerSecond: workPerSecond,
		Workers:       1,
		Throttled:     throttled,
	}
	if err := config.ReadEnv(cloudflare.Getenv); err != nil {
		return httpapi.Misconfigured(err)
	}
	return httpapi.New(config)
}
