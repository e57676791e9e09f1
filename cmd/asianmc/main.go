// Command asianmc prices discretely monitored Asian options by multilevel Monte Carlo.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to wind up; a second one kills it.
	context.AfterFunc(ctx, restore)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		// A closed terminal may send this twice, so it stays caught until any temporary file is removed.
		ctx, _ = signal.NotifyContext(ctx, syscall.SIGHUP)
	}
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
