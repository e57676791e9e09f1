package httpapi

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"time"
)

const (
	headerTimeout = 10 * time.Second
	// transferTimeout is for reading a request, and again for writing its reply.
	transferTimeout = 30 * time.Second
	idleTimeout     = 2 * time.Minute
	// mostDrained is how much of a refused body is read and thrown away.
	mostDrained = 64 << 20
)

// draining reads what is left of a refused body. Most clients send all of it before they listen,
// and would see a reset connection in place of the reason.
func draining(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.ServeHTTP(w, r)
		if r.Header.Get("Expect") == "" {
			_, _ = io.CopyN(io.Discard, r.Body, mostDrained)
		}
	})
}

// Serve answers on listener until ctx ends. It then takes no new request, and gives those in
// progress the grace period to finish; a run that is still going returns its estimate so far.
func Serve(ctx context.Context, listener net.Listener, config Config, grace time.Duration) error {
	runs, cancelRuns := context.WithCancel(context.WithoutCancel(ctx))
	defer cancelRuns()
	server := &http.Server{
		Handler:           draining(New(config)),
		BaseContext:       func(net.Listener) context.Context { return runs },
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       transferTimeout,
		WriteTimeout:      2*transferTimeout + 2*config.Timeout,
		IdleTimeout:       idleTimeout,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	defer time.AfterFunc(grace, cancelRuns).Stop()
	deadline, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace+headerTimeout)
	defer cancel()
	err := server.Shutdown(deadline)
	if errors.Is(err, context.DeadlineExceeded) {
		return server.Close() // only clients that have stalled are left
	}
	return err
}
