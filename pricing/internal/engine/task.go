package engine

import (
	"github.com/asianmc/asianmc/pricing/internal/risk"
	"github.com/asianmc/asianmc/pricing/internal/schema"
	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// A Task is all that an engine is given: a resolved trade, and how the request wants it run.
type Task struct {
	*trade.Trade
	Method *Method
	// Quote is nil if the request has none.
	Quote *risk.Quote
	// Stop holds the request's own rules.
	Stop   Stop
	Limits Limits
	// Setup is the work and the memory of the trade's scenarios, which an engine adds to.
	Setup Work

	own trade.Own
}

// NewTask resolves a checked request, unless that alone would pass the limits.
func NewTask(request schema.Value, own trade.Own, limits Limits) (*Task, error) {
	resolved, err := trade.Read(request, own)
	if err != nil {
		return nil, err
	}
	method, stop := Find(request.Get("method").Text()), request.Get("stop")
	resolved.Pathwise = method.Samples && risk.FitsPathwise(resolved)
	t := &Task{
		Trade: resolved, Method: method, Limits: limits, Setup: setupOf(resolved), own: own,
		Stop: Stop{stop.Get("std_error").Number(), int64(stop.Get("replications").Number()), stop.Get("cost").Number(), stop.Get("seconds").Number()},
	}
	if err := t.checkSetup(); err != nil {
		return nil, err
	}
	t.Expose()
	if t.Quote, err = risk.ReadQuote(resolved); err != nil {
		return nil, err
	}
	if err := t.Start(); err != nil {
		return nil, err
	}
	if t.prefersTransform() {
		sampling, _ := samplingStop(t)
		t.Method, t.Stop.StdError = transformMethod, sampling.StdError
	}
	return t, nil
}

// Plan hands the task to its method's engine, or to the exact one if nothing needs estimating.
// Even then the method must fit, so that a request is not refused only once its market has moved.
func (t *Task) Plan() (Plan, error) {
	if why := t.Method.Engine.Misfit(t); why != "" {
		return nil, schema.Refuse("method", "%s; for %s under the %s scheme use %s", why, t.Model.Name, t.Model.Scheme, schema.List(t.Fitting(), "or"))
	}
	if epsilon := t.Request.Get("epsilon"); epsilon.Given() && !t.Model.Scheme.Truncated() {
		return nil, epsilon.Refuse("truncates the euler scheme, but the scheme is %s; leave it out", t.Model.Scheme)
	}
	if (exact{}).Misfit(t) == "" {
		return exact{}.Plan(t)
	}
	if t.Pathwise && !t.IsExact(t.Contract.Strike) {
		return planPathwise(t)
	}
	return t.Method.Engine.Plan(t)
}

// Fitting returns the names of the methods that fit the task, the default first.
func (t *Task) Fitting() (names []string) {
	for _, method := range Methods {
		if method.Engine.Misfit(t) == "" {
			names = append(names, method.Name)
		}
	}
	return names
}

// Seed returns the request's, or the default.
func (t *Task) Seed() uint64 {
	if seed := t.Request.Get("seed"); seed.Given() {
		return seed.Uint64()
	}
	return 1
}

// QuoteSetsSigma reports whether the quote stands in for the volatility.
func (t *Task) QuoteSetsSigma() bool { return t.Quote != nil && t.Quote.SetsSigma }
