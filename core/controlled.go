package core

import "github.com/asianmc/asianmc/internal/num/vec"

// A controlledPayoff turns the sums of a block into samples of one payoff, less any control variate.
type controlledPayoff struct {
	payoff Payoff
	// beta weighs the martingale control A, and delta the hedge's profit.
	beta, delta float64
	// gated payoffs subtract the geometric control with this threshold and softness.
	gated               bool
	threshold, softness float64
	// rival, if set, subtracts the payoff of the geometric average.
	rival *geometricControl
	// known is the mean of what was subtracted.
	known float64
}

// martingaleControlled controls a payoff by beta·A. When that is all its slope, it prices the opposite
// option and adds put–call parity, which is exactly zero where the opposite pays nothing.
func martingaleControlled(g *grid, payoff Payoff, beta float64, parity bool) controlledPayoff {
	sc := controlledPayoff{payoff: payoff, beta: beta, known: beta * g.problem.meanSum()}
	if v, ok := payoff.(Vanilla); ok && parity {
		sc = controlledPayoff{payoff: Vanilla{-v.Slope, -v.Intercept}, known: v.at(g.problem.meanSum())}
	}
	if g.paired {
		sc.known = 0
	}
	return sc
}

// samples scores the block just simulated. The result is valid until the next call.
func (w *Worker) samples(d sampling, sc *controlledPayoff) []float64 {
	w.values = w.evaluateSums(w.values, &w.simulator.sums, d, sc)
	if d.antithetic {
		w.mirroredValues = w.evaluateSums(w.mirroredValues, &w.simulator.mirrored, d, sc)
		vec.Mix(w.values, w.values, w.mirroredValues, 0.5, 0.5)
	}
	return w.values
}

func (w *Worker) evaluateSums(dst []float64, s *sums, d sampling, sc *controlledPayoff) []float64 {
	dst, w.below = resize(dst, len(s.fine)), resize(w.below, len(s.fine))
	sc.evaluate(dst, s.fine, s.logSum)
	if d.grid.paired {
		logSum := s.logSum
		if d.grid.problem.traits.Scheme.Discretised() {
			logSum = s.coarseLogSum
		}
		sc.evaluate(w.below, s.coarse, logSum)
		vec.Mix(dst, dst, w.below, 1, -1)
	}
	if sc.delta != 0 {
		vec.Mix(dst, dst, s.gain, 1, -sc.delta)
		if d.grid.paired {
			vec.Mix(dst, dst, s.coarseGain, 1, sc.delta)
		}
	}
	if sc.rival != nil {
		sc.rival.apply(w.below, s.logSum)
		vec.Mix(dst, dst, w.below, 1, -sc.rival.beta)
	}
	if d.focus != nil {
		vec.Mul(dst, dst, s.weight)
	}
	return dst
}

func (sc *controlledPayoff) evaluate(dst, sums, logSums []float64) {
	if v, ok := sc.payoff.(Vanilla); ok && sc.gated {
		if sc.softness > 0 {
			softRemainder(dst, sums, logSums, v, sc.threshold, sc.softness)
		} else {
			remainder(dst, sums, logSums, v, sc.threshold)
		}
		return
	}
	sc.payoff.Apply(dst, sums)
	if sc.beta != 0 {
		vec.Mix(dst, dst, sums, 1, -sc.beta)
	}
}
