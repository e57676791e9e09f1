package trade

import (
	"math"
	"slices"
	"sync"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/vec"
)

// Payoff returns what is paid, discounted, on the sum of a scenario's legs if they and today's
// fixing are multiplied by scale.
func (t *Trade) Payoff(s *Scenario, strike, scale float64) core.Payoff {
	rest := scale*s.Today + s.Fixed
	if t.OwnPayoff != nil {
		return discounted{t.OwnPayoff, scale, rest, s.Discount}
	}
	slope := t.Contract.Sign * s.Discount
	return core.Vanilla{Slope: slope * scale, Intercept: slope * (rest - strike)}
}

// OnMean returns the discounted payoff of the expected underlying.
func (t *Trade) OnMean(s *Scenario, strike float64) float64 {
	var price [1]float64
	t.Payoff(s, strike, 1).Apply(price[:], []float64{s.Expected})
	// Adding zero turns −0 into 0.
	return price[0] + 0
}

// LowerBound returns the payoff of the mean if the payoff is convex, as a call's and a put's are.
// By Jensen's inequality the option is then worth that much in any model.
func (t *Trade) LowerBound() (least float64, ok bool) {
	return t.OnMean(t.Base, t.Contract.Strike), t.OwnPayoff == nil
}

// NothingRandom reports whether every path is the same.
func (t *Trade) NothingRandom() bool {
	return len(t.Contract.Underlying.Future) == 0 || t.Model.Deterministic()
}

// Decided reports whether exercise is certain or impossible, because prices cannot be negative.
// The payoff is then linear in them.
func (t *Trade) Decided(strike float64) bool {
	if t.OwnPayoff != nil || t.Model.Signed {
		return false
	}
	rest := t.Base.Today + t.Base.Fixed - strike
	if math.Abs(rest) <= 1e-15*math.Abs(strike) {
		rest = 0
	}
	rises, falls := rest > 0, rest < 0
	for _, leg := range t.Base.Legs {
		for _, span := range leg {
			rises, falls = rises || span.Weight > 0, falls || span.Weight < 0
		}
	}
	return !rises || !falls
}

// IsExact reports whether the price at a strike is the payoff of the mean.
func (t *Trade) IsExact(strike float64) bool { return t.NothingRandom() || t.Decided(strike) }

// Proportional reports whether the price is a multiple of the spot, as a fresh average strike's is.
func (t *Trade) Proportional() bool {
	return !t.Model.Local && t.OwnPayoff == nil && t.Base.Fixed == t.Contract.Strike
}

// discounted turns a payoff of the whole average into one of the part that is simulated.
type discounted struct {
	payoff                core.Payoff
	scale, rest, discount float64
}

// averageBuffers spare the program's payoff from allowing for dst being its input.
var averageBuffers = sync.Pool{New: func() any { return new([]float64) }}

func (d discounted) Apply(dst, sums []float64) {
	buffer, _ := averageBuffers.Get().(*[]float64)
	defer averageBuffers.Put(buffer)
	*buffer = slices.Grow((*buffer)[:0], len(sums))[:len(sums)]
	vec.Affine(*buffer, sums, d.scale, d.rest)
	d.payoff.Apply(dst, *buffer)
	vec.Affine(dst, dst, d.discount, 0)
}
