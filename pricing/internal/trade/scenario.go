package trade

import (
	"math"
	"sync"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/approx"
	"github.com/asianmc/asianmc/pricing/internal/contract"
	"github.com/asianmc/asianmc/pricing/internal/market"
	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// A Shift moves the market and the model, for a finite difference.
type Shift struct {
	// Spot is relative, and moves the part of the spot that no dividend is set aside for.
	Spot float64
	// Sigma and Rate are added to every one of the model's sigmas and to every zero rate.
	Sigma, Rate float64
}

// Times returns a multiple of the shift.
func (s Shift) Times(factor float64) Shift {
	s.Spot, s.Sigma, s.Rate = factor*s.Spot, factor*s.Sigma, factor*s.Rate
	return s
}

func (s Shift) market() market.Shift { return market.Shift{Spot: s.Spot, Rate: s.Rate} }

// A Scenario is a trade under one shift.
type Scenario struct {
	Exposure
	Process  core.Process
	Discount float64
}

// Mean returns a scenario without a process, which is enough where the price is exact.
func (t *Trade) Mean(by Shift) *Scenario {
	return &Scenario{
		Exposure: expose(t.Contract.Underlying, t.Market, by.market()),
		Discount: t.Market.Discount(t.Contract.Payment.Years, by.market()),
	}
}

// Scenario returns the trade under a shift. It fails if the model does not allow the shifted sigmas.
func (t *Trade) Scenario(by Shift) (*Scenario, error) {
	s := *t.Base
	if by.market() != (market.Shift{}) {
		s = *t.Mean(by)
	}
	if s.Process = t.Model.Process; by.Sigma == 0 && !t.Model.Local {
		return &s, nil
	}
	in := t.Model.Inputs(t.forwardForMaturity(by))
	for i := range in.Sigmas {
		in.Sigmas[i] += by.Sigma
	}
	var err error
	s.Process, err = t.Model.NewProcess(in)
	return &s, err
}

// An Exposure is a [contract.Linear] in money: Σ weight × X over the legs, plus amounts that need
// no path.
type Exposure struct {
	// Legs has the spans of each holding, on the same dates.
	Legs [][]core.Span
	// Expected is the mean of the legs, and Today the part of today's fixing that moves with them.
	Expected, Today float64
	// Fixed does not move with the spot.
	Fixed float64
	// Schedules returns the legs as core takes them. They are built once.
	Schedules func() ([]*core.Schedule, error)
}

func expose(l contract.Linear, m *market.Market, by market.Shift) Exposure {
	e := Exposure{Fixed: l.Known}
	for i := range m.Holdings {
		f := m.Forward(i, by)
		e.Today += l.Today * f.Risky
		e.Fixed += l.Today * f.Escrow(0)
		leg := make([]core.Span, 0, len(l.Future))
		for _, span := range l.Future {
			for span.Count > 0 {
				var piece core.Span
				piece, span = m.Cut(span)
				piece = f.Grow(piece)
				total := approx.Total(piece)
				e.Expected += total * f.Risky
				e.Fixed += total * f.Escrow(piece.First)
				piece.Weight *= f.Risky
				leg = append(leg, piece)
			}
		}
		e.Legs = append(e.Legs, leg)
	}
	legs := e.Legs
	e.Schedules = sync.OnceValues(func() ([]*core.Schedule, error) { return newSchedules(legs) })
	return e
}

func newSchedules(legs [][]core.Span) ([]*core.Schedule, error) {
	schedules := make([]*core.Schedule, len(legs))
	for i, spans := range legs {
		var err error
		if schedules[i], err = core.NewSchedule(spans); err != nil {
			return nil, schema.Refuse("option", "cannot be simulated: %v", err)
		}
	}
	return schedules, nil
}

// Mean returns the expected value of the whole.
func (e Exposure) Mean() float64 { return e.Expected + e.Today + e.Fixed }

// Size is Σ |weight| over the legs.
func (e Exposure) Size() float64 {
	size := 0.0
	for _, leg := range e.Legs {
		for _, span := range leg {
			size += math.Abs(approx.Total(span))
		}
	}
	return size
}

// Deviation returns about the standard deviation of the legs for each unit of volatility.
func (e Exposure) Deviation() float64 {
	total := 0.0
	for _, leg := range e.Legs {
		total += approx.Lump(leg).Deviation()
	}
	return total
}
