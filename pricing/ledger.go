package pricing

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/approx"
)

// A figure is a number to report: known exactly, or the mean of one of the job's outputs.
type figure struct {
	simulated bool
	// output is −1 for the job's own price.
	output int
	exact  float64
	// coarser is, for a finite difference, what a stencil of lower order would add to it.
	coarser *figure
}

func (f figure) read(e *core.Estimate) Estimate {
	value := core.Value{Mean: f.exact}
	if f.simulated {
		if value = e.Value; f.output >= 0 {
			value = e.Outputs[f.output]
		}
	}
	if f.coarser != nil {
		// The stencil's own error is a small part of its gap to the coarser one. Where paths leave
		// next to no noise, as with one date, that is all the error there is.
		value = widen(value, math.Abs(f.coarser.read(e).Value)/30+1e-5*math.Abs(value.Mean))
	}
	if value.Mean < 0 && value.Mean > -1e-9*value.StdError {
		// Rounding should not give a worthless option a negative price.
		value.Mean = 0
	}
	return newEstimate(value)
}

// widen adds an error that sampling does not show.
func widen(v core.Value, by float64) core.Value {
	return core.Value{Mean: v.Mean, StdError: math.Hypot(v.StdError, by), HalfWidth: math.Hypot(v.HalfWidth, 2*by)}
}

func newEstimate(v core.Value) Estimate {
	return Estimate{v.Mean, v.StdError, [2]float64{v.Mean - v.HalfWidth, v.Mean + v.HalfWidth}}
}

// A term is a multiple of the price of a scenario at a strike, with its legs scaled.
type term struct {
	coefficient   float64
	scenario      *scenario
	strike, scale float64
}

// A ledger gathers the figures of a request into one job, so that they share their draws. The
// first payoff entered is the one that the stop rules watch.
type ledger struct {
	deal *deal
	// target is the standard error at which the run stops, or 0.
	target float64
	// scenarios become the job's problems, and entries[i] the payoffs of problem i.
	scenarios []*scenario
	entries   [][]term
	outputs   [][]term
	// tolerances has one entry for each output.
	tolerances []core.Tolerance
}

// price enters the price of a scenario, which the run takes to the target too.
func (l *ledger) price(s *scenario, strike float64) figure {
	return l.sum(core.Tolerance{Absolute: l.target}, term{1, s, strike, 1})
}

// sum enters a linear combination of prices.
func (l *ledger) sum(tolerance core.Tolerance, terms ...term) figure {
	for _, t := range terms {
		l.locate(t)
	}
	if len(terms) == 1 && terms[0] == l.entries[0][0] {
		return figure{simulated: true, output: -1}
	}
	l.outputs, l.tolerances = append(l.outputs, terms), append(l.tolerances, tolerance)
	return figure{simulated: true, output: len(l.outputs) - 1}
}

// locate returns a term's problem and payoff, adding them if they are new.
func (l *ledger) locate(t term) (problem, payoff int) {
	t.coefficient = 1
	if problem = slices.Index(l.scenarios, t.scenario); problem < 0 {
		problem, l.scenarios, l.entries = len(l.scenarios), append(l.scenarios, t.scenario), append(l.entries, nil)
	}
	if payoff = slices.Index(l.entries[problem], t); payoff < 0 {
		payoff, l.entries[problem] = len(l.entries[problem]), append(l.entries[problem], t)
	}
	return problem, payoff
}

// job returns the problems and outputs. It has no problem if every figure is exact.
func (l *ledger) job() (core.Job, error) {
	job := core.Job{Tolerances: l.tolerances}
	firsts := []int{0}
	for i, s := range l.scenarios {
		problem := core.Problem{Process: s.process}
		for _, spans := range s.legs {
			leg, err := core.NewSchedule(spans)
			if err != nil {
				return job, refuse("option", "cannot be simulated: %v", err)
			}
			problem.Legs = append(problem.Legs, leg)
		}
		for _, t := range l.entries[i] {
			problem.Payoffs = append(problem.Payoffs, l.deal.payoff(s, t.strike, t.scale))
		}
		job.Problems, firsts = append(job.Problems, problem), append(firsts, firsts[i]+len(problem.Payoffs))
	}
	for _, terms := range l.outputs {
		coefficients := make([]float64, firsts[len(l.scenarios)])
		for _, t := range terms {
			problem, payoff := l.locate(t)
			coefficients[firsts[problem]+payoff] += t.coefficient
		}
		job.Outputs = append(job.Outputs, coefficients)
	}
	return job, nil
}

// strikePrice enters the unshifted price at a strike, unless it is exact.
func (l *ledger) strikePrice(strike float64) figure {
	if l.deal.isExact(strike) {
		return figure{exact: l.deal.onMean(l.deal.base, strike)}
	}
	return l.price(l.deal.base, strike)
}

// deviation returns about the standard deviation of the legs for each unit of volatility.
func (e exposure) deviation() float64 {
	total := 0.0
	for _, leg := range e.legs {
		total += approx.Lump(leg).Deviation()
	}
	return total
}
