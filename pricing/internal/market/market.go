// Package market reads today's rates, prices and dividends, and gives discount factors and
// forwards, as they stand or shifted. It knows no contract and no model.
package market

import (
	"cmp"
	"math"
	"slices"

	"github.com/asianmc/asianmc/pricing/internal/dates"
	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// A Market is the interest rates, and the holdings that make up the underlying.
type Market struct {
	// interest is −log of the discount factor.
	interest Curve
	Holdings []Holding
	// dividends go ex after today, in order. They are those of a lone holding.
	dividends []Point
	// Breaks are the times after which a forward stops growing at one rate, ascending.
	Breaks []float64
	schema.Remarks
}

// A Holding is a number of units of one asset.
type Holding struct {
	Units, Spot float64
	// Carry is yield × time, or log(forward / spot) if the forwards are Quoted.
	Carry  Curve
	Quoted bool
}

// Read returns the request's market. Its underlying is the given holdings or, if there are none,
// the one asset that the market's own keys describe.
func Read(request schema.Value, holdings []Holding) (*Market, error) {
	given, count := request.Get("market"), dates.Read(request)
	if !given.Get("rate").Given() && !given.Get("rate_curve").Given() {
		return nil, given.Get("rate").Refuse("is missing; give a number %s, such as 0.05 for 5%%, or market.rate_curve", RateRange)
	}
	m := &Market{Holdings: holdings, Remarks: schema.AskAboutPercent(request, Keys())}
	var err error
	switch m.interest, err = readRates(given, "rate", count); {
	case err != nil || holdings != nil:
	case given.Get("forward_curve").Given():
		err = m.readForwards(given, count)
	default:
		err = m.readAsset(given, count)
	}
	return m, err
}

// readRates reads the named flat rate, or the curve that stands for it.
func readRates(given schema.Value, name string, count dates.DayCount) (Curve, error) {
	flat, list := given.Get(name), given.Get(name+"_curve")
	if !list.Given() {
		return FlatCurve(flat.Path, flat.Number()), nil
	}
	points, err := ReadCurve(list, count)
	if err != nil {
		return Curve{}, err
	}
	return ZeroCurve(list.Path, points), nil
}

func (m *Market) readAsset(given schema.Value, count dates.DayCount) error {
	spot := given.Get("spot")
	if !spot.Given() {
		return spot.Refuse("is missing; it must be a number %s", SpotRange)
	}
	carry, err := readRates(given, "yield", count)
	if err != nil {
		return err
	}
	m.Holdings = []Holding{{Units: 1, Spot: spot.Number(), Carry: carry}}
	m.dividends, err = readPoints(given.Get("dividends"), count)
	m.dividends = slices.DeleteFunc(m.dividends, func(d Point) bool { return d.Years <= dates.SameTime })
	return err
}

func (m *Market) readForwards(given schema.Value, count dates.DayCount) error {
	list := given.Get("forward_curve")
	points, err := ReadCurve(list, count)
	if err != nil {
		return err
	}
	first := points[0]
	spot := cmp.Or(given.Get("spot").Number(), first.Value)
	if first.Years <= dates.SameTime && first.Value != spot {
		return schema.Refuse(first.Path, "is today, so its price must be market.spot, %s, not %s", schema.Number(spot), schema.Number(first.Value))
	}
	carry := forwardCurve(list.Path, points, spot, given.Get("forward_interpolation").Text() == stepwise)
	m.Holdings = []Holding{{Units: 1, Spot: spot, Carry: carry, Quoted: true}}
	return nil
}

// Until returns the market as it matters for forwards up to one time and discounting up to
// another. It refuses rates that overflow by then, and warns of curves that end before.
func (m Market) Until(forwards, discounting dates.Time) (*Market, error) {
	m.Remarks = schema.Join(m.Remarks)
	if err := m.checkRates(m.interest, discounting); err != nil {
		return nil, err
	}
	for _, h := range m.Holdings {
		if h.Quoted {
			WarnIfShort(&m.Remarks, h.Carry.path, h.Carry.points, forwards, "its last price")
		} else if err := m.checkRates(h.Carry, forwards); err != nil {
			return nil, err
		}
	}
	m.dividends = slices.DeleteFunc(slices.Clone(m.dividends), func(d Point) bool { return d.Years > forwards.Years+dates.SameTime })
	if asset := m.Holdings[0]; len(m.dividends) > 0 {
		if f := m.Forward(0, Shift{}); f.Risky <= 1e-6*asset.Spot {
			return nil, schema.Refuse("market.dividends", "must be worth less than the spot, %s, but those until maturity are worth %.6g today",
				schema.Number(asset.Spot), f.Escrow(0))
		}
	}
	m.Breaks = slices.Concat(m.interest.times[1:], m.Holdings[0].Carry.times[1:])
	for _, dividend := range m.dividends {
		m.Breaks = append(m.Breaks, dividend.Years-dates.SameTime)
	}
	slices.Sort(m.Breaks)
	return &m, nil
}

// maxExponent bounds rate × time, so that sums of fourth powers of payoffs stay finite.
const maxExponent = 60

func (m *Market) checkRates(rates Curve, horizon dates.Time) error {
	WarnIfShort(&m.Remarks, rates.path, rates.points, horizon, "its last forward rate")
	if exponent := rates.extreme(max(horizon.Years, 0)); math.Abs(exponent) > maxExponent {
		return schema.Refuse(rates.path, "times the years until %s must be within ±%d, not %.4g; if percent was meant, write 5%% as 0.05",
			horizon, maxExponent, exponent)
	}
	return nil
}

// GrossSpot is the spot, or for a basket Σ |units| × spot.
func (m *Market) GrossSpot() float64 {
	gross := 0.0
	for _, h := range m.Holdings {
		gross += math.Abs(h.Units) * h.Spot
	}
	return gross
}

// HasShortHolding reports whether the underlying is a spread.
func (m *Market) HasShortHolding() bool {
	return slices.ContainsFunc(m.Holdings, func(h Holding) bool { return h.Units < 0 })
}

// Discount returns today's value of 1 paid after the given years.
func (m *Market) Discount(years float64, by Shift) float64 {
	return math.Exp(-m.interest.At(years) - by.Rate*years)
}
