package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/files/batch"
	"github.com/asianmc/asianmc/internal/files/shard"
)

type batchFlags struct {
	output  *bookOutput
	workers *int
	part    *shard.Part
	columns map[string]string
	request *requestFlags
}

func newBatchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "batch FILE | - [flags]",
		Short: "Price a book of options from CSV or JSON Lines",
		Long: `Price a book of options on all cores. In CSV, the columns are named like the flags below; in JSON
Lines, each line is a request. The output keeps the book's order and all its columns, and adds the
results. Flags fill in what a row leaves out.

A bad row gets its error and line number, the others are priced, and the exit status is 2.`,
		Example: `  asianmc batch book.csv --output prices.csv
  asianmc batch book.csv --rate-curve usd.csv --valuation-date 2027-03-15 --greeks delta
  asianmc batch export.csv --column "Px=spot" --column "Type=none" --format excel -o prices.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one book: a CSV or JSON Lines file, or - for standard input")
			}
			return nil
		},
	}
	f := &batchFlags{output: addBookOutputFlags(cmd), workers: addWorkersFlag(cmd), part: addShardFlag(cmd), columns: map[string]string{}}
	cmd.Flags().Func("column", "`TITLE=KEY` reads a column as that key; TITLE="+batch.Own+" leaves it unread", f.chooseColumn)
	f.request = addRequestFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) }
	return cmd
}

func (f *batchFlags) chooseColumn(text string) error {
	i := strings.LastIndexByte(text, '=')
	if i < 0 {
		return errors.New(`it must be TITLE=KEY, such as "Px=spot"`)
	}
	f.columns[text[:i]] = strings.TrimSpace(text[i+1:])
	return nil
}

func (f *batchFlags) run(cmd *cobra.Command, path string) error {
	options, err := f.options(cmd)
	if err != nil {
		return err
	}
	content, release, err := openRereadable(cmd, path)
	if err != nil {
		return err
	}
	defer release()
	// Without its folder, a book only loses the files that its cells name.
	if folder, err := os.OpenRoot(filepath.Dir(path)); err == nil {
		defer folder.Close()
		options.Folder = folder.FS()
	}
	book, err := batch.Open(cmd.Context(), content, options)
	if err != nil {
		return fmt.Errorf("%s: %w", inputName(path), err)
	}
	printNotes(cmd, path, book.Notes)
	if f.part.N > 0 {
		return f.writeShard(cmd, book)
	}
	count := newRowCount(cmd, book.Rows)
	return f.output.write(cmd, book.Layout, count, func(emit func(batch.Row) error) error {
		return book.Price(cmd.Context(), batch.Run{Workers: *f.workers, Slow: count.slow}, emit)
	})
}

// options refuses a bad flag once, rather than in every row.
func (f *batchFlags) options(cmd *cobra.Command) (batch.Options, error) {
	defaults, err := f.request.layer(cmd)
	if err != nil {
		return batch.Options{}, err
	}
	defaults = defaults.Over(nil)
	if _, err := defaults.Request(); err != nil {
		return batch.Options{}, f.request.blame(err)
	}
	return batch.Options{Sheet: f.request.sheetOptions(), Defaults: defaults, Columns: f.columns}, nil
}

func (f *batchFlags) writeShard(cmd *cobra.Command, book *batch.Book) error {
	book.Layout.Format = f.output.chosen(book.Layout.Format)
	job := shard.Job{Part: *f.part, Program: versionText()}
	count := newRowCount(cmd, book.Count(batch.Run{Takes: job.Takes}))
	return count.finish(writeOutput(cmd, f.output.path, func(w io.Writer) error {
		return job.WriteBatch(cmd.Context(), w, book, batch.Run{Workers: *f.workers, Slow: count.slow}, count.see)
	}))
}
