//go:build js && wasm

package main

import "github.com/asianmc/asianmc/wasm/internal/dom"

// watch passes the browser's events on to the page for as long as the program lives.
func (b *browser) watch() {
	b.shell.Set("onAddress", b.lasting(func(dom.Value) { b.page.FollowAddress() }))
	b.shell.Set("onMessage", b.lasting(b.receive))
	resized := b.lasting(func(dom.Value) { b.measure() })
	b.addListener(dom.Window(), "resize", resized)
	b.observe("ResizeObserver", resized)
	b.observe("IntersectionObserver", b.lasting(func(entries dom.Value) {
		b.inSight = entries.Call("at", -1).Get("isIntersecting").Truthy()
		b.page.SetVisible(b.inSight)
	}))
}

// lasting returns a listener that is never released.
func (b *browser) lasting(f func(dom.Value)) dom.Value {
	callback, _ := b.listener(f)
	return callback
}

// addListener captures, since some events do not bubble.
func (b *browser) addListener(target dom.Value, eventType string, callback dom.Value) {
	options := dom.Global("Object").New().Set("capture", true).Set("signal", b.shell.Get("signal"))
	target.Call("addEventListener", eventType, callback, options)
}

func (b *browser) observe(kind string, callback dom.Value) {
	observer := dom.Global(kind).New(callback)
	observer.Call("observe", element("app"))
	b.shell.Get("signal").Call("addEventListener", "abort", observer.Get("disconnect").Call("bind", observer))
}

func (b *browser) measure() {
	app := element("app")
	b.page.Resized(app.Get("offsetWidth").Number(), app.Get("offsetHeight").Number(), dom.Global("innerHeight").Number())
}

// receive takes a message from the parent page, which may hold anything.
func (b *browser) receive(data dom.Value) {
	asJSON := func(key string) string { return dom.Global("JSON").Call("stringify", data.Get(key)).Text() }
	b.page.Receive(data.Get("type").Text(), asJSON("id"), asJSON("request"))
}
