package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/asianmc/asianmc/pricing"
)

// A trial is one request, run and judged.
type trial struct {
	family   string
	index    int
	request  pricing.Request
	rule     string
	source   string
	verdicts []verdict
	// took is the run's processor time, and truthTook its truth's. late is true if the limit ended the run.
	took, truthTook time.Duration
	late            bool
	// err is set if an accepted request, or its truth, gave no result.
	err error
}

// A verdict is one figure against its truth.
type verdict struct {
	name      string
	got, want figure
	// z is the distance from the truth, in the errors of both.
	z float64
	// sharp is true if the truth is good enough to say whether the interval held.
	sharp, held bool
}

// judge allows rounding of the given size.
func judge(name string, got, want figure, rounding float64) verdict {
	doubt := math.Hypot(want.Error, rounding+1e-11*math.Abs(want.Value))
	both := got.widened(doubt)
	return verdict{
		name: name, got: got, want: want, z: (got.Value - want.Value) / both.Error,
		sharp: doubt <= got.Error/3, held: both.low <= want.Value && want.Value <= both.high,
	}
}

// rounding returns the error that the arithmetic of a figure known exactly may leave in it.
func (d *draft) rounding(kind string) float64 {
	switch kind {
	case "price", "strike", "plain":
		return 1e-13 * d.level
	case "delta", "implied":
		return 1e-11
	case "gamma":
		return 1e-9 / d.level
	}
	return 1e-10 * d.level
}

// withQuote gives a request its own true price as a quote, and returns the truth for that. It leaves the
// request as it is if the price hardly moves with the volatility, and so implies none.
func (a *audit) withQuote(r *pricing.Request, d *draft) (truth, error) {
	known, quoted := d.Request, *r
	known.Greeks = []string{"vega"}
	t, err := a.cache.truth(known, effort{Target: 1e-9 * d.level, Cost: longRunCost})
	price, sigma, vega := t.Figures["price"], r.Model.Params["sigma"], t.Figures["vega"].Value
	if quoted.Quote = &price.Value; r.Option.Strikes == nil && *d.Seed%2 == 0 {
		quoted.Model.Params = nil
	}
	if _, refused := pricing.NewPlan(quoted); err == nil && refused == nil && vega*sigma > 1e3*price.Error {
		t.Figures = maps.Clone(t.Figures)
		*r, t.Figures["implied"] = quoted, figure{Value: sigma, Error: price.Error / vega}
	}
	return t, err
}

// answer runs a trial, and finds a truth that is good enough for its result.
func (a *audit) answer(t *trial, d *draft) (result pricing.Result, want truth, err error) {
	t.request.Method, t.request.Seed = a.method, new(*d.Seed+a.draws*1e6)
	if d.quoted {
		if want, err = a.withQuote(&t.request, d); err != nil {
			return result, want, err
		}
	}
	if result, err = a.run(t); err != nil || d.quoted {
		return result, want, err
	}
	want, err = a.cache.truth(d.known(), effortFor(result, d.level))
	return result, want, err
}

// try runs and judges one request. It returns false if the selection leaves the request out.
func (a *audit) try(f family, index int) (t trial, selected bool) {
	t = trial{family: f.name, index: index}
	defer func() {
		if cause := recover(); cause != nil {
			t.err, selected = fmt.Errorf("panic: %v", cause), true
		}
	}()
	d, err := generate(f, a.seed, index)
	if t.err = err; err != nil {
		return t, true
	}
	if t.rule, t.request = stopRule(d.Stop), d.Request; !a.selects(d) {
		return t, false
	}
	start := threadTime()
	result, want, err := a.answer(&t, d)
	t.truthTook = threadTime() - start - t.took
	if refusal, ok := errors.AsType[*pricing.FieldError](err); ok && refusal.Field == "method" && a.method != "" {
		return t, false
	}
	if t.source, t.err = want.Source, err; err != nil {
		return t, true
	}
	got := readFigures(result)
	if got["plain"] = got["price"]; t.request.Quote != nil && t.request.Model.Params == nil {
		delete(got, "price") // it only repeats the quote
	}
	for _, name := range slices.Sorted(maps.Keys(got)) {
		if truth, ok := want.Figures[name]; ok && includes(a.figures, kindOf(name)) {
			t.verdicts = append(t.verdicts, judge(name, got[name], truth, d.rounding(kindOf(name))))
		}
	}
	return t, true
}

// selects reports whether the request has a stop rule and a figure that were asked for.
func (a *audit) selects(d *draft) bool {
	kinds := append([]string{"price"}, d.Greeks...)
	if d.Option.Strikes != nil {
		kinds = append(kinds, "strike")
	}
	if d.Buckets {
		kinds = append(kinds, "bucket")
	}
	if d.quoted {
		kinds = append(kinds, "implied")
	}
	return includes(a.rules, stopRule(d.Stop)) && slices.ContainsFunc(kinds, func(kind string) bool { return includes(a.figures, kind) })
}

// includes takes an empty selection to mean all.
func includes(selection []string, name string) bool {
	return len(selection) == 0 || slices.Contains(selection, name)
}

// run prices a trial's request on the calling thread, and cancels it once it has had its time.
func (a *audit) run(t *trial) (pricing.Result, error) {
	// A run that reports no progress is ended by the clock, however busy the machine.
	ctx, cancel := context.WithTimeout(context.Background(), 30*a.limit)
	defer cancel()
	start := threadTime()
	result, err := a.price(ctx, t.request, pricing.Workers(1), pricing.Progress(func(pricing.Result) {
		if threadTime()-start > a.limit {
			cancel()
		}
	}))
	t.took, t.late = threadTime()-start, ctx.Err() != nil
	return result, err
}
