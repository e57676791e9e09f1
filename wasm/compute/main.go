//go:build js && wasm

// Command compute is the WebAssembly module of the JavaScript package: the pricer without the page.
// One thread runs it as the session that plans and merges, and the others as that session's workers.
package main

import (
	"time"

	"github.com/asianmc/asianmc/internal/worker"
	"github.com/asianmc/asianmc/wasm/internal/dom"
)

func main() {
	// thread.js provides post, and takes the two functions.
	binding := dom.Global("asianmc")
	engine := worker.NewEngine(time.Now)
	session := worker.NewSession(func(m worker.Message) {
		binding.Call("post", map[string]any{"kind": m.Kind, "id": m.ID, "text": m.Text})
	})
	answer, _ := dom.Func(func(order dom.Value) any { return engine.Answer(order.Text()) })
	receive, _ := dom.Func(func(m dom.Value) any {
		session.Receive(worker.Message{Kind: m.Get("kind").Text(), ID: int(m.Get("id").Number()), Text: m.Get("text").Text()})
		return nil
	})
	binding.Set("answer", answer).Set("receive", receive)
	select {}
}
