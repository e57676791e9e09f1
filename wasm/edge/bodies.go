//go:build js && wasm

package main

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"syscall/js"

	"github.com/hack-pad/safejs"
)

// The streams of syumai/workers suit a program that serves one request: they never release their
// callbacks, and closing a second response panics. Its request and response also pass JavaScript
// bodies through untouched, by these methods, and worker.mjs uses that to exchange plain bytes.
type (
	rawBodyGetter interface{ GetRawJSBody() js.Value }
	rawBodyWriter interface{ WriteRawJSBody(body js.Value) }
)

type throttledKey struct{}

// throttled reports whether Cloudflare's rate limiter refused the request.
func throttled(r *http.Request) bool { return r.Context().Value(throttledKey{}) == true }

// unstreamed gives next an ordinary request and response whose bodies are in memory.
func unstreamed(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := safejs.Safe(r.Body.(rawBodyGetter).GetRawJSBody())
		array := must(body.Get("bytes"))
		received := make([]byte, must(array.Length()))
		must(safejs.CopyBytesToGo(received, array))

		r = r.WithContext(context.WithValue(r.Context(), throttledKey{}, must(must(body.Get("throttled")).Bool())))
		r.Body = io.NopCloser(bytes.NewReader(received))
		response := bufferedResponse{ResponseWriter: w}
		next.ServeHTTP(&response, r)

		array = must(must(safejs.Global().Get("Uint8Array")).New(len(response.body)))
		must(safejs.CopyBytesToJS(array, response.body))
		w.(rawBodyWriter).WriteRawJSBody(safejs.Unsafe(array))
	})
}

type bufferedResponse struct {
	http.ResponseWriter
	body []byte
}

func (b *bufferedResponse) Write(data []byte) (int, error) {
	b.body = append(b.body, data...)
	return len(data), nil
}

// must ends the program when a call into JavaScript fails; worker.mjs then starts a new one.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
