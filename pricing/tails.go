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
	if p.method != core.Auto && variance > max(math.Log(r.paths()), 4) && d.unbounded() {
		return []string{fmt.Sprintf("At a total variance of %.3g much of the value lies on paths that this run hardly reaches, "+
			"so the price and its standard error may both be too small; method auto allows for that.", variance)}
	}
	// The geometric control's mean allows for jumps whether or not they are drawn.
	controlled := r.Auto != nil && r.Auto.Control == "geometric"
	if drawn := d.dynamics.jumpsAPath() * r.paths(); drawn > 0 && drawn < 5 && !controlled {
		return []string{fmt.Sprintf("Only about %.2g jumps were drawn in the whole run, so the standard error may leave out what jumps add; "+
			"ask for more replications.", drawn)}
	}
	return nil
}

// jumpsAPath returns the expected number of jumps on a path, or 0 if they add next to no variance.
func (d *dynamics) jumpsAPath() float64 {
	if d.inputs.sigma() > 0.99*d.volatility {
		return 0
	}
	return d.inputs.params["lambda"] * d.inputs.horizon
}

func (r Result) paths() (paths float64) {
	for _, level := range r.Levels {
		paths += float64(level.Samples)
	}
	return paths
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
