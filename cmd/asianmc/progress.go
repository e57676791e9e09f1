package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	progressDelay    = 250 * time.Millisecond // quick commands show no bar
	progressInterval = 100 * time.Millisecond
	progressSteps    = 1000
)

// A progress is a bar on standard error. It draws only on a terminal, and is safe for
// concurrent use.
type progress struct {
	terminal io.Writer // nil when there is none

	mu   sync.Mutex
	next time.Time
	bar  *progressbar.ProgressBar
}

func newProgress(cmd *cobra.Command) *progress {
	p := &progress{next: time.Now().Add(progressDelay)}
	if isTerminal(cmd.ErrOrStderr()) && os.Getenv("TERM") != "dumb" {
		p.terminal = cmd.ErrOrStderr()
	}
	return p
}

// show draws the share of the work done, from 0 to 1, with a few words on where it stands.
func (p *progress) show(share float64, note string) {
	if p.terminal == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if now.Before(p.next) {
		return
	}
	p.next = now.Add(progressInterval)
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(true),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	p.bar.Describe(note)
	if share > 0 {
		_ = p.bar.Set(int(min(share*progressSteps, progressSteps-1))) // a full bar stops redrawing
	}
}

// clear wipes the bar, so that other text can be printed. A later show draws it again.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
