//go:build js && wasm

package main

import (
	"net/http"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// A Worker has 128 MB, which also hold the compiled program, JavaScript's heap and the bodies of
// waiting requests. One run may hold runBytes. Go's collector aims lower, at heapBytes, since the
// gaps between a large run's tables add to the memory that it takes.
const (
	heapBytes = 40 << 20
	runBytes  = 48 << 20
	// A request that allocates more than largeBytes is followed by a collection.
	largeBytes = 8 << 20
)

func limitHeap() {
	debug.SetMemoryLimit(heapBytes)
	// The live heap is so small that collecting at its double would take a tenth of the time.
	debug.SetGCPercent(400)
}

// collecting lets each large request start from an empty heap. Otherwise the garbage of the last one
// splits the free memory into pieces that are too small, and the heap grows past its soft limit.
func collecting(next http.Handler) http.Handler {
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(allocated)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		before := allocated[0].Value.Uint64()
		next.ServeHTTP(w, r)
		if metrics.Read(allocated); allocated[0].Value.Uint64()-before > largeBytes {
			runtime.GC()
		}
	})
}
