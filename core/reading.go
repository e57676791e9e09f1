package core

import (
	"fmt"
	"math"
)

// A reading is an estimator's price with the evidence behind its error bar.
type reading struct {
	mean, variance float64
	// freedom is the degrees of freedom of the variance if the samples were normal.
	freedom float64
	// doubt is the relative variance of the variance, which heavy tails raise.
	doubt float64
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
	// A run stops on its standard error once it has convincingHits and at most convincingDoubt,
	// or, failing that, once it has looked as long as patience.
	convincingHits  = 200
	convincingDoubt = 1.0 / 8
	patience        = 2e7
	// A precise run that has passed its target by spareAccuracy has only shortPatience.
	spareAccuracy, shortPatience = 100, 1e6
	// worryingDoubt means that about four samples carry the variance.
	worryingDoubt = 0.25
	fewJumps      = 10
)

func (r reading) stdError() float64 { return math.Sqrt(r.variance) }

func (r reading) convincing(cost, target float64) bool {
	evident := r.hits >= convincingHits && r.doubt <= convincingDoubt
	ample := r.precise && r.stdError() <= target/spareAccuracy && cost >= shortPatience
	return !r.early && (r.solved || (evident || ample) && r.jumps >= fewHits || cost >= patience && r.freedom >= 8)
}

// read returns the estimator's reading, widened where the samples cannot vouch for it.
func (r *Run) read() reading {
	read := r.plan.estimator.read(r)
	for _, level := range r.levels {
		read.samples += level.N
		read.hits += level.Nonzero
	}
	// Every draw of a short RMLMC run may land beyond the last level.
	read.samples = max(read.samples, 1)
	scale := r.plan.main().scale()
	if !read.solved && (read.hits < fewHits || read.variance == 0) {
		// Allow for one more hit like those seen, and for a large one not seen yet.
		unseen := 0.1 * scale / read.samples / (1 + min(read.hits, fewHits))
		if read.freedom < 1 {
			unseen = scale
		}
		read.variance += read.variance/max(read.hits, 1) + unseen*unseen
	}
	// Rounding bounds what any number of samples can show.
	read.variance = max(read.variance, 1e-28*scale*scale)
	read.jumps = read.samples / r.plan.main().unseen().kurtosis
	read.precise = r.design != nil && r.design.Gated > 0 && read.stdError() <= 1e-3*math.Abs(read.mean)
	return read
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
	read := r.read()
	freedom := read.freedom
	if read.doubt > 0 {
		// Satterthwaite: a variance of relative variance d has 2/d degrees of freedom.
		freedom = min(freedom, max(2/read.doubt, 4))
	}
	e.Value, e.Bias, e.Warnings = newValue(read.mean, read.variance, freedom), read.bias, r.warnings(read)
	for i, output := range r.outputs[1:] {
		variance := output.variance()
		if output.batches < 2 {
			variance = output.mean * output.mean
		}
		e.Outputs[i] = newValue(output.mean, max(variance, r.outputFloor(i, read)), output.batches-1)
	}
	for _, l := range r.levels {
		if l.N > 0 {
			e.Levels = append(e.Levels, Level{
				int64(l.Level), int64(l.Steps), int64(l.N), l.Mean, l.variance(), l.kurtosis(), l.Cost,
			})
		}
	}
	if r.plan.job.Method == Auto {
		e.Choice = r.design.choice(r)
	}
	return e
}

// outputFloor gives an output that never varied the error of one unseen hit, or of rounding.
func (r *Run) outputFloor(i int, read reading) float64 {
	largest := 0.0
	for _, c := range r.plan.job.Outputs[i] {
		largest = max(largest, math.Abs(c))
	}
	floor := largest * r.plan.main().scale()
	if r.outputs[i+1].scatter == 0 && !read.solved {
		floor *= 0.1 / read.samples
	} else {
		floor *= 1e-14
	}
	return floor * floor
}

func newValue(mean, variance, freedom float64) Value {
	return Value{mean, math.Sqrt(variance), student975(freedom) * math.Sqrt(variance)}
}

// student975 returns the 97.5% point of Student's law: exact for 1 and 2 degrees of freedom, and
// from the expansion in Abramowitz and Stegun 26.7.5 above that.
func student975(freedom float64) float64 {
	const z = 1.959963984540054
	switch {
	case freedom < 2:
		return math.Tan(0.475 * math.Pi)
	case freedom < 3:
		return 0.95 * math.Sqrt(2/(1-0.95*0.95))
	}
	const s = z * z
	const (
		g1 = (s + 1) / 4
		g2 = ((5*s+16)*s + 3) / 96
		g3 = (((3*s+19)*s+17)*s - 15) / 384
		g4 = ((((79*s+776)*s+1482)*s-1920)*s - 945) / 92160
	)
	x := 1 / freedom
	return z * (1 + x*(g1+x*(g2+x*(g3+x*g4))))
}

func (r *Run) warnings(read reading) []string {
	var warnings []string
	add := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	switch {
	case read.solved:
	case read.freedom < 8:
		add("There are too few replications (%d) for a reliable standard error.", r.replications)
	case read.precise && read.hits < fewHits:
	case read.jumps < fewJumps:
		add("Jumps are so rare that %.0f samples hold few or none, so the standard error may be too small.", read.samples)
	case read.samples < r.plan.main().unseen().secondMoment && r.plan.job.Method != Auto:
		add("The price has so heavy a tail that %.0f samples miss much of it, so both the estimate and its "+
			"standard error may be far too small. The auto method does not depend on that tail.", read.samples)
	case read.hits < fewHits && r.plan.job.Method == Auto:
		add("Only %.0f of %.0f samples paid off beyond what the control variate explains, so the standard error "+
			"is a cautious guess rather than a measurement.", read.hits, read.samples)
	case read.hits < fewHits:
		add("Only %.0f of %.0f samples paid off, so the standard error is a cautious guess rather than a measurement.",
			read.hits, read.samples)
	case read.doubt > worryingDoubt:
		add("The kurtosis is extreme (about %.2g): a handful of samples carry most of the variance, "+
			"so the standard error may be too small.", read.doubt*read.samples)
	}
	if target := r.plan.job.Stop.StdError; r.Done() && target > 0 && read.stdError() > target {
		add("The run ended (%s) at a standard error of %.2g, short of the target %.2g.", r.stopped, read.stdError(), target)
	}
	if b := read.bias; b != nil && (r.plan.job.Method == Plain || b.Size > read.stdError()/2) {
		add("The %s scheme with steps of at most %.3g years is biased, by roughly %.2g. The interval does not include that.",
			r.plan.main().traits.Scheme, b.Step, b.Size)
	}
	return warnings
}
