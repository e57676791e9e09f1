//go:build js && wasm

package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/asianmc/asianmc/ui"
	"github.com/asianmc/asianmc/wasm/internal/dom"
	"github.com/vugu/vugu/domrender"
)

// browser implements [ui.Host]. Where the page can do without a call, its failure is ignored:
// a sandboxed frame refuses several.
type browser struct {
	page     *ui.Page
	renderer *domrender.JSRenderer
	// shell is the loader's side of the page; see public/loader/main.js.
	shell  dom.Value
	asleep chan struct{}
	// stale is true while the screen is behind the state, and staleForm while the form may be too.
	stale, staleForm bool
	// busy is true while an event is being handled.
	busy, inSight bool
}

func element(id string) dom.Value { return dom.Global("document").Call("getElementById", id) }

func documentElement() dom.Value { return dom.Global("document").Get("documentElement") }

func rootStyle() dom.Value { return dom.Window().Call("getComputedStyle", documentElement()) }

// await calls done when the promise settles, or soon if there is no promise.
func (b *browser) await(promise dom.Value, done func(result dom.Value, ok bool)) {
	var releaseKept, releaseBroken func()
	settle := func(ok bool) func(dom.Value) {
		return func(result dom.Value) {
			releaseKept()
			releaseBroken()
			done(result, ok)
		}
	}
	kept, releaseKept := b.listener(settle(true))
	broken, releaseBroken := b.listener(settle(false))
	if promise.Call("then", kept, broken).Err() != nil {
		dom.Window().Call("setTimeout", broken)
	}
}

func (b *browser) Redraw() { b.stale, b.staleForm = true, true }

func (b *browser) RedrawResults() { b.stale = true }

func (b *browser) Now() time.Time { return time.Now() }

func (b *browser) After(delay time.Duration, f func()) {
	var release func()
	callback, release := b.listener(func(dom.Value) {
		release()
		f()
	})
	dom.Window().Call("setTimeout", callback, delay.Milliseconds())
}

func (b *browser) Cores() int {
	return int(dom.Global("navigator").Get("hardwareConcurrency").Number())
}

func (b *browser) StartWorker(reply func(string), died func(reason string)) (send func(string), end func(), err error) {
	worker := b.shell.Get("workers").Call("start")
	if worker.Err() != nil {
		return nil, nil, worker.Err()
	}
	onMessage, releaseMessage := b.listener(func(event dom.Value) { reply(event.Get("data").Text()) })
	onError, releaseError := b.listener(func(event dom.Value) {
		event.Call("preventDefault")
		died(event.Get("message").Text())
	})
	worker.Set("onmessage", onMessage).Set("onerror", onError)
	end = func() {
		b.shell.Get("workers").Call("end", worker)
		releaseMessage()
		releaseError()
	}
	return func(message string) { worker.Call("postMessage", message) }, end, nil
}

func (b *browser) Address() string {
	return b.shell.Get("page").Text() + b.shell.Get("address").Call("read").Text()
}

func (b *browser) SetAddress(address string) {
	_, fragment, _ := strings.Cut(address, "#")
	b.shell.Get("address").Call("replace", "#"+fragment)
}

func (b *browser) Branch() { b.shell.Get("address").Call("branch") }

func (b *browser) Sleep() { close(b.asleep) }

func (b *browser) SetTheme(theme string) { documentElement().Call("setAttribute", "data-theme", theme) }

func (b *browser) Post(message string) { b.shell.Call("post", message) }

func (b *browser) Copy(text, fallbackID string, done func(ok bool)) {
	b.await(dom.Global("navigator").Get("clipboard").Call("writeText", text), func(_ dom.Value, ok bool) {
		if !ok {
			// Frames and plain-HTTP pages have no clipboard, but may copy a selection.
			element(fallbackID).Call("select")
			ok = dom.Global("document").Call("execCommand", "copy").Truthy()
		}
		done(ok)
	})
}

func (b *browser) Download(name, mediaType, content string) {
	blob := dom.Global("Blob").New([]any{content}, map[string]any{"type": mediaType})
	address := dom.Global("URL").Call("createObjectURL", blob)
	dom.Global("document").Call("createElement", "a").Set("href", address).Set("download", name).Call("click")
	b.After(time.Minute, func() { dom.Global("URL").Call("revokeObjectURL", address) })
}

func (b *browser) ReadFile(inputID string, limit int, done func(data []byte, err error)) {
	file := element(inputID).Get("files").Call("item", 0)
	if !file.Truthy() {
		return
	}
	// Otherwise choosing the same file again, once mended, would raise no event.
	defer element(inputID).Set("value", "")
	if size := file.Get("size").Number(); size > float64(limit) {
		done(nil, fmt.Errorf("the file has %.0f bytes, but the page reads at most %d", size, limit))
		return
	}
	b.await(file.Call("arrayBuffer"), func(buffer dom.Value, ok bool) {
		if ok {
			done(buffer.Bytes())
		} else {
			done(nil, errors.New("the browser could not read the file"))
		}
	})
}

func (b *browser) Fill(inputID, value string) {
	if input := element(inputID); input.Get("value").Text() != value {
		input.Set("value", value)
	}
}

func (b *browser) Width(id string) float64 {
	rem, err := strconv.ParseFloat(strings.TrimSuffix(rootStyle().Get("fontSize").Text(), "px"), 64)
	if err != nil {
		rem = 16
	}
	return element(id).Get("clientWidth").Number() * 16 / rem
}

func (b *browser) Colour(name string) string {
	return strings.TrimSpace(rootStyle().Call("getPropertyValue", "--"+name).Text())
}
