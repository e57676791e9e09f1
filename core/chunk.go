package core

import "github.com/asianmc/asianmc/internal/num/stats"

// A Chunk is a numbered piece of a run. Its draws depend only on the seed and its number, so any
// worker gives the same tally for it. It survives encoding/json exactly.
type Chunk struct {
	// Pilot marks the one chunk, run first, that tunes the estimator. Its samples are not reused.
	Pilot        bool    `json:"pilot,omitempty"`
	Index        int     `json:"index"`
	Replications int64   `json:"replications"`
	Design       *design `json:"design,omitempty"`
}

// A Tally is the outcome of a chunk. It survives encoding/json exactly. Only Pilot, Index,
// Replications and Cost are for callers to read.
type Tally struct {
	Pilot        bool    `json:"pilot,omitempty"`
	Index        int     `json:"index"`
	Replications int64   `json:"replications"`
	Cost         float64 `json:"cost"`
	// Levels describe the price's samples; Values hold the chunk's estimate of every payoff.
	Levels []levelTally `json:"levels,omitempty"`
	Values []float64    `json:"values,omitempty"`
	Design *design      `json:"design,omitempty"`
	// Overflow is set, and the rest left out, if the simulation gave NaN or infinity.
	Overflow bool `json:"overflow,omitempty"`
}

type levelTally struct {
	Level int     `json:"level"`
	Steps int     `json:"steps"`
	Cost  float64 `json:"cost"`
	stats.Moments
	// Fine describes f(A_l) alone, if the job asks for that.
	Fine stats.Moments `json:"fine,omitzero"`
}

// A design is what a pilot decided. Each method fills in its own part.
type design struct {
	// Counts holds MLMC's samples a replication, and Variances its pilot's variances, by level.
	Counts    []int     `json:"counts,omitempty"`
	Variances []float64 `json:"variances,omitempty"`

	// Betas weigh the control of each payoff, and Means hold plain-geometric's control means.
	Betas []float64 `json:"betas,omitempty"`
	Means []float64 `json:"means,omitempty"`
	// WeakError is c in: bias ≈ c·2^−level.
	WeakError float64 `json:"weak_error,omitempty"`

	// Auto samples level First once a replication, and Points replications make a chunk.
	First  int  `json:"first,omitempty"`
	Points int  `json:"points,omitempty"`
	Sobol  bool `json:"sobol,omitempty"`
	// Antithetic pairs each path of a correction with its mirror image.
	Antithetic bool `json:"twins,omitempty"`
	// Rates holds the samples a replication of the next levels. Tail is that of all deeper ones
	// together, up to level Last if it is not 0.
	Rates []float64 `json:"rates,omitempty"`
	Tail  float64   `json:"tail,omitempty"`
	Last  int       `json:"last,omitempty"`
	// Levels below Gated use the geometric control, with a focus of this Width unless it is 0.
	Gated int     `json:"gated,omitempty"`
	Width float64 `json:"width,omitempty"`
	// Accuracy is that of the control's mean, as a share of the payoff's scale.
	Accuracy float64 `json:"accuracy,omitempty"`
	// Parity marks the payoffs that are priced through the opposite option.
	Parity []bool `json:"parity,omitempty"`
	// Hedges weigh, for each payoff, the profit of a hedge that assumes a yearly Variance.
	Hedges   []float64 `json:"hedges,omitempty"`
	Variance float64   `json:"variance,omitempty"`
	// Solved is true if the control is the payoff, as it is with one date.
	Solved bool `json:"solved,omitempty"`
}

func (t *Tally) finite() bool {
	sum := total(t.Values)
	if d := t.Design; d != nil {
		sum += total(d.Variances) + total(d.Betas) + total(d.Means) + total(d.Rates) + d.Tail + d.Width + d.WeakError + total(d.Hedges) + d.Accuracy + d.Variance
	}
	for _, level := range t.Levels {
		if !level.Finite() {
			return false
		}
	}
	return stats.Finite(sum)
}
