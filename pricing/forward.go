package pricing

import (
	"math"
	"sort"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/approx"
)

// A shift moves the market for a finite difference.
type shift struct {
	// spot is relative, and moves the part of the spot that no dividend is set aside for.
	spot float64
	// sigma and rate are added to every volatility and every zero rate.
	sigma, rate float64
}

// A forward writes the value of a holding as growth(t) × (risky × X(t) + escrow(t)), where X is the
// martingale that a process simulates. That is the escrowed dividend model: the cash still to be
// paid by maturity is set aside, and only the rest of the spot is volatile.
type forward struct {
	market  *market
	holding holding
	by      shift
	risky   float64
	// escrow[i] is today's value of dividend i and those after it.
	escrow []float64
}

func (m *market) forward(h holding, by shift) forward {
	f := forward{market: m, holding: h, by: by, escrow: make([]float64, len(m.dividends)+1)}
	for i := len(m.dividends) - 1; i >= 0; i-- {
		f.escrow[i] = f.escrow[i+1] + m.dividends[i].value*math.Exp(-f.logGrowth(m.dividends[i].years))
	}
	f.risky = h.units * (h.spot - f.escrow[0]) * (1 + by.spot)
	return f
}

func (f forward) logGrowth(t float64) float64 {
	if f.holding.quoted {
		return f.holding.carry.at(t)
	}
	return f.market.interest.at(t) + f.by.rate*t - f.holding.carry.at(t)
}

func (f forward) escrowAt(t float64) float64 {
	dividends := f.market.dividends
	return f.escrow[sort.Search(len(dividends), func(i int) bool { return t <= dividends[i].years-sameTime })]
}

// An exposure is a linear in money: Σ weight × X over the legs, plus amounts that need no path.
type exposure struct {
	// legs has the spans of each holding, on the same dates.
	legs [][]core.Span
	// expected is the mean of the legs, and today the part of today's fixing that moves with them.
	expected, today float64
	// fixed does not move with the spot.
	fixed float64
}

func (e exposure) mean() float64 { return e.expected + e.today + e.fixed }

func (m *market) expose(l linear, by shift) exposure {
	e := exposure{fixed: l.known}
	for _, h := range m.holdings {
		f := m.forward(h, by)
		e.today += l.today * f.risky
		e.fixed += l.today * f.escrow[0]
		leg := make([]core.Span, 0, len(l.future))
		for _, span := range l.future {
			for span.Count > 0 {
				var piece core.Span
				piece, span = m.cut(span)
				piece = f.grow(piece)
				total := approx.Total(piece)
				e.expected += total * f.risky
				e.fixed += total * f.escrowAt(piece.First)
				piece.Weight *= f.risky
				leg = append(leg, piece)
			}
		}
		e.legs = append(e.legs, leg)
	}
	return e
}

// cut splits even dates at the first break among them.
func (m *market) cut(span core.Span) (head, rest core.Span) {
	head, rest = span, span
	if next := sort.SearchFloat64s(m.breaks, span.First); span.Count > 1 && next < len(m.breaks) {
		head.Count = sort.Search(span.Count, func(i int) bool { return dateOf(span, i) > m.breaks[next] })
	}
	rest.First, rest.Count = dateOf(span, head.Count), span.Count-head.Count
	return head, rest
}

func dateOf(span core.Span, i int) float64 { return span.First + float64(float64(i)*span.Step) }

// grow multiplies the weights of dates with no break among them by the forward's growth.
func (f forward) grow(span core.Span) core.Span {
	first := f.logGrowth(span.First)
	span.Weight *= math.Exp(first)
	if span.Count > 1 {
		span.Growth = (f.logGrowth(dateOf(span, span.Count-1)) - first) / float64(span.Count-1)
	}
	// Less growth than this is lost to rounding, and could be subnormal.
	if math.Abs(span.Growth) < 1e-30 {
		span.Growth = 0
	}
	return span
}
