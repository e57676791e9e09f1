package httpapi

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/asianmc/asianmc/pricing"
)

// endless would run for hours.
var endless = requestWith(`"method":"rmlmc","stop":{"replications":1e13}`)

func TestTimeoutReturnsTheEstimateSoFar(t *testing.T) {
	config := testConfig()
	config.Timeout = 50 * time.Millisecond
	reply := ask(New(config), http.MethodGet, priceURL(endless))
	// A busy machine may need longer for a first estimate.
	for reply.Code == http.StatusServiceUnavailable && config.Timeout < 10*time.Second {
		config.Timeout *= 4
		reply = ask(New(config), http.MethodGet, priceURL(endless))
	}
	var result pricing.Result
	err := json.Unmarshal(reply.Body.Bytes(), &result)
	if err != nil || result.StoppedBy != pricing.StoppedCancelled || result.Price <= 0 || len(result.Warnings) == 0 {
		t.Errorf("got %.300s (%v)", reply.Body, err)
	}
	if reply.Header().Get("Cache-Control") != "no-store" {
		t.Errorf("a cancelled run may be cached: %v", reply.Header())
	}
}

func TestRunWithNoEstimateIsRefused(t *testing.T) {
	config := testConfig()
	config.Timeout = -time.Second
	wantProblem(t, ask(New(config), http.MethodGet, priceURL(endless)), 503, "before its first estimate")
}

func TestRequestsWaitTheirTurn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config := testConfig()
		config.Concurrency, config.Timeout = 1, time.Minute
		h := New(config).(*handler)
		h.turns.take(t.Context())

		statuses := make(chan int)
		queue := func() { statuses <- ask(h, http.MethodGet, priceURL("{}")).Code }
		go queue()
		if status := <-statuses; status != 503 {
			t.Errorf("a request that waited past the timeout has status %d", status)
		}

		for range maxWaiting {
			go queue()
		}
		synctest.Wait()
		start := time.Now()
		wantProblem(t, ask(h, http.MethodGet, priceURL("{}")), 503, "busy")
		if ask(h, http.MethodGet, "/healthz").Code != 200 || time.Since(start) > 0 {
			t.Error("with a full queue, a refusal or the health check had to wait")
		}
		h.turns.release()
		for range maxWaiting {
			if status := <-statuses; status != 400 {
				t.Errorf("an empty request that got its turn has status %d", status)
			}
		}
	})
}

// shutDownDuring ends a server as soon as the request reaches it. It returns what stopped the run,
// which is empty for a refusal.
func shutDownDuring(t *testing.T, request string, grace time.Duration) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	config := testConfig()
	config.Throttled = func(*http.Request) bool {
		stop()
		return false
	}
	served := make(chan error)
	go func() { served <- Serve(ctx, listener, config, grace) }()

	response, err := http.Get("http://" + listener.Addr().String() + priceURL(request))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	var result pricing.Result
	if err := errors.Join(json.NewDecoder(response.Body).Decode(&result), <-served); err != nil {
		t.Error(err)
	}
	return result.StoppedBy
}

func TestShutdown(t *testing.T) {
	finite := requestWith(`"method":"rmlmc","stop":{"replications":5e6}`)
	if reason := shutDownDuring(t, finite, time.Hour); reason != "replications" {
		t.Errorf("a run in progress was stopped by %q", reason)
	}
	// The cut may come before the first estimate or after it.
	if reason := shutDownDuring(t, endless, 50*time.Millisecond); reason != pricing.StoppedCancelled && reason != "" {
		t.Errorf("a run that outlasts the grace period was stopped by %q", reason)
	}
}

// Two paths of a billion dates take minutes, and no chunk ends in between.
var onePathTooLong = pricePath + "?spot=2&rate=0&sigma=0.5&strike=2&maturity=2&fixings=1e9&method=plain&replications=2"

// simulating reports whether any goroutine is running a chunk.
func simulating() bool {
	stacks := make([]byte, 1<<20)
	stacks = stacks[:runtime.Stack(stacks, true)]
	return bytes.Contains(stacks, []byte("asianmc/core.(*Worker)"))
}

func TestCancelledWorkHasStoppedWhenItsTurnEnds(t *testing.T) {
	book := httptest.NewRequest(http.MethodPost, strings.Replace(onePathTooLong, pricePath, "/v1/batch", 1), strings.NewReader("seed\n1\n2\n"))
	for _, c := range []struct {
		workers int
		request *http.Request
	}{{1, httptest.NewRequest(http.MethodGet, onePathTooLong, nil)}, {2, httptest.NewRequest(http.MethodGet, onePathTooLong, nil)}, {2, book}} {
		config := testConfig()
		config.Workers, config.Concurrency = c.workers, 1
		h := New(config)
		ctx, leave := context.WithCancel(t.Context())
		go func() {
			for !simulating() && ctx.Err() == nil {
				time.Sleep(time.Millisecond)
			}
			leave()
		}()
		reply := httptest.NewRecorder()
		h.ServeHTTP(reply, c.request.WithContext(ctx))
		if leave(); simulating() {
			t.Errorf("%s on %d workers goes on after its client has left", c.request.URL.Path, c.workers)
		}
		wantProblem(t, reply, 503, "cut off")
		if next := ask(h, http.MethodGet, flatPrice); next.Code != 200 {
			t.Errorf("the next request has status %d", next.Code)
		}
	}
}

func TestTimeoutEndsALongPath(t *testing.T) {
	config := testConfig()
	config.Concurrency, config.Timeout = 1, 50*time.Millisecond
	wantProblem(t, ask(New(config), http.MethodGet, onePathTooLong), 503, "before its first estimate")
}
