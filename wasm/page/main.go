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
		showPage()
	} else {
		serveAsWorker()
	}
}

// serveAsWorker offers the loader a function from the page's message to its reply, for ever.
func serveAsWorker() {
	answer := ui.NewWorker()
	callback, _ := dom.Func(func(message dom.Value) any { return answer(message.Text()) })
	dom.Window().Set("asianmcAnswer", callback)
	select {}
}

// showPage returns when the page goes to sleep. After a panic, the loader starts the program again.
func showPage() {
	renderer, err := domrender.New("#app")
	if err != nil {
		panic(err)
	}
	b := &browser{shell: dom.Global("asianmcShell"), renderer: renderer, asleep: make(chan struct{})}
	b.page = ui.NewPage(b)
	b.watch()
	b.handle(func() {
		if crashed := b.shell.Get("crashed"); crashed.Truthy() {
			b.page.Recover(crashed.Get("name").Text(), crashed.Get("value").Text())
		} else {
			b.page.Open()
		}
	})
	element("loading").Call("remove")
	<-b.asleep
}
