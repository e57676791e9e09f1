package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/files/batch"
)

// maxShownRows bounds the bad rows, and those with warnings, that standard error repeats.
const maxShownRows = 10

// A rowCount follows a book on standard error. It is safe for concurrent use.
type rowCount struct {
	stderr io.Writer
	bar    *progress

	mu                       sync.Mutex
	total, done, bad, warned int
	// shown holds the lines whose warnings were printed.
	shown []int
}

func newRowCount(cmd *cobra.Command, total int) *rowCount {
	return &rowCount{stderr: cmd.ErrOrStderr(), bar: newProgress(cmd), total: total}
}

func (c *rowCount) see(row batch.Row) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch c.done++; {
	case row.Result == nil:
		if c.bad++; c.bad <= maxShownRows {
			c.print(row.Failure())
		}
	case len(row.Result.Warnings) > 0:
		c.warned++
		c.warn(row.Line, row.Result.Warnings)
	}
	c.draw()
}

// slow gives a row's warnings while it is still being priced.
func (c *rowCount) slow(line int, warnings []string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.warn(line, warnings)
	c.draw()
}

func (c *rowCount) warn(line int, warnings []string) {
	if len(warnings) > 0 && len(c.shown) < maxShownRows && !slices.Contains(c.shown, line) {
		c.shown = append(c.shown, line)
		c.print(fmt.Sprintf("line %d: warning: %s", line, strings.Join(warnings, " ")))
	}
}

func (c *rowCount) draw() {
	c.bar.show(float64(c.done)/float64(c.total), grouped(c.done)+" of "+grouped(c.total)+" rows")
}

func (c *rowCount) print(text string) {
	c.bar.clear()
	fmt.Fprintln(c.stderr, printable(text))
}

// finish turns bad rows into an error, unless writing failed.
func (c *rowCount) finish(err error) error {
	c.bar.clear()
	if c.warned > maxShownRows {
		c.print("note: " + grouped(c.warned) + " rows have warnings; the output has them all")
	}
	if err == nil && c.bad > 0 {
		return badInputf("%s of %s rows could not be priced; the output has each one's error", grouped(c.bad), grouped(c.total))
	}
	return err
}
