//go:build !linux

package main

import "time"

var started = time.Now()

// threadTime falls back on elapsed time.
func threadTime() time.Duration { return time.Since(started) }
