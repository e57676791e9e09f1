package browser

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const pollInterval = 40 * time.Millisecond

// A Frame is a document: a tab's own, or the one in an iframe.
type Frame struct {
	tab *Tab
	id  cdp.FrameID // empty for the tab's own
}

// Eval returns the value of a JavaScript expression, awaited and decoded from JSON. The
// expression can use await, args, $(selector) and $$(selector), which gives an array.
func Eval[T any](f Frame, expression string, args ...any) (T, error) {
	value, err := evaluate[T](f, expression, args)
	if err != nil {
		err = fmt.Errorf("%.200s with %.200v: %w", expression, args, err)
	}
	return value, err
}

func evaluate[T any](f Frame, expression string, args []any) (value T, err error) {
	encoded, err := json.Marshal(args)
	if err != nil {
		return value, err
	}
	f.tab.mu.Lock()
	context, loaded := f.tab.contexts[f.id]
	f.tab.mu.Unlock()
	if f.id != "" && !loaded {
		return value, errors.New("the frame has not loaded")
	}
	script := fmt.Sprintf(`(async ($, $$, args) => (%s))(s => document.querySelector(s), s => [...document.querySelectorAll(s)], %s)`, expression, encoded)
	return run(f.tab, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise, func(p *runtime.EvaluateParams) { p.ContextID = context }))
}

// Do evaluates an expression as Eval does, for its effect.
func (f Frame) Do(expression string, args ...any) error {
	_, err := Eval[chromedp.Void](f, "void await ("+expression+")", args...)
	return err
}

// Wait returns once a condition, written as for Eval, holds. An exception counts as "not yet".
func (f Frame) Wait(condition string, args ...any) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(pollInterval) {
		holds, err := evaluate[bool](f, "Boolean(await ("+condition+"))", args)
		if holds {
			return nil
		}
		if time.Now().After(deadline) || f.tab.ctx.Err() != nil {
			return errors.Join(fmt.Errorf("waited in vain for %s with %.200v", condition, args), err)
		}
	}
}

// Child returns the document in the iframe that an expression, written as for Eval, gives.
func (f Frame) Child(iframe string, args ...any) (Frame, error) {
	if err := f.Wait(iframe, args...); err != nil {
		return Frame{}, err
	}
	element, err := Eval[*runtime.RemoteObject](f, iframe, args...)
	if err != nil {
		return Frame{}, err
	}
	described, err := Call(f.tab, dom.DescribeNode, dom.DescribeNodeParams{ObjectID: element.ObjectID})
	if err != nil {
		return Frame{}, err
	}
	return Frame{f.tab, described.Node.FrameID}, nil
}

// Type replaces the text of a field by real key presses.
func (f Frame) Type(selector, text string) error {
	if err := f.Wait(`($(args[0]).focus(), $(args[0]).select(), document.activeElement === $(args[0]))`, selector); err != nil {
		return err
	}
	if text == "" {
		text = kb.Backspace
	}
	return f.tab.Press(text)
}

// Paste replaces the text of a field in one go, tabs and line breaks included.
func (f Frame) Paste(selector, text string) error {
	if err := f.Type(selector, ""); err != nil {
		return err
	}
	_, err := Call(f.tab, input.InsertText, input.InsertTextParams{Text: text})
	return err
}

// Choose picks the option of a select that has the given value.
func (f Frame) Choose(selector, value string) error {
	if err := f.Wait(`[...$(args[0]).options].some(option => option.value === args[1])`, selector, value); err != nil {
		return err
	}
	return f.Do(`($(args[0]).value = args[1], ["input", "change"].map(type => $(args[0]).dispatchEvent(new Event(type, {bubbles: true}))))`, selector, value)
}

// Click waits until an element is shown and enabled, and clicks it. It sends the click to the
// element rather than to a point, which a live page may move from under the pointer.
func (f Frame) Click(selector string) error {
	return f.Wait(`$(args[0]).checkVisibility() && !$(args[0]).disabled && ($(args[0]).click(), true)`, selector)
}
