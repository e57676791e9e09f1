//go:build js && wasm

package main

import (
	"github.com/asianmc/asianmc/ui"
	"github.com/asianmc/asianmc/wasm/internal/dom"
	"github.com/vugu/vugu"
)

// listener wraps f as a callback that draws what it has changed. Events that the page's own work
// raises, as by removing a field that has the focus, are dropped.
func (b *browser) listener(f func(dom.Value)) (callback dom.Value, release func()) {
	return dom.Func(func(argument dom.Value) any {
		if !b.busy {
			b.handle(func() { f(argument) })
		}
		return nil
	})
}

func (b *browser) handle(f func()) {
	b.busy = true
	b.page.Guard(f)
	for tries := 0; b.stale && tries < 2; tries++ {
		keepForm := !b.staleForm
		b.stale, b.staleForm = false, false
		b.draw(keepForm)
		if !b.inSight {
			// Browsers hold back the observers of a frame that is out of sight.
			b.measure()
		}
	}
	b.busy = false
}

// draw keeps the focus and the selection on a control that has moved, and so has been made anew.
func (b *browser) draw(keepForm bool) {
	focused := dom.Global("document").Get("activeElement")
	id, start, end := focused.Get("id").Text(), focused.Get("selectionStart"), focused.Get("selectionEnd")
	if err := b.page.Draw(keepForm, b.renderer.Render); err != nil {
		panic(err)
	}
	if id != "" && !focused.Get("isConnected").Truthy() {
		successor := element(id)
		successor.Call("focus", map[string]any{"preventScroll": true})
		successor.Call("setSelectionRange", start, end)
	}
}

func (b *browser) Discard(id string) {
	element(id).Call("replaceWith", dom.Global("document").Call("createComment", ""))
}

func (b *browser) Listen(eventType string) {
	b.addListener(dom.Global("document"), eventType, b.lasting(func(e dom.Value) {
		if place := e.Get("target").Call("closest", "["+ui.PlaceAttribute+"]").Call("getAttribute", ui.PlaceAttribute); place.Truthy() {
			b.page.Dispatch(place.Text(), eventType, event{value: e})
		}
	}))
}

// An event reads its properties when they are asked for. It has the methods that the components use.
type event struct {
	vugu.DOMEvent
	value dom.Value
}

func (e event) property(keys []string) dom.Value {
	value := e.value
	for _, key := range keys {
		value = value.Get(key)
	}
	return value
}

func (e event) PropString(keys ...string) string   { return e.property(keys).Text() }
func (e event) PropFloat64(keys ...string) float64 { return e.property(keys).Number() }
func (e event) PropBool(keys ...string) bool       { return e.property(keys).Truthy() }
func (e event) PreventDefault()                    { e.value.Call("preventDefault") }
