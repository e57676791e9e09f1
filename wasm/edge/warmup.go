//go:build js && wasm

package main

import (
	"net/http"
	"runtime"
	"strings"

	"github.com/asianmc/asianmc/internal/httpapi"
)

// warmUpRounds is enough for the engine to optimise the busiest loops, and takes a small part of the
// second that Cloudflare allows a Worker's start.
const warmUpRounds = 3

// warmUp prices the commonest requests on a handler of its own. The engine compiles each function
// when it is first called, and tables are built on first use; no client should pay for either.
func warmUp() {
	handler := collecting(httpapi.New(defaultConfig()))
	for range warmUpRounds {
		for _, request := range []*http.Request{
			must(http.NewRequest(http.MethodPost, "/v1/price", strings.NewReader(httpapi.ExampleRequest))),
			must(http.NewRequest(http.MethodGet, "/v1/price?field=price&"+httpapi.ExampleQuery, nil)),
		} {
			handler.ServeHTTP(discarded{}, request)
		}
	}
	runtime.GC()
}

// discarded is a response that nobody reads.
type discarded struct{}

func (discarded) Header() http.Header            { return http.Header{} }
func (discarded) WriteHeader(int)                {}
func (discarded) Write(data []byte) (int, error) { return len(data), nil }
