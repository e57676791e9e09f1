package core

import (
	"fmt"
	"math"
)

// mlmc is the paper's multilevel estimator, of Theorem 3.3: one replication takes n_l samples of
// each level, with n_l = ⌊1 + 30m·√(μ_l/c_l) / Σ √(μ_k·c_k)⌋ and μ_l the level's variance in a pilot.
//
// c_l = |J_l| + 1 counts the level's dates and today. The paper's formula has |J_l|, but its tables
// do not: they show about 22m prices a replication, as this gives, rather than 31m.
type mlmc struct{ plan *Plan }

const (
	mlmcCostPerDate = 30
	mlmcPilotPaths  = 10_000
	// A level's pilot costs at most mlmcPilotCost. Below mlmcFewestPaths its variance is extrapolated.
	mlmcPilotCost   = 1024 * mlmcPilotPaths / 2
	mlmcFewestPaths = 100
)

func newMLMC(p *Plan) (estimator, error) {
	if scheme := p.main().traits.Scheme; scheme.Discretised() {
		return nil, fmt.Errorf("%w: mlmc needs exact simulation, not the %s scheme", ErrUnfit, scheme)
	}
	return mlmc{p}, nil
}

// pilotPaths returns 0 for a level too dear to pilot.
func (e mlmc) pilotPaths(level int) int {
	paths := int(min(mlmcPilotPaths, mlmcPilotCost/e.plan.main().steps(level)))
	if paths < mlmcFewestPaths {
		return 0
	}
	return paths
}

func (e mlmc) pilotCost() float64 {
	t, cost := e.plan.main(), 0.0
	for level := range t.sets.Top() + 1 {
		cost += float64(e.pilotPaths(level)) * t.steps(level)
	}
	return cost
}

func (e mlmc) pilot(w *Worker) *design {
	t := e.plan.main()
	d := &design{Variances: make([]float64, t.sets.Top()+1)}
	// Variance × 4^level is about constant, which stands in where a pilot saw or would see nothing.
	typical := 0.0
	for level := range d.Variances {
		if paths := e.pilotPaths(level); paths > 0 {
			m := w.measure(sampling{grid: t.grid(levelKey(level, 0))}, controlledPayoff{payoff: t.Payoffs[0]}, paths)
			if d.Variances[level] = m.Variance(); m.Variance() > 0 {
				typical = math.Ldexp(m.Variance(), 2*level)
			}
		}
	}
	shape, sum := make([]float64, len(d.Variances)), 0.0
	for level := range shape {
		if d.Variances[level] == 0 && (level == 0 || t.steps(level) > t.steps(level-1)) {
			d.Variances[level] = math.Ldexp(typical, -2*level)
		}
		if shape[level] = d.Variances[level]; typical == 0 {
			shape[level] = math.Ldexp(1, -2*level)
		}
		sum += math.Sqrt(shape[level] * (t.steps(level) + 1))
	}
	for level, variance := range shape {
		share := math.Sqrt(variance/(t.steps(level)+1)) / sum
		d.Counts = append(d.Counts, int(1+mlmcCostPerDate*float64(t.sets.Guide.Len())*share+1e-9))
	}
	return d
}

func (e mlmc) chunkSizes(d *design) chunkSizes {
	t := e.plan.main()
	if d == nil {
		return growingChunks((mlmcCostPerDate+2)*float64(t.sets.Guide.Len()), 1)
	}
	cost := 0.0
	for level, count := range d.Counts {
		cost += float64(count) * t.steps(level)
	}
	return growingChunks(max(cost, 1), 1)
}

func (e mlmc) sample(w *Worker) {
	for level, count := range w.chunk.Design.Counts {
		count *= int(w.chunk.Replications)
		w.sampleLevel(levelKey(level, 0), count, float64(count), untreated)
	}
}

func (e mlmc) statistics(r *Run) sampleStatistics {
	var stat sampleStatistics
	for l, level := range r.levels {
		variance := level.Variance()
		if level.N < 2 && l < len(r.design.Variances) {
			variance = r.design.Variances[l]
		}
		variance /= max(level.N, 1)
		stat.mean += level.Mean
		stat.variance += variance
		stat.uncertainty += variance * variance * level.VarianceUncertainty()
		stat.degrees += level.N - 1
	}
	if stat.uncertainty > 0 {
		stat.uncertainty = stat.uncertainty / stat.variance / stat.variance
	}
	return stat
}
