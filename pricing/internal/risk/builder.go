package risk

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// An Output is a number to report: known exactly, or one of the job's linear combinations.
type Output struct {
	estimated bool
	// index is −1 for the job's own price.
	index int
	exact float64
	// coarser is, for a finite difference, what a stencil of lower order would add to it, and
	// floor the share of the value that the step's bias is taken to be at least.
	coarser *Output
	floor   float64
}

func (o Output) read(e *core.Estimate) core.Value {
	value := core.Value{Mean: o.exact}
	if o.estimated {
		if value = e.Value; o.index >= 0 {
			value = e.Outputs[o.index]
		}
	}
	if bias := o.floor * math.Abs(value.Mean); o.coarser != nil {
		// Where paths leave next to no noise, as with one date, the stencil's error is all there is.
		value = widen(value, stencilError(value, o.coarser.read(e))+bias)
	} else if bias > 0 {
		value = widen(value, bias)
	}
	if value.Mean < 0 && value.Mean > -1e-9*value.StdError {
		// Rounding should not give a worthless option a negative price.
		value.Mean = 0
	}
	return value
}

// stencilError is a small part of the gap to the coarser stencil while that gap is itself small. A gap
// near the value's own size means that the steps pass over a sharp feature, and then all of it counts.
func stencilError(value, gap core.Value) float64 {
	size := math.Abs(gap.Mean)
	if plain := size - 2*gap.StdError; plain > 0 {
		return max(size/30, plain*min(5*plain/math.Abs(value.Mean), 1))
	}
	return size / 30
}

// widen adds an error that sampling does not show.
func widen(v core.Value, by float64) core.Value {
	return core.Value{Mean: v.Mean, StdError: math.Hypot(v.StdError, by), HalfWidth: math.Hypot(v.HalfWidth, 2*by)}
}

// A term is a multiple of the price of a scenario at a strike, with its legs scaled.
type term struct {
	coefficient   float64
	scenario      *trade.Scenario
	strike, scale float64
}

// A Builder gathers the prices of a request into one job, so that they share their random draws.
// The first payoff added is the one that the stop rules watch.
type Builder struct {
	// Scenarios are the job's problems, in order.
	Scenarios []*trade.Scenario

	trade    *trade.Trade
	accuracy Accuracy
	// payoffs[i] are those of problem i.
	payoffs    [][]term
	outputs    [][]term
	tolerances []core.Tolerance
	units      []float64
}

// strikePrice adds the unshifted price at a strike, unless it is exact.
func (b *Builder) strikePrice(strike float64) Output {
	if b.trade.IsExact(strike) {
		return Output{exact: b.trade.OnMean(b.trade.Base, strike)}
	}
	return b.scenarioPrice(b.trade.Base, strike)
}

// scenarioPrice adds a price, which the run takes to the target too.
func (b *Builder) scenarioPrice(s *trade.Scenario, strike float64) Output {
	return b.sum(core.Tolerance{Absolute: b.accuracy.Target}, term{1, s, strike, 1})
}

// sum adds a linear combination of prices.
func (b *Builder) sum(tolerance core.Tolerance, terms ...term) Output {
	for _, t := range terms {
		b.locate(t)
	}
	if len(terms) == 1 && terms[0] == b.payoffs[0][0] {
		return Output{estimated: true, index: -1}
	}
	b.outputs, b.tolerances, b.units = append(b.outputs, terms), append(b.tolerances, tolerance), append(b.units, 0)
	return Output{estimated: true, index: len(b.outputs) - 1}
}

// locate returns a term's problem and payoff, adding them if they are new.
func (b *Builder) locate(t term) (problem, payoff int) {
	t.coefficient = 1
	if problem = slices.Index(b.Scenarios, t.scenario); problem < 0 {
		problem, b.Scenarios, b.payoffs = len(b.Scenarios), append(b.Scenarios, t.scenario), append(b.payoffs, nil)
	}
	if payoff = slices.Index(b.payoffs[problem], t); payoff < 0 {
		payoff, b.payoffs[problem] = len(b.payoffs[problem]), append(b.payoffs[problem], t)
	}
	return problem, payoff
}

// Job returns the problems, outputs and tolerances. It has no problem if every figure is exact.
func (b *Builder) Job() (core.Job, error) {
	job := core.Job{Tolerances: b.tolerances, Units: b.units, PoolLegs: b.trade.Market.Holdings[0].Window != nil}
	firsts := []int{0}
	for i, s := range b.Scenarios {
		legs, err := s.Schedules()
		if err != nil {
			return job, err
		}
		problem := core.Problem{Process: s.Process, Legs: legs, Delay: s.Delay}
		for _, t := range b.payoffs[i] {
			problem.Payoffs = append(problem.Payoffs, b.trade.Payoff(s, t.strike, t.scale))
		}
		job.Problems, firsts = append(job.Problems, problem), append(firsts, firsts[i]+len(problem.Payoffs))
	}
	for _, terms := range b.outputs {
		coefficients := make([]float64, firsts[len(b.Scenarios)])
		for _, t := range terms {
			problem, payoff := b.locate(t)
			coefficients[firsts[problem]+payoff] += t.coefficient
		}
		job.Outputs = append(job.Outputs, coefficients)
	}
	return job, nil
}
