package pricing

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
)

// A deal is a checked request: all that a scenario is made from.
type deal struct {
	contract *contract
	market   *market
	dynamics *dynamics
	// ownPayoff replaces the call or put, if it is not nil.
	ownPayoff core.Payoff
	base      *scenario
}

// A scenario is a deal under one shift of the market.
type scenario struct {
	exposure
	process  core.Process
	discount float64
}

func readDeal(r Request, s settings) (*deal, error) {
	d := &deal{ownPayoff: s.payoff}
	var err error
	if d.contract, err = readContract(r, s.payoff != nil); err != nil {
		return nil, err
	}
	if d.dynamics, err = readDynamics(r, s.process, d.contract); err != nil {
		return nil, err
	}
	if d.market, err = readMarket(r, d.contract); err != nil {
		return nil, err
	}
	return d, d.checkSigns(r)
}

// checkSigns refuses a negative strike or past price where the average cannot be negative.
func (d *deal) checkSigns(r Request) error {
	if d.dynamics.own || d.market.hasShortHolding() || slices.ContainsFunc(r.Option.Weights, func(w float64) bool { return w < 0 }) {
		return nil
	}
	negative := func(path string, value float64) error {
		return refuse(path, "must be at least 0, not %s; only an average with a negative weight can be negative", number(value))
	}
	if o := r.Option; o.Strike != nil && *o.Strike < 0 {
		return negative("option.strike", *o.Strike)
	}
	if i := slices.IndexFunc(r.Option.Strikes, func(strike float64) bool { return strike < 0 }); i >= 0 {
		return negative(indexed("option.strikes", i), r.Option.Strikes[i])
	}
	if past := r.Option.Past; past != nil && past.Average != nil && *past.Average < 0 {
		return negative("option.past.average", *past.Average)
	}
	return nil
}

// forwardForMaturity is the forward that the square-root and CEV models are written on.
func (d *deal) forwardForMaturity(by shift) float64 {
	f := d.market.forward(d.market.holdings[0], by)
	return math.Abs(f.risky) * math.Exp(f.logGrowth(max(d.contract.maturity.years, 0)))
}

// mean returns a scenario without a process, which is enough where the price is exact.
func (d *deal) mean(by shift) *scenario {
	return &scenario{
		exposure: d.market.expose(d.contract.underlying, by),
		discount: d.market.discount(d.contract.payment.years, by),
	}
}

func (d *deal) scenario(by shift) (*scenario, error) {
	s := *d.base
	if by.spot != 0 || by.rate != 0 {
		s = *d.mean(by)
	}
	s.process = d.dynamics.process
	var err error
	if by.sigma != 0 || d.dynamics.local {
		s.process, err = d.dynamics.shifted(d.forwardForMaturity(by), by.sigma)
	}
	return &s, err
}

// payoff returns what is paid on the scenario's legs if they, and today's fixing, are scaled.
func (d *deal) payoff(s *scenario, strike, scale float64) core.Payoff {
	rest := scale*s.today + s.fixed
	if d.ownPayoff != nil {
		return discounted{d.ownPayoff, scale, rest, s.discount}
	}
	slope := d.contract.sign * s.discount
	return core.Vanilla{Slope: slope * scale, Intercept: slope * (rest - strike)}
}

// onMean returns the discounted payoff of the expected underlying.
func (d *deal) onMean(s *scenario, strike float64) float64 {
	var price [1]float64
	d.payoff(s, strike, 1).Apply(price[:], []float64{s.expected})
	// Adding zero turns −0 into 0.
	return price[0] + 0
}

// nothingRandom reports whether every path is the same.
func (d *deal) nothingRandom() bool {
	return len(d.contract.underlying.future) == 0 || d.dynamics.deterministic()
}

// decided reports whether exercise is certain or impossible. The payoff is then linear in prices
// that cannot be negative, which nothing says of the program's own process.
func (d *deal) decided(strike float64) bool {
	if d.ownPayoff != nil || d.dynamics.own {
		return false
	}
	rest := d.base.today + d.base.fixed - strike
	if math.Abs(rest) <= 1e-15*math.Abs(strike) {
		rest = 0
	}
	rises, falls := rest > 0, rest < 0
	for _, leg := range d.base.legs {
		for _, span := range leg {
			rises, falls = rises || span.Weight > 0, falls || span.Weight < 0
		}
	}
	return !rises || !falls
}

func (d *deal) isExact(strike float64) bool { return d.nothingRandom() || d.decided(strike) }

// checkMagnitude keeps the fourth powers that kurtosis needs within the range of a float.
func (d *deal) checkMagnitude() error {
	const largest = 1e50
	if size := d.base.size() * d.base.discount; len(d.contract.underlying.future) > 0 && !(size < largest && size > 1/largest) {
		return refuse("market", "gives the fixings to come a value today of %.3g, which must be between %.0e and %.0e; "+
			"check that rates are decimals, with 5%% written as 0.05", size, 1/largest, largest)
	}
	return nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
