package models

import (
	"cmp"
	"math"

	"github.com/asianmc/asianmc/core"
)

// A Transition draws X(t + dt) exactly, given X(t) = x, with mean x. It should take as much as it
// can of its randomness from the standard normal z, which may be a Sobol point, and the rest from
// r. It is called from many goroutines at once.
type Transition func(x, t, dt, z float64, r *core.Stream) float64

// NewExact returns the Markov process with the given transition, started at 1.
func NewExact(next Transition) (core.Process, error) {
	if next == nil {
		return nil, refuse("transition", "must be a function, but is nil")
	}
	return custom{core.Exact, next}, nil
}

// A Coefficient is b(t, x) in dX = b(t, X) dW. It must accept any x, since a scheme can step below
// 0, and is called from many goroutines at once.
type Coefficient func(t, x float64) float64

// NewDiffusion returns dX = b(t, X) dW, started at 1, under [core.Milstein] or [core.Euler].
// Milstein takes the slope of b from a central difference, so b should be smooth in x.
func NewDiffusion(b Coefficient, scheme core.Scheme) (core.Process, error) {
	var missing error
	if b == nil {
		missing = refuse("coefficient", "must be a function, but is nil")
	}
	if err := cmp.Or(missing, schemeAmong(scheme, core.Milstein, core.Euler)); err != nil {
		return nil, err
	}
	if scheme == core.Euler {
		return custom{scheme, b.euler}, nil
	}
	return custom{scheme, b.milstein}, nil
}

func (b Coefficient) euler(x, t, dt, z float64, _ *core.Stream) float64 {
	return x + b(t, x)*math.Sqrt(dt)*z
}

// milstein differences b over a hundredth of the step's own deviation. That shrinks with the step,
// so the scheme keeps its order, and it needs no division.
func (b Coefficient) milstein(x, t, dt, z float64, _ *core.Stream) float64 {
	const reach = 0.01
	root := math.Sqrt(dt)
	move := b(t, x) * root
	rise := b(t, x+reach*move) - b(t, x-reach*move)
	return x + move*z + rise*root/(4*reach)*(z*z-1)
}

type custom struct {
	scheme core.Scheme
	next   Transition
}

func (m custom) Traits() core.Traits { return priceTraits(m.scheme) }

func (m custom) Prepare(times []float64) core.Stepper {
	return customSteps{m.next, append([]float64(nil), times...)}
}

type customSteps struct {
	next  Transition
	times []float64
}

func (s customSteps) Advance(b *core.Block) {
	state := b.State[:b.Paths]
	for step, t := range rows(b, s.times) {
		dt := s.times[b.From+step+1] - t
		for p, z := range b.Normals[step*b.Paths:][:b.Paths] {
			state[p] = s.next(state[p], t, dt, z, b.Rand)
		}
		copy(b.Out[step*b.Paths:], state)
	}
}
