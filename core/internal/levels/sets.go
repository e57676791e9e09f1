// Package levels is §3.1 of the paper: the nested sets of dates J_l of equation (3.1), and the
// approximation A_l of equation (3.5) on each. This file holds both formulas; the others make them fast.
package levels

import (
	"math"
	"math/bits"
)

// Sets are J_0 ⊆ J_1 ⊆ … for one schedule. The paper's Algorithm M builds them all in O(m) time. Here
// each level is generated on demand in O(2^l), so that nothing grows with m.
type Sets struct {
	// Guide decides the dates, and Legs give the coefficients of each asset.
	Guide *Schedule
	Legs  []*Schedule
	// ByTime splits the weight of skipped dates between their neighbours by linear interpolation
	// in time. Otherwise each neighbour gets half, as in (3.5).
	ByTime bool
}

// Top returns L = ⌈log2 m⌉, the first level that holds every date.
func (l Sets) Top() int { return bits.Len(uint(l.Guide.Len() - 1)) }

// Horizon returns the time of the last date.
func (l Sets) Horizon() float64 { return l.Guide.Time(l.Guide.Len()) }

// Count returns |J_l| if that is plain without a walk: at the top, or if no date holds a share of 2^−l.
func (l Sets) Count(level int) (dates int, plain bool) {
	if level >= l.Top() {
		return l.Guide.Len(), true
	}
	return 1 << level, math.Ldexp(l.Guide.heaviest, level) < l.Guide.Size()*(1-1e-9)
}

// after returns the first date of J_l beyond date j < m, for l < L. By (3.1),
//
//	J_l = {j : 2^l·W'(1, j−1) < ⌊2^l·W'(1, j)⌋},
//
// so it is the first date at which the share W' of Σ|w| reaches the next multiple of 2^−l. Every such
// multiple is one of 2^−(l+1) too, which is why the sets nest (Proposition 3.1).
func (l Sets) after(level, j int) int {
	parts := float64(uint64(1) << level)
	return max(j+1, l.Guide.reach((math.Floor(l.Guide.share(j)*parts)+1)/parts))
}

// shareGap finds k, the date of J_l after the current date i, and shares out the weight between them.
// By (3.5), with (i, k) running over the consecutive pairs of {0} ∪ J_l,
//
//	A_l = Σ_{j in J_l} w_j·F_j + ½·Σ_{(i, k)} W(i+1, k−1)·(F_i + F_k).
func (c *Iterator) shareGap() {
	l := &c.sets
	if c.level >= l.Top() {
		c.next = c.Date + 1
		for a, leg := range l.Legs {
			c.nextCoef[a] = leg.Weight(c.next)
		}
		return
	}
	if !c.guessNext() {
		c.next = l.after(c.level, c.Date)
		l.Guide.place(&c.guidePlace, c.next)
	}
	for a, leg := range l.Legs {
		k := &c.places[a]
		span, throughI := k.span, k.earlier+k.weight
		if *k = c.guidePlace; leg != l.Guide {
			leg.place(k, c.next)
		}
		// skipped is W(i+1, k−1), and toK the part of it that goes to date k.
		var skipped, toK float64
		switch {
		case c.next == c.Date+1:
		case k.span == span: // The dates are evenly spaced, so the middle of the gap is its centre in time.
			skipped = k.earlier - throughI
			toK = skipped / 2
		default:
			var moment float64
			skipped, moment = leg.between(c.Date+1, c.next-1)
			if toK = skipped / 2; l.ByTime {
				toK = (moment - skipped*c.Time) / (l.Guide.Time(c.next) - c.Time)
			}
		}
		c.Coef[a] += skipped - toK
		c.nextCoef[a] = toK + k.weight
	}
}
