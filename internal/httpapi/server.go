package httpapi

import (
	"context"
	"errors"
	"net"
	"net/http"
	"time"
)

const (
	headerTimeout = 10 * time.Second
	// transferTimeout is for reading a request, and again for writing its reply.
	transferTimeout = 30 * time.Second
	idleTimeout     = 2 * time.Minute
)

// Serve answers on listener until ctx ends. It then takes no new request, and gives those in
// progress the grace period to finish; a run that is still going returns its estimate so far.
func Serve(ctx context.Context, listener net.Listener, config Config, grace time.Duration) error {
	runs, cancelRuns := context.WithCancel(context.WithoutCancel(ctx))
	defer cancelRuns()
	server := &http.Server{
		Handler:           New(config),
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
