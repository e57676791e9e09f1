package main

import (
	"strings"
	"testing"
	"time"
)

func TestNumbersEndAtTheirError(t *testing.T) {
	for _, c := range []struct {
		x, stdError float64
		want        string
	}{
		{0.35121307, 4.8e-4, "0.35121"}, {1234.5678, 25, "1235"}, {-0.0123456, 1e-5, "-0.012346"},
		{-1e-9, 1e-5, "0.000000"}, {1.0 / 3, 0, "0.333333333333"}, {1.2347e-20, 1e-22, "1.235e-20"},
	} {
		if got := toError(c.x, c.stdError); got != c.want {
			t.Errorf("%v ± %v is %s, want %s", c.x, c.stdError, got, c.want)
		}
	}
}

func TestProgressDrawsOnlyOnATerminal(t *testing.T) {
	var screen strings.Builder
	cmd := newRootCommand(nil)
	cmd.SetErr(&screen)
	bar := newProgress(cmd)
	bar.next = time.Time{}
	if bar.show(0.5, "0.35 ± 0.01"); screen.Len() > 0 {
		t.Errorf("drew %q on a pipe", screen.String())
	}
	bar.terminal = &screen
	bar.show(0.5, "0.35 ± 0.01")
	mustContain(t, screen.String(), "50%", "0.35 ± 0.01")
}
