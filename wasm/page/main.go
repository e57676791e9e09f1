//go:build js && wasm

// Command page is the WebAssembly module of the page. The same module runs in each Web Worker.
package main

import (
	"github.com/asianmc/asianmc/ui"
	"github.com/asianmc/asianmc/wasm/internal/dom"
	"github.com/vugu/vugu/domrender"
)

func main() {
	if !dom.Global("document").Truthy() {
		serveAsWorker()
	}
	if err := showPage(); err != nil {
		dom.Window().Call("asianmcFail", err.Error())
	}
}

// serveAsWorker offers the loader a function from the page's message to its reply, for ever.
func serveAsWorker() {
	answer := ui.NewWorker()
	callback, _ := dom.Func(func(message dom.Value) any { return answer(message.Text()) })
	dom.Window().Set("asianmcAnswer", callback)
	select {}
}

func showPage() error {
	renderer, err := domrender.New("#app")
	if err != nil {
		return err
	}
	host := &browser{events: renderer.EventEnv()}
	page := ui.NewPage(host)
	host.guard = page.Guard
	if err := page.Draw(renderer.Render); err != nil {
		return err
	}
	element("loading").Call("remove")
	host.watch(page)
	for renderer.EventWait() {
		if err := page.Draw(renderer.Render); err != nil {
			return err
		}
	}
	return nil
}
