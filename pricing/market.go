package pricing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A market is the checked Market, with the holdings that make up the underlying.
type market struct {
	// interest is −log of the discount factor.
	interest curve
	holdings []holding
	// dividends go ex after today and by maturity. A basket has none.
	dividends []knot
	// breaks are the times after which a forward stops growing at one rate, ascending.
	breaks   []float64
	warnings []string
}

// A holding is a number of units of one asset.
type holding struct {
	units, spot float64
	// carry is yield × time, or log(forward / spot) if quoted.
	carry  curve
	quoted bool
}

// maxExponent bounds rate × time, so that sums of fourth powers of payoffs stay finite.
const maxExponent = 60

func readMarket(r Request, c *contract) (*market, error) {
	m, count := &market{}, newDayCount(r)
	if r.Market.Rate == nil && r.Market.RateCurve == nil {
		return nil, refuse("market.rate", "is missing; give a number %s, such as 0.05 for 5%%, or market.rate_curve", rateRange)
	}
	var err error
	if m.interest, err = m.readRates("market.rate", r.Market.Rate, r.Market.RateCurve, count, c.payment); err != nil {
		return nil, err
	}
	if r.Model.Name == basket {
		err = m.readBasket(r, c.maturity)
	} else {
		err = m.readAsset(r.Market, count, c.maturity)
	}
	if err != nil {
		return nil, err
	}
	m.breaks = slices.Concat(m.interest.times[1:], m.holdings[0].carry.times[1:])
	for _, dividend := range m.dividends {
		m.breaks = append(m.breaks, dividend.years-sameTime)
	}
	slices.Sort(m.breaks)
	return m, nil
}

// readRates reads the flat rate at path, or the curve that stands for it.
func (m *market) readRates(path string, flat *float64, points []Point, count dayCount, horizon moment) (curve, error) {
	rates := flatCurve(0)
	switch {
	case flat != nil && points != nil:
		return rates, conflict(path+"_curve", path)
	case flat != nil:
		rates = flatCurve(*flat)
	case points != nil:
		path += "_curve"
		knots, err := readCurve(path, points, count)
		if err != nil {
			return rates, err
		}
		rates = zeroCurve(knots)
		m.warnings = append(m.warnings, endsEarly(path, knots, horizon, "its last forward rate")...)
	}
	if exponent := rates.extreme(max(horizon.years, 0)); math.Abs(exponent) > maxExponent {
		return rates, refuse(path, "times the years until %s must be within ±%d, not %.4g; if percent was meant, write 5%% as 0.05",
			horizon, maxExponent, exponent)
	}
	return rates, nil
}

// endsEarly warns of a curve that has to be extended. One point is plainly meant to be flat.
func endsEarly(path string, knots []knot, horizon moment, held string) []string {
	if last := knots[len(knots)-1]; len(knots) > 1 && last.years < horizon.years-sameTime {
		return []string{fmt.Sprintf("%s ends at %s, so %s was held until %s.", path, last.moment, held, horizon)}
	}
	return nil
}

func (m *market) readAsset(given Market, count dayCount, maturity moment) error {
	if given.ForwardCurve != nil {
		return m.readForwards(given, count, maturity)
	}
	if given.ForwardInterpolation != "" {
		return refuse("market.forward_interpolation", "goes with market.forward_curve only; leave it out")
	}
	if given.Spot == 0 {
		return refuse("market.spot", "is missing; it must be a number %s", spotRange)
	}
	var flat *float64
	if given.Yield != 0 {
		flat = &given.Yield
	}
	carry, err := m.readRates("market.yield", flat, given.YieldCurve, count, maturity)
	if err != nil {
		return err
	}
	m.holdings = []holding{{units: 1, spot: given.Spot, carry: carry}}
	if m.dividends, err = readKnots("market.dividends", given.Dividends, count); err != nil {
		return err
	}
	m.dividends = slices.DeleteFunc(m.dividends, func(d knot) bool {
		return d.years <= sameTime || d.years > maturity.years+sameTime
	})
	if f := m.forward(m.holdings[0], shift{}); f.risky <= 1e-6*given.Spot {
		return refuse("market.dividends", "must be worth less than the spot, %s, but those until maturity are worth %.6g today",
			number(given.Spot), f.escrow[0])
	}
	return nil
}

func (m *market) readForwards(given Market, count dayCount, maturity moment) error {
	const path = "market.forward_curve"
	if name := firstGiven(given, "yield", "yield_curve", "dividends"); name != "" {
		return refuse("market."+name, "cannot go with %s, whose prices already allow for it; leave it out", path)
	}
	knots, err := readCurve(path, given.ForwardCurve, count)
	if err != nil {
		return err
	}
	spot := cmp.Or(given.Spot, knots[0].value)
	if knots[0].years <= sameTime && knots[0].value != spot {
		return refuse(knots[0].path, "is today, so its price must be market.spot, %s, not %s", number(spot), number(knots[0].value))
	}
	carry := forwardCurve(knots, spot, given.ForwardInterpolation == stepwise)
	m.holdings = []holding{{units: 1, spot: spot, carry: carry, quoted: true}}
	m.warnings = append(m.warnings, endsEarly(path, knots, maturity, "its last price")...)
	return nil
}

// readBasket leaves out the assets of weight zero.
func (m *market) readBasket(r Request, maturity moment) error {
	if name := firstGiven(r.Market, "spot", "yield", "yield_curve", "dividends", "forward_curve", "forward_interpolation"); name != "" {
		return refuse("market."+name, "cannot go with a basket, whose spots and yields are in model.assets; its market has only rate or rate_curve")
	}
	for i, asset := range r.Model.Assets {
		carry, err := m.readRates(indexed("model.assets", i)+".yield", &asset.Yield, nil, dayCount{}, maturity)
		if err != nil {
			return err
		}
		if held(asset) {
			m.holdings = append(m.holdings, holding{units: asset.Weight, spot: asset.Spot, carry: carry})
		}
	}
	if len(m.holdings) == 0 {
		return refuse("model.assets", "must hold at least one asset whose weight is not 0")
	}
	return nil
}

func held(asset Asset) bool { return math.Abs(asset.Weight) > 1e-30 }

// grossSpot is the spot, or for a basket Σ |weight| × spot.
func (m *market) grossSpot() float64 {
	gross := 0.0
	for _, h := range m.holdings {
		gross += math.Abs(h.units) * h.spot
	}
	return gross
}

func (m *market) hasShortHolding() bool {
	return slices.ContainsFunc(m.holdings, func(h holding) bool { return h.units < 0 })
}

func (m *market) discount(years float64, by shift) float64 {
	return math.Exp(-m.interest.at(years) - by.rate*years)
}
