package core

import "math"

// Shards that the first release stored under Auto still merge, to the result that it gave. Their
// tallies hold no evidence, so their error bars come from the levels.

// FromFirstRelease reports whether t is the pilot of an Auto run that the first release stored. Its
// finite differences had the stencils that the paper's estimators still use.
func (t Tally) FromFirstRelease() bool {
	return t.Pilot && t.Design != nil && t.Design.Points > 0 && t.Design.Version == 0
}

func (e auto) releasedPrice(r *Run) sampleStatistics {
	d, copies := r.design, r.outputs[0]
	stat := sampleStatistics{mean: copies.Mean, variance: copies.Variance(), degrees: copies.Batches - 1}
	var independent, corrections, shares float64
	for l, level := range r.levels {
		variance := level.Variance() / max(level.N, 1)
		if independent += variance; l > d.First && variance > 0 {
			corrections, shares = corrections+variance*variance*level.VarianceUncertainty(), shares+variance
		}
	}
	if copies.Batches < fewestScattered {
		stat.variance = max(stat.variance, independent)
	}
	if stat.variance > 0 {
		first, whole := max(1-shares/stat.variance, 0), max(shares, stat.variance)
		stat.uncertainty = corrections/whole/whole + first*first*r.levels[min(d.First, len(r.levels)-1)].VarianceUncertainty()
		stat.variance *= 1 + 2*min(stat.uncertainty, worryingUncertainty)
	}
	if accuracy := d.Accuracy * e.plan.main().scale; stat.variance > 0 || d.Solved {
		stat.variance += accuracy * accuracy
	}
	if d.Solved {
		stat.reducible, stat.samples = stat.variance, math.Inf(1)
		return stat
	}
	return independentSamples{}.judged(r, stat)
}
