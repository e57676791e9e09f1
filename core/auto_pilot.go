package core

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/internal/num/stats"
)

const (
	// referenceSteps is enough for a level to behave like the whole average. Euler's
	// scheme and its hedge need more.
	referenceSteps, eulerReferenceSteps = 12, 32
	// pilotPaths is the size of one trial, unless the budget is small or the target, as a part of
	// the payoff's scale, is loose or tight.
	pilotPaths, looseTarget, tightTarget = 512, 5e-5, 1.5e-5
	// The Sobol trial is sobolTrials randomisations of half that many points.
	sobolTrials = 8
	// The pilot goes no deeper than deepestTrial, nor on once it has cost pilotShare of the run.
	deepestTrial = 9
	pilotShare   = 0.04
	// Measuring Euler's bias may go on until it has cost biasPilotShare of the run.
	biasPilotShare = 0.1
	// mostBiasPilot keeps that to a few tenths of a second, since it runs on one core and shows nothing.
	mostBiasPilot = 1 << 24
)

// referenceLevel returns the level on which controls are fitted.
func (t *prepared) referenceLevel() int {
	level, enough := 0, float64(referenceSteps)
	if t.traits.Scheme.Truncated() {
		enough = eulerReferenceSteps
	}
	for level < min(t.lastLevel(), countedLevels) && t.steps(level) < enough {
		level++
	}
	return level
}

// shallowestPilot is the cost of the trials that always run, in trials of the reference level.
const shallowestPilot = 3 + sobolTrials/2 + 6

func (e auto) trialPaths() int {
	t := e.plan.main()
	affordable := e.plan.budget() / 4 / (shallowestPilot * t.steps(t.referenceLevel()))
	wanted, target := float64(pilotPaths), e.plan.job.Stop.StdError/t.scale()
	switch _, jumps := t.Process.(Levy); {
	case !t.traits.Scheme.Discretised() && target >= looseTarget:
		wanted /= 2
	case jumps && target <= tightTarget:
		// A few paths with large jumps carry the variance.
		wanted, affordable = 4*wanted, max(affordable/8, min(affordable, wanted))
	}
	return floorPowerOfTwo(int(max(8, min(affordable, wanted))))
}

func (e auto) pilotCost() float64 {
	t := e.plan.main()
	return shallowestPilot * float64(e.trialPaths()) * t.steps(t.referenceLevel())
}

// An autoPilot fits the controls on the reference level, then measures level after level until
// the best allocation is clear.
type autoPilot struct {
	*Worker
	problem *prepared
	paths   int
	design  design
	survey  survey
	// spread is the variance of A.
	spread float64
	// missedMean is true if a tail that the trials did not reach carries much of E[A].
	missedMean bool
}

func (e auto) pilot(w *Worker) *design {
	t := e.plan.main()
	p := &autoPilot{Worker: w, problem: t, paths: e.trialPaths()}
	reference := t.referenceLevel()
	p.survey = survey{plan: e.plan, shallowest: max(reference-1, 0)}
	base := t.grid(levelKey(reference, reference))
	p.fitMartingale(base)
	p.tryGate(base)
	p.tryHedge(base)
	p.tryFocus(base)
	p.trySobol(base)

	best, work := p.design, 0.0
	for level := p.survey.shallowest + 1; ; level++ {
		if level <= t.lastLevel() {
			p.surveyLevel(level)
		}
		if level > reference || level >= t.lastLevel() {
			p.survey.spent = w.tally.Cost
			best, work = p.survey.allocate(p.design)
			if level >= min(deepestTrial, t.lastLevel()) || w.tally.Cost+2*float64(p.paths)*t.steps(level+1) > pilotShare*work {
				break
			}
		}
	}
	// Each doubling of the weak error doubles the run, so a long run repays a closer look at it.
	for paths, before := p.paths, w.tally.Cost; p.unsureOfBias() && best.Last > countedLevels &&
		w.tally.Cost-before < min(biasPilotShare*work, mostBiasPilot); paths *= 2 {
		p.resurveyMeans(paths)
		p.survey.spent = w.tally.Cost
		best, work = p.survey.allocate(p.design)
	}
	return &best
}

func (p *autoPilot) unsureOfBias() bool {
	size, stdError := fitWeakError(p.survey.tallies())
	return p.problem.traits.Scheme.Truncated() && p.plan.job.Epsilon == 0 && stdError > size/4
}

// resurveyMeans adds samples to the two levels that say most about the weak error.
func (p *autoPilot) resurveyMeans(paths int) {
	levels := p.survey.levels
	first := max(min(weakLawLevel-p.survey.shallowest, len(levels))-1, 0)
	for i := first; i < min(first+2, len(levels)); i++ {
		corrections, payoffs := p.design.treat(p.problem.grid(levelKey(levels[i].Level, 0)), nil)
		// A remainder's twin is nearly independent of it, so it is worth no more than another path.
		corrections.antithetic = p.design.Gated == 0
		levels[i].Merge(p.measure(corrections, payoffs[0], paths>>(i-first)))
	}
}

