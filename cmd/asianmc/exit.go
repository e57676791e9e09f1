package main

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/asianmc/asianmc/internal/files/shard"
	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

var errInterrupted = errors.New("interrupted")

// inputError marks a mistake in what the user typed or supplied.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput makes err end the program with exit status 2. It returns nil for nil.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

func badInputf(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

func exitStatus(err error) int {
	for _, kind := range []any{new(inputError), new(*pricing.FieldError), new(*sheet.Error), new(*shard.Error)} {
		if errors.As(err, kind) {
			return exitBadInput
		}
	}
	return exitFailed
}

// printable keeps text quoted from a file from acting on the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
