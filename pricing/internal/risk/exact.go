package risk

import (
	"math"

	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// exactGreek differentiates the payoff of the mean.
func (r *Recipe) exactGreek(name string) float64 {
	t := r.trade
	price := func(by trade.Shift) float64 { return t.OnMean(t.Mean(by), t.Contract.Strike) }
	share := 1.0
	if t.OwnPayoff == nil {
		// A call or a put is linear on its own side of the strike, however near that is.
		price = func(by trade.Shift) float64 {
			s := t.Mean(by)
			return t.Contract.Sign * s.Discount * (s.Mean() - t.Contract.Strike)
		}
		share = r.exercised()
	}
	derivative := func(s stencil, unit trade.Shift, length float64) float64 {
		sum, centre := 0.0, price(trade.Shift{})
		for i, offset := range s.offsets {
			sum += s.weights[i] * (price(unit.Times(offset)) - centre)
		}
		return share*sum/math.Pow(length, s.order) + 0
	}
	const step = 1e-3
	switch {
	case name == Delta:
		return derivative(centralSlope, trade.Shift{Spot: step}, step*t.RiskySpot())
	case name == Gamma && t.OwnPayoff != nil:
		return derivative(curvature, trade.Shift{Spot: step}, step*t.RiskySpot())
	case name == Rho:
		rate := step / max(t.Contract.Payment.Years, 1)
		return derivative(centralSlope, trade.Shift{Rate: rate}, rate)
	}
	return 0
}

// exercised returns 1 if an exact option is exercised, 0 if not, and ½ exactly at the strike.
func (r *Recipe) exercised() float64 {
	c, base := r.trade.Contract, r.trade.Base
	gain, size := c.Sign*(base.Mean()-c.Strike), base.Size()+math.Abs(base.Today)
	switch {
	case size > 0 && math.Abs(gain) <= 1e-14*size:
		r.Warnings = []string{"The option is exactly at the money with nothing random left, so its price has a kink: " +
			"delta and rho are the means of their two sides, and gamma and vega, which are not defined there, are given as 0."}
		return 0.5
	case gain > 0:
		return 1
	}
	return 0
}
