package core

import "math"

// What auto's error bar allows for that a run's own samples cannot show.

// unseenSample returns what one sample too rare to have been drawn could add to a figure. independent is
// the variance that the figure would have without Sobol points.
func (d *design) unseenSample(t *prepared, f figure, stat sampleStatistics, independent float64) float64 {
	// The more samples carry the variance, the less likely it is that a far larger one hides.
	one, hits := f.scale*f.farness/stat.samples, max(stat.hits, 1)
	switch {
	case d.Solved:
		return 0
	case stat.degrees < 1 && stat.samples < fewestPoints:
		return f.scale
	case d.Regular && f.difference:
		// A derivative has a large sample only if the probe falls between A's root and that of its fit.
		// The mean of those is a share of the others' scatter that grows with the variance of log X.
		share := betweenRoots * min(t.tails().logSecondMoment, 1)
		hidden := min(unseenHit*f.scale/stat.samples, share*math.Sqrt(independent*stat.samples))
		return max(unseenRegularHit*one/(hits*hits), hidden)
	case d.Regular:
		return unseenRegularHit * one / (hits * hits)
	case !t.traits.Logs && d.Conditioned > 0:
		return d.unseenAtTheStrike(t, stat.samples) * f.gain * t.scale
	case f.difference && !d.Smoothed:
		// Unless a kink is smoothed, a difference's samples say nothing of one that none has reached.
		return unseenKink * one
	case d.Tilted:
		// Few of such widely spread paths come near the strike, and a correction has fewer to do so.
		if d.First < d.lastLevel(t) {
			one /= min(d.rate(t, d.First+1), 1)
		}
		return unseenHit * one / hits
	case t.traits.Scheme.Truncated() && d.Conditioned > 0:
		// Most remainders are small, and count as hits. The large ones, as large as the gap between A and L,
		// come from the few paths whose variance bursts. That gap grows as the square of L's deviation.
		spread := min(d.Deviation/t.size, 1)
		return max(unseenHit/(hits*hits), unseenBurst*spread*spread) * one
	}
	return unseenHit * one / (hits * hits)
}

// unseenAtTheStrike returns what one more sample could add to a price where L is A, as a share of its
// scale. The softness bounds a remainder. A correction beyond the control has a mean only from the paths on
// which A_l and A_(l−1) straddle the strike, and the gap between the two bounds both a sample and that mean.
func (d *design) unseenAtTheStrike(t *prepared, replications float64) float64 {
	unseen := d.Softness / replications
	for level := max(d.Conditioned, d.First+1); level <= min(t.lastLevel(), d.Conditioned+ratedLevels); level++ {
		gap := math.Ldexp(d.Deviation, -level)
		unseen = math.Hypot(unseen, gap*min(1/(d.rate(t, level)*replications), 2*gap/d.Deviation))
	}
	return largestRemainder * unseen / t.size
}

// undrawnLevels allows for the deep levels of which a run has drawn few samples or none. Each has a
// mean that the scatter cannot show, and the pilot's forecast of a sample's size stands for it.
func (d *design) undrawnLevels(t *prepared, replications float64) (variance float64) {
	for i, size := range d.TailSizes {
		expected := replications * d.rate(t, d.tailLevel()+i)
		variance += size * size / ((1 + 4*expected) * (1 + 4*expected))
	}
	return variance
}

// measureDrifting notes the law of A under a process that is no martingale, for [design.unreachedTail].
func (p *autoPilot) measureDrifting(base *grid) {
	sums := p.measure(sampling{grid: base}, excess, p.paths)
	if deviation := math.Sqrt(sums.Variance()); deviation < farthestLog*p.problem.size {
		p.design.SumMean, p.design.SumDeviation = p.problem.meanSum+sums.Mean, deviation
	}
}

// unreachedTail returns the part of the price, as a share of its scale, that a normal A would have well
// beyond the largest of so many samples. It is 0 to speak of, unless the payoff grows exponentially, as
// that on a geometric average does.
func (d *design) unreachedTail(t *prepared, replications float64) (share float64) {
	const step, farthest = 0.5, 36
	for z := math.Sqrt(2*math.Log(replications)) + 0.5; z < farthest && d.SumDeviation > 0; z += step {
		for _, side := range []float64{-z, z} {
			share += step * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * math.Abs(t.payoffAt(0, d.SumMean+side*d.SumDeviation)) / t.scale
		}
	}
	if !(share < mostFarness) {
		return mostFarness
	}
	return share
}

// scouts returns how many paths the pilot draws to stand in for a run of very few replications.
func (p *Plan) scouts(level int) int {
	paths := int(min(scoutPaths, min(p.budget(), mostScouting)/4/p.main().steps(level)))
	if replications := p.job.Stop.Replications; replications == 0 || 2*replications > int64(paths) {
		return 0
	}
	return paths
}

// scout measures every figure on the first level, since a short run may miss all the samples that carry its variance.
func (p *autoPilot) scout(d *design) *design {
	paths := p.plan.scouts(d.First)
	if paths == 0 || d.Solved {
		return d
	}
	chunk, tally := p.chunk, p.tally
	p.chunk = Chunk{Index: -1, Replications: int64(paths)}
	p.tally = Tally{Values: make([]float64, p.plan.payoffs), Evidence: make([]evidence, len(p.plan.figures.all))}
	p.sampleLevel(levelKey(d.First, d.First), paths, float64(paths), d.treat)
	for _, e := range p.tally.Evidence {
		d.Scouted = append(d.Scouted, e.First[0]/float64(paths))
	}
	tally.Cost += p.tally.Cost
	p.chunk, p.tally = chunk, tally
	return d
}
