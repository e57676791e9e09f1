package pricing

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/approx"
)

// Steps of the finite differences. Each is as long as leaves a bias near 1e-5 of the Greek, since a
// shorter one sees fewer paths cross the strike.
const (
	// A step in the spot or the rate moves the average by this many of its standard deviations,
	// but by a share of itself between shortestStep, which keeps rounding out, and longestStep.
	deviationsAStep, shortestStep, longestStep = 0.15, 1e-5, 0.06
	// Steps in sigma are relative to it. A one-sided stencil is of lower order, so its step is shorter.
	sigmaStep, oneSidedSigmaStep = 0.05, 0.005
)

// bumps is the most scenarios that a stencil adds.
const bumps = 4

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

// A differencer enters finite differences in a ledger.
type differencer struct {
	*deal
	ledger *ledger
	// made holds the scenarios so far, which delta and gamma share.
	made map[shift]*scenario
	// deviation is that of the average, as far as the smoothness of its density goes.
	deviation float64
	warnings  []string
}

// greeks enters the named Greeks.
func (l *ledger) greeks(names []string) (figures map[string]figure, warnings []string, err error) {
	if len(names) == 0 {
		return nil, nil, nil
	}
	d := &differencer{deal: l.deal, ledger: l, made: map[shift]*scenario{{}: l.deal.base}}
	if err := d.checkMeaning(names); err != nil {
		return nil, nil, err
	}
	if !d.nothingRandom() {
		// Averaging from today leaves a third of the variance.
		d.deviation = d.base.deviation() * d.dynamics.smoothVolatility(d.dynamics.inputs.horizon/3)
	}
	figures = map[string]figure{}
	// The order is fixed, so that the order asked for changes no bit.
	for _, name := range []string{delta, gamma, vega, rho} {
		if slices.Contains(names, name) && err == nil {
			figures[name], err = d.greek(name)
		}
	}
	return figures, d.warnings, err
}

func (d *differencer) checkMeaning(names []string) error {
	if _, ok := d.dynamics.sigmaSize(); !ok && slices.Contains(names, vega) {
		return refuse("greeks", "vega is per unit of sigma, which %s does not have; ask for delta, gamma or rho", d.dynamics.Name)
	}
	if d.market.hasShortHolding() && (slices.Contains(names, delta) || slices.Contains(names, gamma)) {
		return refuse("greeks", "delta and gamma are per unit of spot, which a basket with a negative weight does not have; ask for vega or rho")
	}
	return nil
}

func (d *differencer) greek(name string) (figure, error) {
	switch {
	case d.isExact(d.contract.strike):
		return figure{exact: d.exactGreek(name)}, nil
	case name == vega:
		return d.vega()
	case name == rho:
		step := d.step(d.base.size()) / d.contract.payment.years
		return d.difference(centralSlope, shift{rate: step}, step)
	case name == gamma && d.proportional():
		return figure{}, nil
	}
	step := d.step(math.Abs(d.base.expected + d.base.today))
	if name == gamma {
		return d.difference(curvature, shift{spot: step}, step*d.riskySpot())
	}
	return d.difference(centralSlope, shift{spot: step}, step*d.riskySpot())
}

// step returns the share by which to move an amount of the given size.
func (d *differencer) step(size float64) float64 {
	return max(min(deviationsAStep*d.deviation/size, longestStep), shortestStep)
}

// tolerance asks 0.7% of a Greek, and 2% of gamma, when the target is 1e-5 × spot, and in
// proportion otherwise. A Greek near zero need only be as good in its own units as the price.
func (d *differencer) tolerance(s stencil, unit shift) core.Tolerance {
	spot, target := d.market.grossSpot(), d.ledger.target
	t := core.Tolerance{Absolute: target, Relative: 700 * target / spot}
	if unit.spot != 0 {
		t.Absolute /= spot
	}
	if s.order == 2 {
		t.Absolute, t.Relative = 30*t.Absolute/spot, 3*t.Relative
	}
	return t
}

// proportional reports whether the price is a multiple of the spot, as a fresh average strike's is.
func (d *deal) proportional() bool {
	return !d.dynamics.local && d.ownPayoff == nil && d.base.fixed == d.contract.strike
}

