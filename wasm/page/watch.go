//go:build js && wasm

package main

import (
	"github.com/asianmc/asianmc/ui"
	"github.com/asianmc/asianmc/wasm/internal/dom"
)

// watch passes the browser's events on to the page for as long as it lives, then opens it.
func (b *browser) watch(page *ui.Page) {
	listen := func(f func(dom.Value)) dom.Value {
		callback, _ := b.listener(f)
		return callback
	}
	window, app := dom.Window(), element("app")
	window.Call("addEventListener", "hashchange", listen(func(dom.Value) { page.FollowAddress() }))
	window.Call("addEventListener", "message", listen(func(event dom.Value) { receive(page, event) }))
	var width, height float64
	resized := func(dom.Value) { page.Resized(width, height, window.Get("innerHeight").Number()) }
	window.Call("addEventListener", "resize", listen(resized))
	dom.Global("ResizeObserver").New(listen(func(entries dom.Value) {
		box := entries.Call("at", -1).Get("contentRect")
		width, height = box.Get("width").Number(), box.Get("height").Number()
		resized(entries)
	})).Call("observe", app)
	dom.Global("IntersectionObserver").New(listen(func(entries dom.Value) {
		page.SetVisible(entries.Call("at", -1).Get("isIntersecting").Truthy())
	})).Call("observe", app)
	page.Guard(page.Open)
}

// receive takes a message from the parent page, which may hold anything.
func receive(page *ui.Page, event dom.Value) {
	if !event.Get("source").Is(dom.Global("parent")) {
		return
	}
	data := event.Get("data")
	asJSON := func(key string) string { return dom.Global("JSON").Call("stringify", data.Get(key)).Text() }
	page.Receive(data.Get("type").Text(), asJSON("id"), asJSON("request"))
}
