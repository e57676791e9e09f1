package pricing

import (
	"fmt"
	"math"

	"github.com/asianmc/asianmc/core"
)

// tailWarnings speak of value on paths too rare to have been drawn, which no sample can show.
func (p *Plan) tailWarnings(r Result) []string {
	d := p.deal
	if !p.price.simulated || p.solvesSigma() || d.ownPayoff != nil {
		return nil
	}
	// A call or a put is convex, so it is worth at least its payoff on the mean.
	least := d.onMean(d.base, d.contract.strike)
	if halfWidth := r.CI95[1] - r.Price; r.Price+2.5*halfWidth < least*(1-1e-9) {
		return []string{fmt.Sprintf("The estimate is below %.6g, the least that this option can be worth: paths too rare to have been drawn "+
			"carry its value, so the standard error is far too small.", least)}
	}
	// Under a total variance v, a price's mean comes from paths of probability about exp(−v/2).
	variance := d.dynamics.volatility * d.dynamics.volatility * d.dynamics.inputs.horizon
	if p.method != core.Auto && d.unbounded() && variance > max(math.Log(float64(r.Replications)), 4) {
		return []string{fmt.Sprintf("At a total variance of %.3g much of the value lies on paths that %d replications hardly reach, "+
			"so the price and its standard error may both be too small; method auto allows for that.", variance, r.Replications)}
	}
	return nil
}

// unbounded reports whether the payoff rises with some price.
func (d *deal) unbounded() bool {
	for _, leg := range d.base.legs {
		for _, span := range leg {
			if d.contract.sign*span.Weight > 0 {
				return true
			}
		}
	}
	return false
}