// riskySpot is the amount that a relative shift of the spot multiplies.
func (d *deal) riskySpot() float64 {
	risky := 0.0
	for _, h := range d.market.holdings {
		risky += d.market.forward(h, shift{}).risky
	}
	return risky
}

// size is Σ |weight| over the legs.
func (e exposure) size() float64 {
	size := 0.0
	for _, leg := range e.legs {
		for _, span := range leg {
			size += math.Abs(approx.Total(span))
		}
	}
	return size
}

// vega steps to one side where the model allows no sigma on the other.
func (d *differencer) vega() (vega figure, err error) {
	size, _ := d.dynamics.sigmaSize()
	if !d.dynamics.local {
		size = max(size, d.dynamics.volatility/10)
	}
	for _, try := range []struct {
		stencil
		step float64
	}{{centralSlope, sigmaStep}, {forwardSlope, oneSidedSigmaStep}, {backwardSlope, oneSidedSigmaStep}} {
		if vega, err = d.difference(try.stencil, shift{sigma: try.step * size}, try.step*size); err == nil {
			break
		}
	}
	return vega, err
}

// difference enters a stencil whose unit offset is the shift, of the given length.
func (d *differencer) difference(s stencil, unit shift, length float64) (figure, error) {
	terms := make([]term, len(s.offsets))
	for i, offset := range s.offsets {
		by := shift{offset * unit.spot, offset * unit.sigma, offset * unit.rate}
		terms[i] = term{coefficient: s.weights[i] / math.Pow(length, s.order), strike: d.contract.strike, scale: 1}
		if !d.dynamics.local {
			// The same paths serve every spot.
			terms[i].scale, by.spot = 1+by.spot, 0
		}
		if d.made[by] == nil {
			made, err := d.scenario(by)
			if err != nil {
				return figure{}, err
			}
			d.made[by] = made
		}
		terms[i].scenario = d.made[by]
	}
	gap := slices.Clone(terms)
	for i := range gap {
		gap[i].coefficient = s.coarser[i]/math.Pow(length, s.order) - terms[i].coefficient
	}
	f := d.ledger.sum(d.tolerance(s, unit), terms...)
	f.coarser = new(d.ledger.sum(core.Tolerance{}, gap...))
	return f, nil
}

// exactGreek differentiates the payoff of the mean.
func (d *differencer) exactGreek(name string) float64 {
	price := func(by shift) float64 { return d.onMean(d.mean(by), d.contract.strike) }
	share := 1.0
	if d.ownPayoff == nil {
		// A call or a put is linear on its own side of the strike, however near that is.
		price = func(by shift) float64 {
			s := d.mean(by)
			return d.contract.sign * s.discount * (s.mean() - d.contract.strike)
		}
		share = d.exercised()
	}
	derivative := func(s stencil, unit shift, length float64) float64 {
		sum, centre := 0.0, price(shift{})
		for i, offset := range s.offsets {
			sum += s.weights[i] * (price(shift{spot: offset * unit.spot, rate: offset * unit.rate}) - centre)
		}
		return share*sum/math.Pow(length, s.order) + 0
	}
	const step = 1e-3
	switch {
	case name == delta:
		return derivative(centralSlope, shift{spot: step}, step*d.riskySpot())
	case name == gamma && d.ownPayoff != nil:
		return derivative(curvature, shift{spot: step}, step*d.riskySpot())
	case name == rho:
		rate := step / max(d.contract.payment.years, 1)
		return derivative(centralSlope, shift{rate: rate}, rate)
	}
	return 0
}

// exercised returns 1 if an exact option is exercised, 0 if not, and ½ exactly at the strike.
func (d *differencer) exercised() float64 {
	gain := d.contract.sign * (d.base.mean() - d.contract.strike)
	size := d.base.size() + math.Abs(d.base.today)
	switch {
	case size > 0 && math.Abs(gain) <= 1e-14*size:
		d.warnings = []string{"The option is exactly at the money with nothing random left, so its price has a kink: " +
			"delta and rho are the means of their two sides, and gamma and vega, which are not defined there, are given as 0."}
		return 0.5
	case gain > 0:
		return 1
	}
	return 0
}
