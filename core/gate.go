package core

import "math"

// The geometric control. Let L = Σ coef·log X, the log of a geometric version of A. An option is in
// the money almost exactly when L is past a threshold, so its linear part times the indicator of
// that event, the gate, leaves only a rare small remainder to simulate. The control's mean is the
// lower bound of Curran (1994) and Rogers and Shi (1995), here computed on every level.

// A gateLaw is the joint law of L and the sums of one grid.
type gateLaw interface {
	// extent returns L's mean and standard deviation, and how many of those tails is good for.
	extent() (mean, sd, reach float64)
	// tails returns the expectations of 1, A_l and A_(l−1) on the event side·L > side·threshold.
	tails(threshold, side float64) tails
}

type tails struct{ probability, fine, coarse float64 }

// of returns the expectation of a payoff's linear part on the event.
func (t tails) of(v Vanilla) float64 { return v.Slope*t.fine + v.Intercept*t.probability }

// gating is what all levels of a problem share.
type gating struct {
	thresholds []float64
	// inside is true if the first threshold lies within the law's reach.
	inside bool
	// inversion is zero in closed form. If each level needs its own, it has so many nodes.
	inversion
	nodes int
	// accuracy is that of the control's mean, relative to Σ|w|.
	accuracy float64
	// means holds the control's mean for each payoff, if it is the same on every level.
	means []float64
}

// newGating returns nil if the problem has no geometric control.
func newGating(t *prepared) *gating {
	if !t.allVanilla() {
		return nil
	}
	result := &gating{}
	law := result.fitLaw(t)
	if law == nil {
		return nil
	}
	if _, sd, _ := law.extent(); !(sd > 1e-9*t.size()) {
		return nil
	}
	for k, payoff := range t.Payoffs {
		v, _ := payoff.(Vanilla)
		threshold, inside := bestThreshold(law, v, t.meanSum())
		result.thresholds = append(result.thresholds, threshold)
		result.inside = result.inside || inside && k == 0
		if t.traits.Scheme.Discretised() {
			result.means = append(result.means, law.tails(threshold, v.side()).of(v))
		}
	}
	return result
}

// fitLaw returns the law from which the thresholds are chosen, or nil.
func (g *gating) fitLaw(t *prepared) gateLaw {
	if !t.traits.Logs {
		return nil
	}
	if process, ok := t.Process.(Affine); ok && t.traits.Scheme.Truncated() {
		law, accuracy := fitSoftLaw(process, t)
		if law == nil {
			return nil
		}
		g.inversion, g.accuracy = law.inversion, accuracy
		return law
	}
	if t.traits.Scheme.Discretised() {
		return nil
	}
	reference := t.grid(levelKey(t.referenceLevel(), t.referenceLevel()))
	switch process := t.Process.(type) {
	case Lognormal:
		g.accuracy = 1e-12
		return newNormalLaw(process, reference)
	case Levy:
		if law := fitLevyLaw(process, reference); law != nil {
			g.inversion, g.nodes, g.accuracy = law.inversion, len(law.terms), law.tolerance
			return law
		}
	}
	return nil
}

// bestThreshold maximises the control's mean, which leaves the least remainder. Any threshold is
// unbiased. The search keeps to a lattice, so that rounding cannot steer it.
func bestThreshold(law gateLaw, v Vanilla, meanSum float64) (threshold float64, inside bool) {
	if v.at(meanSum) > 0 {
		// The opposite option has the same maximiser, and no large constant to hide it.
		v = Vanilla{-v.Slope, -v.Intercept}
	}
	mean, sd, reach := law.extent()
	bound := func(z float64) float64 { return law.tails(mean+sd*z, v.side()).of(v) }
	const coarsePoints = 16
	step := reach / coarsePoints
	best, height := 0.0, math.Inf(-1)
	for i := -coarsePoints; i <= coarsePoints; i++ {
		if h := bound(float64(i) * step); h > height {
			best, height = float64(i)*step, h
		}
	}
	if math.Abs(best) > reach-step/2 {
		return mean + sd*best, false
	}
	for {
		step /= 2
		below, above := bound(best-step), bound(best+step)
		switch curvature := below - 2*height + above; {
		case step < 1.0/512 && curvature < 0:
			return mean + sd*(best+step*max(-1, min(1, (below-above)/(2*curvature)))), true
		case step < 1.0/512:
			return mean + sd*best, false
		case below > height && below > above:
			best, height = best-step, below
		case above > height:
			best, height = best+step, above
		}
	}
}

// A gate is the control on one grid.
type gate struct {
	// means holds the control's mean for each payoff.
	means []float64
	// normal is nil unless the law is in closed form.
	normal *normalLaw
}

// newGate returns nil if the control's mean cannot be had on this grid.
func newGate(g *grid) *gate {
	shared := g.problem.gating()
	switch {
	case shared == nil:
		return nil
	case shared.means != nil && g.paired:
		return &gate{means: make([]float64, len(shared.means))}
	case shared.means != nil:
		return &gate{means: shared.means}
	case g.whole == nil:
		return nil
	}
	result := &gate{}
	var law gateLaw
	switch process := g.problem.Process.(type) {
	case Lognormal:
		result.normal = newNormalLaw(process, g)
		if !(result.normal.sd > 0) {
			return nil
		}
		law = result.normal
	case Levy:
		fourier := shared.invert(g)
		if fourier == nil {
			return nil
		}
		law = fourier
	}
	for k, payoff := range g.problem.Payoffs {
		v, _ := payoff.(Vanilla)
		t := law.tails(shared.thresholds[k], v.side())
		mean := t.of(v)
		if g.paired {
			mean = v.Slope * (t.fine - t.coarse)
		}
		result.means = append(result.means, mean)
	}
	return result
}

// remainder sets dst to the payoff less its control: 0 wherever the gate guessed right.
func remainder(dst, sums, logSums []float64, v Vanilla, threshold float64) {
	side := v.side()
	for i, sum := range sums {
		missed := math.Copysign(1, side*(threshold-logSums[i])) * v.at(sum)
		dst[i] = (missed + math.Abs(missed)) / 2
	}
}

// tailSums returns, for each step and asset, the coefficients from that step on: L's loading on
// the step's increment of log X.
func tailSums(coef []float64, assets int) []float64 {
	sums := append([]float64(nil), coef...)
	for i := len(sums) - assets - 1; i >= 0; i-- {
		sums[i] += sums[i+assets]
	}
	return sums
}
