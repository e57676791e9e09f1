package core

import (
	"cmp"
	"math"
)

// auto is a multilevel estimator that a pilot tunes. Each chunk is an independent copy of it: one
// randomisation of Sobol points on the first level, and fewer pseudo-random samples on each level
// below. The deep levels are drawn at random, so the cost does not grow with the number of dates.
// The error bar comes from the scatter of the chunks.
type auto struct{ plan *Plan }

func newAuto(p *Plan) (estimator, error) { return auto{p}, nil }

// fewestCopies is the least number of chunks on whose standard error a run stops.
// With fewer than fewestScattered, their scatter alone is not believed.
const fewestCopies, fewestScattered = 32, 8

func (e auto) chunkSizes(d *design) chunkSizes {
	if d == nil {
		return chunkSizes{e.plan.main().steps(e.plan.main().referenceLevel()), 1, 1, fewestBatches}
	}
	points := int64(max(d.Points, 1))
	return chunkSizes{d.cost(e.plan.main()), points, points, fewestBatches}
}

// tailLevel returns the first of the levels that are drawn at random.
func (d *design) tailLevel() int { return d.First + len(d.Rates) + 1 }

func (d *design) lastLevel(t *prepared) int {
	if d.Last > 0 {
		return d.Last
	}
	return t.lastLevel()
}

// count returns how many samples of a level a chunk of n points takes, rounding up.
func count(rate float64, n int) int { return int(math.Ceil(rate*float64(n) - 1e-6)) }

// cost returns the expected cost of a replication.
func (d *design) cost(t *prepared) float64 {
	cost, points := t.steps(d.First), max(d.Points, 1)
	for i, rate := range d.Rates {
		cost += float64(max(count(rate, points), 1)) / float64(points) * t.steps(d.First+1+i) * copies(d.Antithetic)
	}
	ratio := levelRatio(t.traits.Scheme)
	rate := d.Tail * (1 - ratio)
	for level := d.tailLevel(); level <= min(d.lastLevel(t), deepestLevel); level++ {
		cost += rate * t.steps(level) * copies(d.Antithetic)
		rate *= ratio
	}
	return cost
}

func (e auto) sample(w *Worker) {
	t, d, n := e.plan.main(), w.chunk.Design, int(w.chunk.Replications)
	// The counts come first, since sampling reseeds the stream.
	stream, ratio := w.countStream(), levelRatio(t.traits.Scheme)
	expected := d.Tail * float64(n)
	tail := geometricCounts(stream, int(expected+stream.Uniform()), ratio, d.lastLevel(t)-d.tailLevel())

	w.sampleLevel(levelKey(d.First, d.First), n, float64(n), d.treat)
	for i, rate := range d.Rates {
		samples := max(count(rate, n), 1)
		w.sampleLevel(levelKey(d.First+1+i, d.First), samples, float64(samples), d.treat)
	}
	for i, samples := range tail {
		w.sampleLevel(levelKey(d.tailLevel()+i, d.First), samples, expected*(1-ratio), d.treat)
		expected *= ratio
	}
}

// treat applies the design to a grid. Each level's control has its own known mean, so a level whose
// gate cannot be had falls back on the martingale control by itself.
func (d *design) treat(g *grid, payoffs []controlledPayoff) (sampling, []controlledPayoff) {
	t := g.problem
	paths := sampling{grid: g, sobol: d.Sobol && !g.paired, antithetic: d.Antithetic && g.paired && g.whole != nil}
	if g.level >= d.Gated || g.gate() == nil {
		if d.Hedges != nil && t.hedgeable() {
			paths.hedge = t.hedge(d.Variance)
		}
		for k, payoff := range t.Payoffs {
			payoffs = append(payoffs, martingaleControlled(g, payoff, forPayoff(d.Betas, k), forPayoff(d.Parity, k)))
			if paths.hedge != nil {
				payoffs[k].delta = forPayoff(d.Hedges, k)
			}
		}
		return paths, payoffs
	}
	thresholds := t.gating().thresholds
	for k, payoff := range t.Payoffs {
		payoffs = append(payoffs, controlledPayoff{payoff: payoff, gated: true, threshold: thresholds[k], softness: t.gating().softness, known: g.gate().means[k]})
	}
	paths.logSum = true
	if law := g.gate().normal; d.Width > 0 && law != nil {
		paths.focus = newFocus(law, thresholds[0], d.Width)
	}
	return paths, payoffs
}

func (e auto) statistics(r *Run) sampleStatistics {
	t, d, copies := e.plan.main(), r.design, r.outputs[0]
	stat := sampleStatistics{
		mean: copies.Mean, variance: copies.Variance(), degrees: copies.Batches - 1,
		solved: d.Solved, early: copies.Batches < fewestCopies,
	}
	if copies.Batches < fewestScattered {
		// A few copies can agree by chance. The samples' own scatter, which ignores what Sobol
		// points gain, is safer until there are more.
		var independent float64
		for _, level := range r.levels {
			independent += level.Variance() / max(level.N, 1)
		}
		stat.variance = max(stat.variance, independent)
	}
	if stat.variance > 0 {
		// Sobol points hide the first level's share of the variance: it is what the others leave.
		var corrections, shares float64
		for _, level := range r.levels[min(d.First+1, len(r.levels)):] {
			if level.N >= 2 {
				share := level.Variance() / level.N / stat.variance
				corrections += share * share * level.VarianceUncertainty()
				shares += share
			}
		}
		first := max(1-shares, 0)
		stat.uncertainty = corrections/max(shares*shares, 1) + first*first*r.levels[min(d.First, len(r.levels)-1)].VarianceUncertainty()
		// The sample variance runs low in two ways: a skewed sample that lacks its rare large values
		// errs most when it scatters least, and a target stops the run when the variance dips.
		allowance := 2 * min(stat.uncertainty, worryingUncertainty)
		if e.plan.job.Stop.StdError > 0 {
			allowance += 2 / max(stat.degrees, fewestCopies)
		}
		stat.variance *= 1 + allowance
	}
	// The geometric control's mean is computed, not known.
	accuracy := d.Accuracy * t.scale()
	if stat.variance > 0 || d.Solved {
		stat.variance += accuracy * accuracy
	}
	if t.traits.Scheme.Truncated() {
		// The run's corrections are deeper and noisier than the pilot's, whose figure stands
		// unless they speak against it.
		weak := d.WeakError
		if size, stdError := fitWeakError(r.levels[min(d.First+1, len(r.levels)):]); size > 0 {
			weak = max(size-2*stdError, min(cmp.Or(weak, math.Inf(1)), size+stdError))
		}
		if d.Gated > 0 {
			// Only the remainder is biased. If none of it showed, it is within the error bar.
			weak = cmp.Or(weak, max(stat.stdError(), accuracy))
		}
		stat.bias = t.bias(weak, d.Last)
	}
	return stat
}

func (d *design) choice(r *Run) *Choice {
	c := &Choice{FirstLevel: d.First, Control: "martingale", Sobol: d.Sobol, Antithetic: d.Antithetic, Focused: d.Width > 0, Randomisations: r.chunks}
	if d.First < len(r.levels) {
		c.FirstDates = r.levels[d.First].Steps
	}
	switch {
	case d.Gated > 0:
		c.Control = "geometric"
	case d.Hedges != nil:
		c.Control = "hedge"
	case d.Parity[0]:
		c.Control = "parity"
	}
	return c
}
