package core

import (
	"fmt"
	"math"

	"github.com/asianmc/asianmc/internal/num/stats"
)

// A sampleStatistics is an estimator's price with the evidence behind its error bar.
type sampleStatistics struct {
	mean, variance float64
	// degrees is the degrees of freedom of the variance if the samples were normal.
	degrees float64
	// uncertainty is the relative variance of the variance, which heavy tails raise.
	uncertainty float64
	// Of samples, hits were not zero.
	samples, hits float64
	// jumps is about how many of them should have jumped, or +Inf if jumps are not rare.
	jumps float64
	// precise is true if a control leaves an error that is tiny beside the price.
	precise bool
	// solved is true if sampling has nothing left to find.
	solved bool
	// early is true while the estimator wants more chunks whatever they show.
	early bool
	bias  *Bias
}

const (
	// With fewer hits than fewHits, the sample variance is not believed as it stands.
	fewHits = 30
	// A run stops on its standard error once it has convincingHits and at most convincingUncertainty,
	// or, failing that, once it has looked as long as patience.
	convincingHits        = 200
	convincingUncertainty = 1.0 / 8
	patience              = 2e7
	// A precise run that has passed its target by spareAccuracy has only shortPatience.
	spareAccuracy, shortPatience = 100, 1e6
	// worryingUncertainty means that about four samples carry the variance.
	worryingUncertainty = 0.25
	fewJumps            = 10
)

func (r sampleStatistics) stdError() float64 { return math.Sqrt(r.variance) }

func (r sampleStatistics) convincing(cost, target float64) bool {
	evident := r.hits >= convincingHits && r.uncertainty <= convincingUncertainty
	ample := r.precise && r.stdError() <= target/spareAccuracy && cost >= shortPatience
	return !r.early && (r.solved || (evident || ample) && r.jumps >= fewHits || cost >= patience && r.degrees >= 8)
}

// statistics returns those of the estimator, widened where the samples cannot vouch for it.
func (r *Run) statistics() sampleStatistics {
	stat := r.plan.estimator.statistics(r)
	for _, level := range r.levels {
		stat.samples += level.N
		stat.hits += level.Nonzero
	}
	// Every draw of a short RMLMC run may land beyond the last level.
	stat.samples = max(stat.samples, 1)
	scale := r.plan.main().scale()
	if !stat.solved && (stat.hits < fewHits || stat.variance == 0) {
		// Allow for one more hit like those seen, and for a large one not seen yet.
		unseen := 0.1 * scale / stat.samples / (1 + min(stat.hits, fewHits))
		if stat.degrees < 1 {
			unseen = scale
		}
		stat.variance += stat.variance/max(stat.hits, 1) + unseen*unseen
	}
	// Rounding bounds what any number of samples can show.
	stat.variance = max(stat.variance, 1e-28*scale*scale)
	stat.jumps = stat.samples / r.plan.main().unseen().kurtosis
	stat.precise = r.design != nil && r.design.Gated > 0 && stat.stdError() <= 1e-3*math.Abs(stat.mean)
	return stat
}

// Estimate returns what the merged chunks show. Before the first, Replications is 0 and so is the rest.
func (r *Run) Estimate() Estimate {
	e := Estimate{
		Replications: r.replications, Cost: r.cost + r.countedPilot(), PilotCost: r.pilotCost,
		StoppedBy: r.stopped, Outputs: make([]Value, len(r.outputs)-1),
	}
	if r.chunks == 0 {
		return e
	}
	stat := r.statistics()
	degrees := stat.degrees
	if stat.uncertainty > 0 {
		// Satterthwaite: a variance of relative variance d has 2/d degrees of freedom.
		degrees = min(degrees, max(2/stat.uncertainty, 4))
	}
	e.Value, e.Bias, e.Warnings = newValue(stat.mean, stat.variance, degrees), stat.bias, r.warnings(stat)
	for i, output := range r.outputs[1:] {
		variance := output.Variance()
		if output.Batches < 2 {
			variance = output.Mean * output.Mean
		}
		e.Outputs[i] = newValue(output.Mean, max(variance, r.outputFloor(i, stat)), output.Batches-1)
	}
	for _, l := range r.levels {
		if l.N > 0 {
			e.Levels = append(e.Levels, Level{
				int64(l.Level), int64(l.Steps), int64(l.N), l.Mean, l.Variance(), l.Kurtosis(), l.Cost, l.Fine.Mean, l.Fine.Variance(),
			})
		}
	}
	if r.plan.job.Method == Auto {
		e.Choice = r.design.choice(r)
	}
	return e
}

// outputFloor gives an output that never varied the error of one unseen hit, or of rounding.
func (r *Run) outputFloor(i int, stat sampleStatistics) float64 {
	largest := 0.0
	for _, c := range r.plan.job.Outputs[i] {
		largest = max(largest, math.Abs(c))
	}
	floor := largest * r.plan.main().scale()
	if r.outputs[i+1].Variance() == 0 && !stat.solved {
		floor *= 0.1 / stat.samples
	} else {
		floor *= 1e-14
	}
	return floor * floor
}

func newValue(mean, variance, degrees float64) Value {
	return Value{mean, math.Sqrt(variance), stats.Student975(degrees) * math.Sqrt(variance)}
}

func (r *Run) warnings(stat sampleStatistics) []string {
	var warnings []string
	add := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	switch {
	case stat.solved:
	case stat.degrees < 8:
		add("There are too few replications (%d) for a reliable standard error.", r.replications)
	case stat.precise && stat.hits < fewHits:
	case stat.jumps < fewJumps:
		add("Jumps are so rare that %.0f samples hold few or none, so the standard error may be too small.", stat.samples)
	case stat.samples < r.plan.main().unseen().secondMoment && r.plan.job.Method != Auto:
		add("The price has so heavy a tail that %.0f samples miss much of it, so both the estimate and its "+
			"standard error may be far too small. The auto method does not depend on that tail.", stat.samples)
	case stat.hits < fewHits && r.plan.job.Method == Auto:
		add("Only %.0f of %.0f samples paid off beyond what the control variate explains, so the standard error "+
			"is a cautious guess rather than a measurement.", stat.hits, stat.samples)
	case stat.hits < fewHits:
		add("Only %.0f of %.0f samples paid off, so the standard error is a cautious guess rather than a measurement.",
			stat.hits, stat.samples)
	case stat.uncertainty > worryingUncertainty:
		add("The kurtosis is extreme (about %.2g): a handful of samples carry most of the variance, "+
			"so the standard error may be too small.", stat.uncertainty*stat.samples)
	}
	if target := r.plan.job.Stop.StdError; r.Done() && target > 0 && stat.stdError() > target {
		add("The run ended (%s) at a standard error of %.2g, short of the target %.2g.", r.stopped, stat.stdError(), target)
	}
	if b := stat.bias; b != nil && (r.plan.job.Method == Plain || b.Size > stat.stdError()/2) {
		add("The %s scheme with steps of at most %.3g years is biased, by roughly %.2g. The interval does not include that.",
			r.plan.main().traits.Scheme, b.Step, b.Size)
	}
	return warnings
}