// A fitted slope above parityAbove of the payoff's own is rounded up to parity, and one below
// noControlBelow down to nothing: a small misfit would hide the rare samples that carry the error.
const parityAbove, noControlBelow = 0.85, 0.02

func (p *autoPilot) fitMartingale(base *grid) {
	paths := sampling{grid: base}
	fits := make([]stats.Regression, len(p.problem.Payoffs))
	p.trial(paths, p.paths, func() {
		for k, payoff := range p.problem.Payoffs {
			fits[k].Observe(p.simulator.fine, p.samples(paths, &controlledPayoff{payoff: payoff}))
		}
	})
	p.spread = fits[0].X().M2 / fits[0].X().N
	for k, fit := range fits {
		beta, parity := fit.Slope(0), false
		if v, ok := p.problem.Payoffs[k].(Vanilla); ok {
			if parity = beta/v.Slope > parityAbove; parity || !(beta/v.Slope > noControlBelow) {
				beta = 0
			}
			// If the paths miss E[A], the rest is in a tail on which the samples must not depend.
			if gap := p.problem.meanSum() - fit.X().Mean; math.Abs(gap) > 5*math.Sqrt(fit.X().M2)/fit.X().N+1e-9*p.problem.size() {
				beta, parity = 0, v.side()*gap > 0
				p.missedMean = true
			}
		}
		p.design.Betas, p.design.Parity = append(p.design.Betas, beta), append(p.design.Parity, parity)
	}
}

// tryHedge fits each payoff on A and the hedge's profit, and keeps that if it removes a fifth
// of the variance. On finer levels, where it trades more often, it removes more.
func (p *autoPilot) tryHedge(base *grid) {
	t := p.problem
	if !t.hedgeable() || p.design.Gated > 0 || p.missedMean {
		return
	}
	variance := hedgeSoftness * p.spread / t.exposure()
	if !(variance > 0 && stats.Finite(variance)) {
		return
	}
	_, martingale := p.design.treat(base, nil)
	paths := sampling{grid: base, hedge: t.hedge(variance)}
	fits := make([]stats.LinearFit, len(t.Payoffs))
	var without stats.Moments
	p.trial(paths, p.paths, func() {
		without.Observe(p.samples(paths, &martingale[0]))
		for k, payoff := range t.Payoffs {
			fits[k].Observe(p.simulator.fine, p.simulator.gain, p.samples(paths, &controlledPayoff{payoff: payoff}))
		}
	})
	if _, _, left := fits[0].Solve(); without.Nonzero < fewHits || !(left < 0.8*without.Variance()) {
		return
	}
	p.design.Variance = variance
	for k := range fits {
		beta, delta, _ := fits[k].Solve()
		p.design.Betas[k], p.design.Parity[k], p.design.Hedges = beta, false, append(p.design.Hedges, delta)
	}
}

// tryGate takes the geometric control unless the martingale one does better on the same paths.
func (p *autoPilot) tryGate(base *grid) {
	// Under a scheme a problem without the gate would keep a bias that the others have lost.
	lacking := func(t *prepared) bool { return t.traits.Scheme.Discretised() && t.gating() == nil }
	if base.gate() == nil || slices.ContainsFunc(p.plan.problems, lacking) {
		return
	}
	_, martingale := p.design.treat(base, nil)
	gated := p.design
	gated.Gated = deepestLevel + 1
	paths, geometric := gated.treat(base, nil)
	var with, without stats.Moments
	p.trial(paths, p.paths, func() {
		with.Observe(p.samples(paths, &geometric[0]))
		without.Observe(p.samples(paths, &martingale[0]))
	})
	if with.Variance() <= without.Variance() || without.Nonzero < fewHits {
		gating := p.problem.gating()
		p.design = gated
		p.design.Solved = p.problem.sets.Guide.Len()*p.problem.traits.Assets == 1 && gating.inside && gating.softness == 0
		p.design.Accuracy, p.survey.nodes = gating.accuracy, gating.nodes
	}
}

const (
	// The focus is focusWidths standard deviations of the exercise boundary wide.
	focusWidths = 2
	// A boundary wider than widestFocus is not worth narrowing to; a far one is still worth moving to.
	widestFocus = 0.35
	farBoundary = 1.5
)

