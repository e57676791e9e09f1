package batch

import (
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/asianmc/asianmc/internal/base/ordered"
	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// SlowSeconds is how long a price may take before its user should hear of it.
const SlowSeconds = 1

// A Run says which rows to price, and on how many cores.
type Run struct {
	Workers int
	// Takes picks rows by their index from 0. If it is nil, all are priced.
	Takes func(index int) bool
	// Slow, unless nil, hears of a row that is taking long, with the warnings about its input, which
	// may well be the cause. It is called from many goroutines.
	Slow func(line int, warnings []string)
}

// A task is a row and the number of cores that it may use.
type task struct {
	row     Row
	workers int
}

// Price calls emit with each row, in order. A bad row comes with its Error, and stops nothing.
func (b *Book) Price(ctx context.Context, run Run, emit func(Row) error) error {
	return ordered.Map(ctx, run.Workers, b.tasks(run), func(ctx context.Context) func(task) Row {
		return func(t task) Row { return b.price(ctx, run, t) }
	}, emit)
}

// Count returns the number of rows that a run takes.
func (b *Book) Count(run Run) int {
	count := 0
	for index := range b.Rows {
		if run.takes(index) {
			count++
		}
	}
	return count
}

func (r Run) takes(index int) bool { return r.Takes == nil || r.Takes(index) }

// tasks gives each row one core, but the last rows all, since no others are left to keep them busy.
func (b *Book) tasks(run Run) iter.Seq2[task, error] {
	return func(yield func(task, error) bool) {
		index, left := 0, b.Count(run)
		for row, err := range b.source.rows() {
			if index++; err == nil && !run.takes(index-1) {
				continue
			}
			t := task{row, 1}
			if left--; left < run.Workers {
				t.workers = run.Workers
			}
			if !yield(t, err) {
				return
			}
		}
	}
}

func (b *Book) price(ctx context.Context, run Run, t task) Row {
	row := t.row
	if row.Error != "" {
		return row
	}
	result, err := b.result(ctx, run, t)
	if err != nil {
		row.Error = err.Error()
		return row
	}
	result.Warnings = append(result.Warnings, row.warnings...)
	row.Result = &result
	return row
}

func (b *Book) result(ctx context.Context, run Run, t task) (pricing.Result, error) {
	terms, err := b.source.terms(t.row)
	if err != nil {
		return pricing.Result{}, err
	}
	request, err := b.request(terms)
	if err != nil {
		return pricing.Result{}, terms.blame(err)
	}
	told := run.Slow == nil
	result, err := pricing.Price(ctx, request, pricing.Workers(t.workers), pricing.Progress(func(r pricing.Result) {
		if told || r.Seconds < SlowSeconds {
			return
		}
		if plan, err := pricing.NewPlan(request); err == nil {
			run.Slow(t.row.Line, plan.Warnings())
		}
		told = true
	}))
	if request.Option.Type == "" {
		result.Warnings = append(result.Warnings, b.unreadPut(t.row)...)
	}
	return result, terms.blame(err)
}

// unreadPut warns if a row that was priced as a call by default says put in a column that was not read.
func (b *Book) unreadPut(row Row) []string {
	for i, text := range row.cells(b.Layout.Titles) {
		c := b.columns.all[i]
		if text = strings.ToLower(sheet.Clean(text)); !c.chosen && (text == "put" || text == "p") {
			return []string{fmt.Sprintf("The row was priced as a call, but column %s says %s. Name that column type to have it read.",
				sheet.Quote(c.title), sheet.Quote(text))}
		}
	}
	return nil
}
