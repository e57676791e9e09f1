package risk

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// Steps of the finite differences. Each is as long as leaves a bias near stepBias of the Greek,
// since a shorter one sees fewer paths cross the strike.
const (
	stepBias = 1e-5
	// A step in the spot or the rate moves the average by this many of its standard deviations,
	// but by a share of itself between shortestStep, which keeps rounding out, and longestStep.
	deviationsAStep, shortestStep, longestStep = 0.15, 1e-5, 0.06
	// Steps in sigma are relative to it. A one-sided stencil is of lower order, so its step is shorter.
	sigmaStep, oneSidedSigmaStep = 0.05, 0.005
)

// A stencil gives a derivative as Σ weights[i] × f(offsets[i] × step) / step^order. With the
// coarser weights it is less accurate.
type stencil struct {
	offsets, weights, coarser []float64
	order                     float64
}

var (
	centralSlope = stencil{[]float64{-2, -1, 1, 2}, []float64{1. / 12, -8. / 12, 8. / 12, -1. / 12}, []float64{0, -0.5, 0.5, 0}, 1}
	curvature    = stencil{
		[]float64{-2, -1, 0, 1, 2}, []float64{-1. / 12, 16. / 12, -30. / 12, 16. / 12, -1. / 12}, []float64{0, 1, -2, 1, 0}, 2,
	}
	forwardSlope  = stencil{[]float64{0, 1, 2}, []float64{-1.5, 2, -0.5}, []float64{-1, 1, 0}, 1}
	backwardSlope = stencil{[]float64{0, -1, -2}, []float64{1.5, -2, 0.5}, []float64{1, -1, 0}, 1}
)

// Scenarios returns the most that a trade's recipe can have, before any of them is built.
func Scenarios(t *trade.Trade) int {
	names, _ := Greeks(t)
	stencils := 0
	if !t.ScalesWithSpot() && (slices.Contains(names, Delta) || slices.Contains(names, Gamma)) {
		stencils++
	}
	for _, name := range names {
		if name != Delta && name != Gamma {
			stencils++
		}
	}
	scenarios := 1 + stencils*len(centralSlope.offsets)
	for _, name := range names {
		scenarios += 2 * min(moving(bucketsOf(t, name)), maxBuckets)
	}
	if t.Request.Get("quote").Given() {
		scenarios += len(nodes)
	}
	return scenarios
}

// differences adds Greeks to a job as finite differences, on common random numbers.
type differences struct {
	*Builder
	// made holds the scenarios so far, which delta and gamma share.
	made map[trade.Shift]*trade.Scenario
	// deviation is that of the average, as far as the smoothness of its density goes.
	deviation float64
}

func newDifferences(b *Builder) *differences {
	t := b.trade
	d := &differences{Builder: b, made: map[trade.Shift]*trade.Scenario{{}: t.Base}}
	if !t.NothingRandom() {
		// Averaging from today leaves a third of the variance.
		d.deviation = t.Base.Deviation() * t.Model.SmoothVolatility(t.Model.Horizon/3)
	}
	return d
}

func (d *differences) greek(name string) (Output, error) {
	t := d.trade
	switch {
	case name == Vega:
		return d.vega()
	case name == Theta:
		return d.theta()
	case name == Rho:
		step := d.step(t.Base.Size()) / t.Contract.Payment.Years
		return d.difference(centralSlope, trade.Shift{Rate: step}, step)
	case name == Gamma && t.Proportional():
		return Output{}, nil
	}
	step := d.step(math.Abs(t.Base.Expected + t.Base.Today))
	if !t.Market.MovesInProportion() {
		step = d.step(t.Base.Size())
	}
	if name == Gamma {
		return d.difference(curvature, trade.Shift{Spot: step}, step*t.RiskySpot())
	}
	return d.difference(centralSlope, trade.Shift{Spot: step}, step*t.RiskySpot())
}

// step returns the share by which to move an amount of the given size.
func (d *differences) step(size float64) float64 {
	return d.accuracy.StepScale * max(min(deviationsAStep*d.deviation/size, longestStep), shortestStep)
}

// tolerance asks 0.7% of a Greek, and 2% of gamma, when the target is 1e-5 × spot, and in
// proportion otherwise. A Greek near zero need only be as good in its own units as the price.
func (d *differences) tolerance(s stencil, unit trade.Shift) core.Tolerance {
	spot, target := d.trade.Market.GrossSpot(), d.accuracy.Target
	t := core.Tolerance{Absolute: target, Relative: 700 * target / spot}
	if unit.Spot != 0 {
		t.Absolute /= spot
	}
	if s.order == 2 {
		t.Absolute, t.Relative = 30*t.Absolute/spot, 3*t.Relative
	}
	return t
}

// vega steps to one side where the model allows no sigma on the other.
func (d *differences) vega() (vega Output, err error) {
	model := d.trade.Model
	size := model.SigmaSize()
	if !model.Local {
		size = max(size, model.MeanVolatility/10)
	}
	size *= d.accuracy.StepScale
	for _, try := range []struct {
		stencil
		step float64
	}{{centralSlope, sigmaStep}, {forwardSlope, oneSidedSigmaStep}, {backwardSlope, oneSidedSigmaStep}} {
		if vega, err = d.difference(try.stencil, trade.Shift{Sigma: try.step * size}, try.step*size); err == nil {
			break
		}
	}
	return vega, err
}

// difference adds a stencil whose unit offset is the shift, of the given length.
func (d *differences) difference(s stencil, unit trade.Shift, length float64) (Output, error) {
	terms := make([]term, len(s.offsets))
	for i, offset := range s.offsets {
		by := unit.Times(offset)
		terms[i] = term{coefficient: s.weights[i] / math.Pow(length, s.order), strike: d.trade.Contract.Strike, scale: 1}
		if d.trade.ScalesWithSpot() && by.Item == 0 {
			terms[i].scale, by.Spot = 1+by.Spot, 0
		}
		if d.made[by] == nil {
			made, err := d.trade.Scenario(by)
			if err != nil {
				return Output{}, err
			}
			d.made[by] = made
		}
		terms[i].scenario = d.made[by]
	}
	gap := slices.Clone(terms)
	for i := range gap {
		gap[i].coefficient = s.coarser[i]/math.Pow(length, s.order) - terms[i].coefficient
	}
	output := d.sum(d.tolerance(s, unit), terms...)
	output.coarser, output.floor = new(d.sum(core.Tolerance{}, gap...)), stepBias*math.Pow(d.accuracy.StepScale, 4)
	return output, nil
}
