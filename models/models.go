// Package models holds the price processes. Each implements [core.Process]: it simulates
// X = forward / today's forward, a martingale with X(0) = 1, so rates and yields never enter.
// Times are in years and parameters are annual decimals. Every constructor refuses bad
// parameters with a [*ParameterError].
//
// [NewExact] and [NewDiffusion] turn a function of your own into a process.
package models

import (
	"math"

	"github.com/asianmc/asianmc/core"
)

// logTraits describes an exact process of one asset and one factor, whose state is log X.
func logTraits() core.Traits {
	return core.Traits{Scheme: core.Exact, Assets: 1, Factors: 1, Start: []float64{0}, Logs: true}
}

// priceTraits describes a process of one asset and one factor, whose state is X.
func priceTraits(scheme core.Scheme) core.Traits {
	return core.Traits{Scheme: scheme, Assets: 1, Factors: 1, Start: []float64{1}}
}

// scaledSteps returns rate × the length of each step.
func scaledSteps(times []float64, rate float64) []float64 {
	steps := make([]float64, max(len(times)-1, 0))
	for i := range steps {
		steps[i] = rate * (times[i+1] - times[i])
	}
	return steps
}

// deviations returns sigma × the square root of the length of each step.
func deviations(times []float64, sigma float64) []float64 {
	steps := scaledSteps(times, 1)
	for i, dt := range steps {
		steps[i] = sigma * math.Sqrt(dt)
	}
	return steps
}

// cells returns the number of pairs of a step and a path in a block.
func cells(b *core.Block) int { return (b.To - b.From) * b.Paths }

// rows returns the part of a per-step table that a block covers.
func rows(b *core.Block, table []float64) []float64 { return table[b.From:b.To] }
