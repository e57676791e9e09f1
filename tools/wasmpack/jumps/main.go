// Command jumps rewrites a WebAssembly module that Go built, in place, so that its jumps forwards are direct.
package main

import (
	"log"
	"os"

	"github.com/asianmc/asianmc/tools/wasmpack"
)

func main() {
	if log.SetFlags(0); len(os.Args) != 2 {
		log.Fatal("usage: jumps MODULE.wasm")
	}
	module, err := os.ReadFile(os.Args[1])
	if err == nil {
		module, err = wasmpack.WithDirectJumps(module)
	}
	if err == nil {
		err = os.WriteFile(os.Args[1], module, 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}
