package models

import (
	"cmp"
	"math"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/vec"
)

// NewHeston returns Heston's (1993) model: dX = √v·X dW and dv = kappa·(theta − v) dt + xi·√v dB
// from v(0) = v0, where W and B have correlation rho.
//
// The scheme is the full-truncation Euler scheme of Lord, Koekkoek and van Dijk (2010), applied to
// log X so that X stays a positive martingale.
func NewHeston(v0, kappa, theta, xi, rho float64) (core.Process, error) {
	if err := cmp.Or(
		nonNegative("v0", v0), nonNegative("kappa", kappa), nonNegative("theta", theta),
		nonNegative("xi", xi), within("rho", rho, -1, 1),
	); err != nil {
		return nil, err
	}
	return heston{v0, vec.Heston{Kappa: kappa, Theta: theta, Along: xi * rho, Across: xi * math.Sqrt(1-rho*rho)}}, nil
}

type heston struct {
	v0       float64
	variance vec.Heston
}

// Traits puts the price's own Brownian motion first.
func (m heston) Traits() core.Traits {
	return core.Traits{Scheme: core.Euler, Assets: 1, Factors: 2, Start: []float64{0, m.v0}, Logs: true}
}

func (m heston) Prepare(times []float64) core.Stepper {
	return &hestonSteps{m.variance, scaledSteps(times, 1)}
}

type hestonSteps struct {
	variance vec.Heston
	dt       []float64
}

func (s *hestonSteps) Advance(b *core.Block) {
	vec.HestonSteps(b.Out, b.State[:b.Paths], b.State[b.Paths:2*b.Paths], b.Normals, rows(b, s.dt), s.variance)
}
