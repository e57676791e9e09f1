package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/files/batch"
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
func (o *bookOutput) write(cmd *cobra.Command, layout batch.Layout, count *rowCount, source func(emit func(batch.Row) error) error) error {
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
