package main

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"
)

// quickPrice is longer than a default price takes, and shorter than anyone takes to interrupt one.
const quickPrice = 10 * time.Millisecond

// untilSignal returns a context that ends with the first signal, which asks the command to wind up.
// A second one kills it.
func untilSignal(args []string) context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	catch := func() {
		signalled, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		context.AfterFunc(signalled, restore)
		if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
			// A closed terminal may send this twice, so it stays caught until any temporary file is removed.
			signalled, _ = signal.NotifyContext(signalled, syscall.SIGHUP)
		}
		context.AfterFunc(signalled, cancel)
	}
	// Catching signals starts three threads, which takes about as long as a default price. One that
	// writes no file has nothing to wind up at first.
	writesFile := func(arg string) bool { return strings.HasPrefix(arg, "-o") || strings.HasPrefix(arg, "--output") }
	if len(args) > 0 && args[0] == "price" && !slices.ContainsFunc(args, writesFile) {
		time.AfterFunc(quickPrice, catch)
	} else {
		catch()
	}
	return ctx
}
