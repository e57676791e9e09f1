package pricing

import (
	"fmt"
	"math"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/approx"
)

// An inversion finds the volatility that a quote implies, in one run. An approximation gives a
// guess; the run prices a few volatilities near it on the same draws; and the approximation plus
// the interpolated gap to those prices is solved for the quote.
type inversion struct {
	quote, guess float64
	sum          approx.Sum
	payoff       core.Vanilla
	// prices[i] is the price at nodes[i] × guess, and approximations[i] the approximation there.
	prices         [len(nodes)]figure
	approximations [len(nodes)]float64
}

// nodes lie at and below the guess, since the approximation is a lower bound on the price.
var nodes = [...]float64{1, 0.97, 0.9, 0.75}

// The search keeps sigma × √maturity within these bounds.
const leastImpliedDeviation, mostImpliedDeviation = 1e-5, 8

func checkQuote(r Request, d *deal) error {
	_, hasSigma := r.Model.Params["sigma"]
	switch {
	case r.Model.Name != blackScholes:
		return refuse("quote", "implies a black-scholes volatility, so it cannot go with %s", d.dynamics.Name)
	case d.ownPayoff != nil:
		return refuse("quote", "cannot go with the program's own payoff; leave it out")
	case r.Model.SigmaCurve != nil:
		return refuse("quote", "implies one flat volatility, so it cannot go with model.sigma_curve")
	case !hasSigma && (len(r.Greeks) > 0 || len(r.Option.Strikes) > 0):
		return refuse("model.sigma", "is missing; with a quote it can be left out only if neither greeks nor option.strikes are asked for")
	case len(d.contract.underlying.future) == 0 || d.decided(d.contract.strike):
		return refuse("quote", "implies no volatility: exercise is already decided, so the price is %s whatever sigma is",
			number(d.onMean(d.base, d.contract.strike)))
	}
	return nil
}

func newInversion(r Request, d *deal) (*inversion, error) {
	if err := checkQuote(r, d); err != nil {
		return nil, err
	}
	v := &inversion{quote: *r.Quote, sum: approx.Lump(d.base.legs[0])}
	v.payoff, _ = d.payoff(d.base, d.contract.strike, 1).(core.Vanilla)
	root := math.Sqrt(d.dynamics.inputs.horizon)
	low, high := leastImpliedDeviation/root, mostImpliedDeviation/root
	least, most := v.approximate(low)+1e-12*d.base.discount*d.base.size(), v.approximate(high)
	if v.quote <= least || v.quote >= most {
		return nil, refuse("quote", "must be above %.8g, the price with no volatility, and below %.8g, the price at sigma %.3g, not %s",
			d.onMean(d.base, d.contract.strike), most, high, number(v.quote))
	}
	v.guess = approx.Root(func(sigma float64) float64 { return v.approximate(sigma) - v.quote }, low, high)
	for i, node := range nodes {
		v.approximations[i] = v.approximate(node * v.guess)
	}
	return v, nil
}

func (v *inversion) approximate(sigma float64) float64 {
	return v.sum.Price(sigma, v.payoff.Slope, v.payoff.Intercept)
}

// enter adds the nodes to the job.
func (v *inversion) enter(l *ledger) error {
	sigma, _ := l.deal.dynamics.sigmaSize()
	for i, node := range nodes {
		s, err := l.deal.base, error(nil)
		if bump := node*v.guess - sigma; bump != 0 {
			s, err = l.deal.scenario(shift{sigma: bump})
		}
		if err != nil {
			return err
		}
		v.prices[i] = l.price(s, l.deal.contract.strike)
	}
	return nil
}

// solve returns the implied volatility, and the price there: the quote, with the run's error.
func (v *inversion) solve(e *core.Estimate) (sigma, price Estimate, warnings []string) {
	var gaps [len(nodes)]float64
	for i, figure := range v.prices {
		gaps[i] = figure.read(e).Value - v.approximations[i]
	}
	excess := func(node float64) float64 { return v.approximate(node*v.guess) + interpolate(gaps[:], node) - v.quote }
	const lowest, highest = 0.6, 1.1
	node, bracketed := 1.0, excess(lowest) < 0 && excess(highest) > 0
	if bracketed {
		node = approx.Root(excess, lowest, highest)
	}
	// The nodes' errors nearly coincide, and the first is measured best.
	first := v.prices[0].read(e)
	atQuote := core.Value{Mean: v.quote, StdError: first.StdError, HalfWidth: first.CI95[1] - first.Value}
	const step = 1e-4
	slope := (excess(node+step) - excess(node-step)) / (2 * step * v.guess)
	// What the last node changes stands for the interpolation's own error.
	between := math.Abs(interpolate(gaps[:], node) - interpolate(gaps[:len(gaps)-1], node))
	implied := widen(atQuote, between)
	implied = core.Value{Mean: node * v.guess, StdError: implied.StdError / slope, HalfWidth: implied.HalfWidth / slope}
	if !bracketed || !(slope > 0) || implied.HalfWidth > v.guess/4 {
		implied = core.Value{Mean: node * v.guess, StdError: v.guess / 2, HalfWidth: v.guess}
		warnings = append(warnings, fmt.Sprintf("At a standard error of %.2g the price hardly tells volatilities apart, "+
			"so the implied volatility is only a guess; ask for a smaller std_error.", first.StdError))
	}
	return newEstimate(implied), newEstimate(atQuote), warnings
}

// interpolate evaluates the polynomial that takes the values at the first nodes.
func interpolate(values []float64, x float64) float64 {
	sum := 0.0
	for i, value := range values {
		for j, other := range nodes[:len(values)] {
			if j != i {
				value *= (x - other) / (nodes[i] - other)
			}
		}
		sum += value
	}
	return sum
}
