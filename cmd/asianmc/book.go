package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/batch"
)

// bookOutput holds the flags that say where and how to write a priced book.
type bookOutput struct {
	path, format string
	asJSON       *bool
}

func addBookOutputFlags(cmd *cobra.Command) *bookOutput {
	o := &bookOutput{}
	addOutputFlag(cmd, &o.path)
	addChoiceFlag(cmd, &o.format, "format", "how to write a book, if not as the output's extension or the input suggests", batch.Formats()...)
	o.asJSON = cmd.Flags().Bool("json", false, "print JSON; for a book, the same as --format jsonl")
	cmd.MarkFlagsMutuallyExclusive("format", "json")
	return o
}

// chosen returns the format that a flag names, or else the fallback.
func (o *bookOutput) chosen(fallback batch.Format) batch.Format {
	switch {
	case *o.asJSON:
		return batch.JSONLines
	case o.format != "":
		return batch.Format(o.format)
	}
	return fallback
}

// write prints the rows that source emits. Its error says if any was bad.
func (o *bookOutput) write(cmd *cobra.Command, layout batch.Layout, rows int, source func(emit func(batch.Row) error) error) error {
	switch ext := strings.ToLower(filepath.Ext(o.path)); {
	case ext == ".xlsx" || ext == ".xls" || ext == ".ods":
		return badInputf("--output: cannot write a workbook; name a .csv file, with --format excel if Excel is to open it")
	case ext == ".jsonl" || ext == ".ndjson" || ext == ".json":
		layout.Format = batch.JSONLines
	case ext == ".tsv":
		layout.Format = batch.TSV
	case ext == ".csv" && layout.Format == batch.JSONLines:
		layout.Format = batch.CSV
	}
	layout.Format = o.chosen(layout.Format)
	count := newRowCount(cmd, rows)
	if o.path == "" && isTerminal(cmd.OutOrStdout()) {
		count.bar.terminal = nil // the rows show the progress
	}
	return count.finish(writeOutput(cmd, o.path, func(w io.Writer) error {
		write, err := batch.NewWriter(w, layout)
		if err != nil {
			return err
		}
		return source(func(row batch.Row) error {
			count.see(row)
			return write(row)
		})
	}))
}

// maxShownRows bounds the bad rows, and those with warnings, that standard error repeats.
const maxShownRows = 10

// A rowCount follows a book on standard error.
type rowCount struct {
	stderr                   io.Writer
	bar                      *progress
	total, done, bad, warned int
}

func newRowCount(cmd *cobra.Command, total int) *rowCount {
	return &rowCount{stderr: cmd.ErrOrStderr(), bar: newProgress(cmd), total: total}
}

func (c *rowCount) see(row batch.Row) {
	switch c.done++; {
	case row.Result == nil:
		c.bad++
		c.show(c.bad, row.Failure())
	case len(row.Result.Warnings) > 0:
		c.warned++
		c.show(c.warned, fmt.Sprintf("line %d: warning: %s", row.Line, strings.Join(row.Result.Warnings, " ")))
	}
	c.bar.show(float64(c.done)/float64(c.total), grouped(c.done)+" of "+grouped(c.total)+" rows")
}

func (c *rowCount) show(number int, text string) {
	if number <= maxShownRows {
		c.bar.clear()
		fmt.Fprintln(c.stderr, printable(text))
	}
}

// finish turns bad rows into an error, unless writing failed.
func (c *rowCount) finish(err error) error {
	c.bar.clear()
	if c.warned > maxShownRows {
		fmt.Fprintf(c.stderr, "note: %s rows have warnings; the output has them all\n", grouped(c.warned))
	}
	if err == nil && c.bad > 0 {
		return badInputf("%s of %s rows could not be priced; the output has each one's error", grouped(c.bad), grouped(c.total))
	}
	return err
}
