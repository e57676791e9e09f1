package httpapi

import (
	"context"
	"errors"
	"net/http"
)

// maxWaiting bounds the memory that the bodies of waiting requests hold.
const maxWaiting = 256

// turns bounds the runs in progress and the queue for them. A nil *turns bounds nothing.
type turns struct{ running, admitted chan struct{} }

func newTurns(concurrency int) *turns {
	if concurrency == 0 {
		return nil
	}
	return &turns{make(chan struct{}, concurrency), make(chan struct{}, concurrency+maxWaiting)}
}

// take waits for a turn. It reports false if the queue is full or ctx ends first.
func (t *turns) take(ctx context.Context) bool {
	if t == nil {
		return true
	}
	select {
	case t.admitted <- struct{}{}:
	default:
		return false
	}
	select {
	case t.running <- struct{}{}:
		return true
	case <-ctx.Done():
		<-t.admitted
		return false
	}
}

func (t *turns) release() {
	if t != nil {
		<-t.running
		<-t.admitted
	}
}

// inTurn calls run when the request's turn comes, with a context that ends at the timeout or when the
// client leaves. The turn lasts until run returns, so that no work goes on outside one.
func (h *handler) inTurn(w http.ResponseWriter, r *http.Request, run func(context.Context) error) error {
	waiting, cancel := h.withTimeout(r.Context())
	defer cancel()
	if !h.turns.take(waiting) {
		return unavailable(w, "the server is busy; try again shortly")
	}
	defer h.turns.release()

	running, cancel := h.withTimeout(r.Context())
	defer cancel()
	err := run(running)
	if cause := running.Err(); cause != nil && errors.Is(err, cause) {
		return unavailable(w, "the run was cut off before its first estimate; try again shortly, or ask for less")
	}
	return err
}

func (h *handler) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	if h.Timeout == 0 {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, h.Timeout)
}

func unavailable(w http.ResponseWriter, advice string) error {
	w.Header().Set("Retry-After", "5")
	return refusal(http.StatusServiceUnavailable, "", "%s", advice)
}
