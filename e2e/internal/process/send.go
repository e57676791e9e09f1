//go:build e2e && unix

package process

import (
	"io"
	"net/http"
	"strings"
	"testing"
)

// A Reply is what a server under test answered.
type Reply struct {
	Status int
	Header http.Header
	Body   []byte
}

// Send makes one request and reads the whole reply.
func Send(t testing.TB, method, url, body string) Reply {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return Reply{response.StatusCode, response.Header, data}
}
