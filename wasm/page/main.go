//go:build js && wasm

// Command page is the WebAssembly module of the page. The same module runs in each Web Worker.
package main

import (
	"github.com/asianmc/asianmc/ui"
	"github.com/asianmc/asianmc/wasm/internal/dom"
	"github.com/vugu/vugu/domrender"
)

func main() {
	if dom.Global("document").Truthy() {
		serveScreens()
	} else {
		serveAsWorker()
	}
	select {}
}

// serveAsWorker offers the loader a function from the page's message to its reply.
func serveAsWorker() {
	answer := ui.NewWorker()
	callback, _ := dom.Func(func(message dom.Value) any { return answer(message.Text()) })
	dom.Window().Set("asianmcAnswer", callback)
}

// serveScreens offers the loader a function that takes the screens' events, and keeps a page for each
// screen that is open. The loader ends the program, and starts another after a panic.
func serveScreens() {
	renderer, err := domrender.New("#app")
	if err != nil {
		panic(err)
	}
	shell, browsers := dom.Global("asianmcShell"), map[float64]*browser{}
	callback, _ := dom.Func(func(event dom.Value) any {
		screen, kind := event.Get("screen").Number(), event.Get("kind").Text()
		if b := browsers[screen]; b != nil && kind == "close" {
			b.close()
			delete(browsers, screen)
		} else if b != nil {
			b.receive(kind, event)
		} else if kind == "open" {
			browsers[screen] = open(shell, renderer, event)
		}
		return nil
	})
	shell.Set("receive", callback)
}
