//go:build js && wasm

// Package dom chains safejs calls, so that a line of them needs one check for an exception.
package dom

import "github.com/hack-pad/safejs"

// A Value is a JavaScript value, or the first error met on the way to it.
type Value struct {
	js  safejs.Value
	err error
}

// Global returns a property of the global object.
func Global(name string) Value { return Window().Get(name) }

// Window returns the global object.
func Window() Value { return Value{js: safejs.Global()} }

// Func makes f callable from JavaScript. Its argument is the first one of the call.
func Func(f func(Value) any) (callback Value, release func()) {
	fn, err := safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) any {
		if len(args) == 0 {
			return f(Value{js: safejs.Undefined()})
		}
		return f(Value{js: args[0]})
	})
	return Value{fn.Value(), err}, fn.Release
}

// Err returns the exception that was thrown on the way to v, if any.
func (v Value) Err() error { return v.err }

// then applies step to v and the arguments, unless one of them already holds an error.
func (v Value) then(args []any, step func(args []any) (safejs.Value, error)) Value {
	if v.err != nil {
		return v
	}
	for i, arg := range args {
		if value, ok := arg.(Value); ok {
			if value.err != nil {
				return value
			}
			args[i] = value.js
		}
	}
	result, err := step(args)
	return Value{result, err}
}

// Get returns a property.
func (v Value) Get(name string) Value {
	return v.then(nil, func([]any) (safejs.Value, error) { return v.js.Get(name) })
}

// Set sets a property and returns v.
func (v Value) Set(name string, value any) Value {
	return v.then([]any{value}, func(args []any) (safejs.Value, error) { return v.js, v.js.Set(name, args[0]) })
}

// Call calls a method.
func (v Value) Call(method string, args ...any) Value {
	return v.then(args, func(args []any) (safejs.Value, error) { return v.js.Call(method, args...) })
}

// New calls v as a constructor.
func (v Value) New(args ...any) Value {
	return v.then(args, func(args []any) (safejs.Value, error) { return v.js.New(args...) })
}

// Truthy reports whether JavaScript would take v as true.
func (v Value) Truthy() bool {
	truthy, err := v.js.Truthy()
	return v.err == nil && err == nil && truthy
}

// Text returns v if it is a string, and otherwise "".
func (v Value) Text() string {
	if v.err != nil || v.js.Type() != safejs.TypeString {
		return ""
	}
	text, _ := v.js.String()
	return text
}

// Number returns v if it is a number, and otherwise 0.
func (v Value) Number() float64 {
	if v.err != nil || v.js.Type() != safejs.TypeNumber {
		return 0
	}
	number, _ := v.js.Float()
	return number
}

// Bytes copies an ArrayBuffer.
func (v Value) Bytes() ([]byte, error) {
	array := Global("Uint8Array").New(v)
	if array.err != nil {
		return nil, array.err
	}
	data := make([]byte, int(array.Get("length").Number()))
	_, err := safejs.CopyBytesToGo(data, array.js)
	return data, err
}
