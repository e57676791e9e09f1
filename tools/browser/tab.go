package browser

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience bounds every step. It only turns a hang into an error, so it suits the slowest machine.
const patience = 90 * time.Second

// A Tab is a page in a window of its own. Its Frame is the top-level document.
type Tab struct {
	Frame
	ctx   context.Context
	close context.CancelFunc

	mu         sync.Mutex
	contexts   map[cdp.FrameID]runtime.ExecutionContextID
	requests   []string
	exceptions []string
}

// NewTab opens an empty tab of 1280 × 900 pixels.
func (b *Browser) NewTab() (*Tab, error) {
	tab := &Tab{contexts: map[cdp.FrameID]runtime.ExecutionContextID{}}
	tab.tab = tab
	tab.ctx, tab.close = chromedp.NewContext(b.ctx, chromedp.WithNewWindow(true), chromedp.WithListener(tab.record))
	// A tab lives as long as the context of its first action, which therefore has no deadline.
	if err := chromedp.Do(tab.ctx, chromedp.EmulateViewport(1280, 900)); err != nil {
		tab.close()
		return nil, err
	}
	return tab, nil
}

// Close closes the tab and ends its workers.
func (t *Tab) Close() { t.close() }

func (t *Tab) record(event any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		t.requests = append(t.requests, event.Request.URL)
	case *runtime.EventExceptionThrown:
		t.exceptions = append(t.exceptions, (&chromedp.ExceptionError{ExceptionDetails: event.ExceptionDetails}).Error())
	case *runtime.EventExecutionContextCreated:
		var owner struct {
			FrameID   cdp.FrameID
			IsDefault bool
		}
		if json.Unmarshal(event.Context.AuxData, &owner) == nil && owner.IsDefault {
			t.contexts[owner.FrameID] = event.Context.ID
		}
	}
}

// Requests returns every address that the tab and its frames have asked for.
func (t *Tab) Requests() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.requests)
}

// Exceptions returns what scripts have thrown and nothing has caught.
func (t *Tab) Exceptions() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.exceptions)
}

// Open loads address afresh, even if it differs from the current one only after the #.
func (t *Tab) Open(address string) error {
	return t.do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
}

// Preload runs script in every later document, frames too, before the document's own scripts.
func (t *Tab) Preload(script string) error {
	_, err := Call(t, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	return err
}

// Resize sets the window's size in CSS pixels, and the device pixels to each.
func (t *Tab) Resize(width, height int, scale float64) error {
	return t.do(chromedp.EmulateViewport(int64(width), int64(height), chromedp.EmulateScale(scale)))
}

// PreferScheme sets the reader's colour scheme: "light" or "dark".
func (t *Tab) PreferScheme(scheme string) error {
	_, err := Call(t, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	return err
}

// Press sends real key presses to the focused element. Package kb names the special keys.
func (t *Tab) Press(keys string, modifiers ...chromedp.Modifier) error {
	return t.do(chromedp.KeyEvent(keys, chromedp.KeyModifiers(modifiers...)))
}

// Screenshot returns the window as a PNG image.
func (t *Tab) Screenshot() ([]byte, error) { return run(t, chromedp.CaptureScreenshot()) }

// Call sends any command of the DevTools protocol to the tab.
func Call[Params, Result any](t *Tab, command cdp.Command[Params, Result], params Params) (Result, error) {
	return run(t, func(ctx context.Context, target *chromedp.Target) (Result, error) {
		return cdp.Call(ctx, target, command, params)
	})
}

func (t *Tab) do(steps ...chromedp.Action[chromedp.Void]) error {
	_, err := run(t, chromedp.Steps(steps...))
	return err
}

func run[T any](t *Tab, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(t.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}
