package pricing

import (
	"fmt"
	"strings"
	"time"

	"github.com/asianmc/asianmc/core"
)

const stoppedBySeconds core.Reason = "seconds"

// A Run hands out the chunks of a plan and takes back their tallies, in any order. It is not safe
// for concurrent use.
type Run struct {
	plan *Plan
	// core is nil if the price is exact.
	core    *core.Run
	started time.Time
	// took is set once the run has ended.
	took *time.Duration
}

// Start begins a run, and its clock. If the price is exact, the run is done at once.
func (p *Plan) Start() *Run {
	r := &Run{plan: p, started: time.Now()}
	if p.core != nil {
		r.core = p.core.Start()
	}
	r.stopClock()
	return r
}

// Next returns a chunk to run, or false if there is none for now: the pilot is still out, all
// planned chunks are out, or the run is done. A chunk that gets lost can simply be run again.
func (r *Run) Next() (Chunk, bool) {
	if r.Done() {
		return Chunk{}, false
	}
	return r.core.Next()
}

// Add takes a tally. Those that are repeated, or come after the end, are ignored. Time ends a run
// only here, and only once there is an estimate.
func (r *Run) Add(tally Tally) error {
	if r.Done() {
		return nil
	}
	if err := r.core.Add(tally); err != nil {
		return err
	}
	if limit := r.plan.stop.Seconds; limit > 0 && r.seconds() >= limit && r.core.Estimate().Replications > 0 {
		r.core.Halt(stoppedBySeconds)
	}
	r.stopClock()
	return nil
}

// Done reports whether the run has ended.
func (r *Run) Done() bool { return r.core == nil || r.core.Done() }

// Cancel ends the run. The estimate so far stands.
func (r *Run) Cancel() {
	if !r.Done() {
		r.core.Halt(StoppedCancelled)
		r.stopClock()
	}
}

func (r *Run) stopClock() {
	if r.Done() {
		r.took = new(time.Since(r.started))
	}
}

func (r *Run) seconds() float64 {
	if r.took != nil {
		return r.took.Seconds()
	}
	return time.Since(r.started).Seconds()
}

func (r *Run) estimate() core.Estimate {
	if r.core == nil {
		return core.Estimate{StoppedBy: StoppedExact}
	}
	return r.core.Estimate()
}

// Cost returns the cost so far.
func (r *Run) Cost() float64 { return r.estimate().Cost }

// Result returns the estimate so far.
func (r *Run) Result() Result {
	p, e := r.plan, r.estimate()
	result := Result{
		Method: string(p.method), Scheme: string(p.deal.dynamics.inputs.scheme),
		Replications: e.Replications, Cost: e.Cost, PilotCost: e.PilotCost,
		StoppedBy: string(e.StoppedBy), Seconds: r.seconds(), Contract: p.terms,
		Levels: make([]Level, len(e.Levels)), Warnings: append(append([]string{}, p.warnings...), e.Warnings...),
	}
	if r.core != nil && e.Replications == 0 {
		if r.Done() {
			result.Warnings = append(result.Warnings, "The run ended before its first estimate, so there is no price.")
		}
		return result
	}
	p.readFigures(&e, &result)
	for i, l := range e.Levels {
		result.Levels[i] = Level{l.Level, l.Dates, l.Samples, l.Mean, l.Variance, l.Kurtosis, l.Cost}
	}
	if e.Replications > 0 {
		result.CostPerReplication = e.Cost / float64(e.Replications)
	}
	result.WorkNormalizedVariance = e.Cost * result.StdError * result.StdError
	if e.Bias != nil {
		result.Bias, result.Discretization = &e.Bias.Size, &Discretization{e.Bias.Level, e.Bias.Step}
	}
	if e.Choice != nil {
		result.Auto = newChoice(*e.Choice)
	}
	result.Warnings = append(result.Warnings, p.boundWarnings(result)...)
	if e.StoppedBy == core.ReachedCost {
		result.Warnings = append(result.Warnings, p.costWarnings(e.Cost)...)
	}
	return result
}

func (p *Plan) readFigures(e *core.Estimate, into *Result) {
	price := p.price.read(e)
	if p.inversion != nil {
		sigma, atQuote, warnings := p.inversion.solve(e)
		into.ImpliedSigma, into.Warnings = &sigma, append(into.Warnings, warnings...)
		if p.solvesSigma() {
			price = atQuote
		}
	}
	into.Price, into.StdError, into.CI95 = price.Value, price.StdError, price.CI95
	for i, figure := range p.strikes {
		price := figure.read(e)
		into.Strikes = append(into.Strikes, StrikePrice{p.request.Option.Strikes[i], price.Value, price.StdError, price.CI95})
	}
	if p.greeks != nil {
		into.Greeks = make(map[string]Estimate, len(p.greeks))
	}
	for name, figure := range p.greeks {
		into.Greeks[name] = figure.read(e)
	}
}

// boundWarnings speak up if an interval lies below the payoff on the mean, which a call or a put,
// being convex, is worth in any model.
func (p *Plan) boundWarnings(r Result) []string {
	d := p.deal
	if !p.price.simulated || p.solvesSigma() || d.ownPayoff != nil {
		return nil
	}
	least, halfWidth := d.onMean(d.base, d.contract.strike), r.CI95[1]-r.Price
	switch {
	case r.Price+2.5*halfWidth < least*(1-1e-9):
		return []string{fmt.Sprintf("The estimate is below %.6g, the least that this option can be worth: paths too rare to have been drawn "+
			"carry its value, so the standard error is far too small.", least)}
	case r.Price < 0:
		return []string{"The estimate is below 0, since the price is too small for this run to tell from 0. " +
			"Raising it would bias it; read the top of the interval as a bound."}
	}
	return nil
}

func (p *Plan) costWarnings(cost float64) []string {
	if p.capWarning != "" {
		return []string{p.capWarning}
	}
	if cost > 1.5*p.stop.Cost && p.work.Least > p.stop.Cost {
		return []string{fmt.Sprintf("The smallest %s run costs more than stop.cost, %.3g, so this one cost %.3g.", p.method, p.stop.Cost, cost)}
	}
	return nil
}

func newChoice(c core.Choice) *Choice {
	parts := []string{fmt.Sprintf("starts at level %d (%d dates)", c.FirstLevel, c.FirstDates), c.Control + " control"}
	if c.FirstDates == 1 {
		parts[0] = fmt.Sprintf("starts at level %d (1 date)", c.FirstLevel)
	}
	if c.Sobol {
		parts = append(parts, fmt.Sprintf("scrambled Sobol points in %d randomizations", c.Randomisations))
	}
	if c.Antithetic {
		parts = append(parts, "antithetic refinement")
	}
	if c.Focused {
		parts = append(parts, "paths drawn near the exercise boundary")
	}
	return &Choice{strings.Join(parts, ", "), c.FirstLevel, c.FirstDates, c.Control, c.Sobol, c.Antithetic, c.Focused, c.Randomisations}
}
