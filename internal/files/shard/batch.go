package shard

import (
	"context"
	"io"

	"github.com/asianmc/asianmc/internal/files/batch"
)

// WriteBatch prices the job's rows of a book, and shows each to see. The job sets the run's Takes.
func (j Job) WriteBatch(ctx context.Context, out io.Writer, book *batch.Book, run batch.Run, see func(batch.Row)) error {
	input, err := book.Fingerprint()
	if err != nil {
		return err
	}
	w := newWriter(out)
	if err := w.begin(Header{Program: j.Program, Kind: Batch, Part: j.Part, Input: input}, book.Layout); err != nil {
		return err
	}
	run.Takes = j.Takes
	err = book.Price(ctx, run, func(row batch.Row) error {
		see(row)
		return w.record(row)
	})
	if err != nil {
		return err
	}
	return w.end()
}

// Layout returns the columns and the format of the book that the shards were made from.
func (s *Set) Layout() (batch.Layout, error) {
	var layout batch.Layout
	err := s.readSetup(&layout)
	return layout, err
}

// Rows calls emit with the priced rows of a book, in order.
func (s *Set) Rows(ctx context.Context, emit func(batch.Row) error) error { return each(ctx, s, emit) }