// tryFocus measures how far from the threshold the exercise boundary strays, in units of Z.
func (p *autoPilot) tryFocus(base *grid) {
	several := slices.ContainsFunc(p.plan.problems, func(t *prepared) bool { return len(t.Payoffs) > 1 })
	if p.design.Gated == 0 || p.design.Solved || several || base.gate().normal == nil || !p.problem.gating().inside {
		return
	}
	v, _ := p.problem.Payoffs[0].(Vanilla)
	law := base.gate().normal
	onBoundary := newFocus(law, p.problem.gating().thresholds[0], 0)
	for z := -8.0; z <= 8; z += 0.5 {
		if away := z - onBoundary.centre; math.Abs(away) > 0.25 && away*v.side()*v.at(law.meanGiven(z)) < 0 {
			return // a second boundary, which a focus on the first would starve
		}
	}
	// The level below strays further, and it enters the first correction.
	g := p.problem.grid(levelKey(base.level, 0))
	if g.gate() == nil {
		return
	}
	var stray, paths float64
	p.trial(sampling{grid: g, logSum: true, focus: onBoundary}, p.paths/2, func() {
		sums := p.simulator.fine
		if g.paired && base.level < p.problem.lastLevel() {
			sums = p.simulator.coarse
		}
		for _, sum := range sums {
			stray += v.at(sum) * v.at(sum)
			paths++
		}
	})
	slope := v.Slope * (law.meanGiven(onBoundary.centre+0.05) - law.meanGiven(onBoundary.centre-0.05)) / 0.1
	switch width := focusWidths * math.Sqrt(stray/paths) / math.Abs(slope); {
	case width < widestFocus:
		p.design.Width = max(width, 1e-4)
		if base.level == p.problem.lastLevel() {
			// With no corrections the error is all the remainder's, whose skew a wider focus tames.
			p.design.Width *= 2
			p.survey.leastFirst = base.level
		}
	case math.Abs(onBoundary.centre) > farBoundary:
		p.design.Width = 1
	}
}

// A remainder is common if one sample in commonHit has it.
const commonHit = 20

// trySobol measures the first level's variance, and how much of it Sobol points remove.
func (p *autoPilot) trySobol(base *grid) {
	p.design.Sobol = p.problem.traits.Factors > 0
	paths, payoffs := p.design.treat(base, nil)
	var all stats.Moments
	var copies stats.BatchMeans
	points := p.paths / 2
	for range sobolTrials {
		m := p.measure(paths, payoffs[0], points)
		all.Merge(m)
		copies.Add(m.Mean, 1)
	}
	p.survey.base, p.survey.gain, p.survey.gainPoints = all.Variance(), 1, float64(points)
	p.survey.softened = p.design.Gated > 0 && p.problem.traits.Scheme.Truncated() && all.Nonzero > all.N/commonHit
	if all.Nonzero < fewHits {
		// The first level is the cheapest place to look for what the pilot missed.
		unseen := 0.01 * p.problem.scale()
		p.survey.base += unseen * unseen / all.N
	} else if p.design.Sobol {
		p.survey.gain = max(1, min(all.Variance()/all.N/copies.Variance(), float64(points)))
	}
}

// surveyLevel measures a correction's variance under each of the remedies, on the same paths.
func (p *autoPilot) surveyLevel(level int) {
	g := p.problem.grid(levelKey(level, 0))
	ungated := p.design
	ungated.Gated = 0
	paths, payoffs := ungated.treat(g, nil)
	fallback, chosen := payoffs[0], payoffs[0]
	switch {
	case p.survey.nodes > 0:
		// A variance needs no mean, which saves inverting a transform for a level that may not use it.
		paths.logSum = true
		chosen = controlledPayoff{payoff: p.problem.Payoffs[0], gated: true, threshold: p.problem.gating().thresholds[0]}
	case p.design.Gated > 0:
		treated, payoffs := p.design.treat(g, nil)
		paths, chosen = treated, payoffs[0]
	}
	single := paths
	paths.antithetic = p.problem.traits.Factors > 0
	var alone, twinned, ungatedAlone, ungatedTwinned, gap, asFirst stats.Moments
	p.trial(paths, p.paths, func() {
		alone.Observe(p.samples(single, &chosen))
		twinned.Observe(p.samples(paths, &chosen))
		ungatedAlone.Observe(p.samples(single, &fallback))
		ungatedTwinned.Observe(p.samples(paths, &fallback))
		if paths.hedge != nil {
			asFirst.Observe(p.samples(sampling{grid: p.problem.grid(levelKey(level, level))}, &chosen))
		}
		gap.Observe(p.samples(single, &controlledPayoff{payoff: identity{}}))
	})
	// One more sample as large as A_l − A_(l−1) allows for what so few paths missed.
	slope := p.problem.scale() / p.problem.size()
	unseen := slope * slope * gap.Variance() / gap.N / (1 + alone.Nonzero)
	p.survey.levels = append(p.survey.levels, surveyedLevel{levelTally{Level: level, Moments: twinned}, asFirst.Variance(), [...]float64{
		gatedOnly:  alone.Variance() + unseen,
		gatedTwins: twinned.Variance() + unseen/4,
		noRemedy:   ungatedAlone.Variance() + unseen,
		twinsOnly:  ungatedTwinned.Variance() + unseen/4,
	}})
	// A variance that falls twice as fast as the theory's is more likely bad luck.
	if levels := p.survey.levels; len(levels) > 1 && p.problem.steps(level) > 1.5*p.problem.steps(level-1) {
		for with, above := range levels[len(levels)-2].variances {
			last := &levels[len(levels)-1].variances
			last[with] = max(last[with], above/8)
		}
	}
}

// identity pays A itself.
type identity struct{}

func (identity) Apply(dst, sums []float64) { copy(dst, sums) }
