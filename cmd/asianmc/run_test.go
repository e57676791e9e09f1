package main

import (
	"strings"
	"testing"
)

// An outcome is what a user sees of one command.
type outcome struct {
	status         int
	stdout, stderr string
}

// asianmc runs a command line with the given standard input.
func asianmc(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := execute(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// done returns the standard output of a command that must have succeeded.
func (o outcome) done(t *testing.T) string {
	t.Helper()
	if o.status != exitDone {
		t.Fatalf("exit status %d: %s", o.status, o.stderr)
	}
	return o.stdout
}

// refused checks for exit status 2, no output and a message that holds every one of words.
func (o outcome) refused(t *testing.T, words ...string) {
	t.Helper()
	if o.status != exitBadInput || o.stdout != "" {
		t.Errorf("exit status %d with output %q, want 2 and none; standard error: %s", o.status, o.stdout, o.stderr)
	}
	mustContain(t, o.stderr, words...)
}

func mustContain(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("no %q in:\n%s", word, text)
		}
	}
}
