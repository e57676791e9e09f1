package batch

import (
	"context"
	"iter"
	"slices"

	"github.com/asianmc/asianmc/internal/base/ordered"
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
	// Price, unless nil, stands in for [pricing.Price].
	Price func(ctx context.Context, r pricing.Request, options ...pricing.Option) (pricing.Result, error)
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

// tasks gives each row one core. The last few rows get every core, which would otherwise stand idle.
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
	trade, err := b.trade(row)
	if err != nil {
		row.Error = err.Error()
		return row
	}
	result := paidResult(trade)
	if trade.paidOn == "" {
		if result, err = run.price(ctx, trade, t); err != nil {
			row.Error = trade.blame(err).Error()
			return row
		}
	}
	result.Warnings = append(result.Warnings, slices.Concat(trade.warnings, row.warnings)...)
	row.Result, row.Units, row.Seed = &result, trade.units, trade.request.Seed
	return row
}

func (r Run) price(ctx context.Context, trade *trade, t task) (pricing.Result, error) {
	price, told := r.Price, r.Slow == nil
	if price == nil {
		price = pricing.Price
	}
	return price(ctx, trade.request, pricing.Workers(t.workers), pricing.Progress(func(sofar pricing.Result) {
		if told || sofar.Seconds < SlowSeconds {
			return
		}
		if plan, err := pricing.NewPlan(trade.request); err == nil {
			r.Slow(t.row.Line, slices.Concat(plan.Warnings(), trade.warnings))
		}
		told = true
	}))
}
