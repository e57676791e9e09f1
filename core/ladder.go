package core

import (
	"math"
	"math/bits"
)

// A ladder is the paper's Algorithm M: nested sets of dates J_0 ⊆ J_1 ⊆ … and, on each, an
// approximation A_l of A. Date j is in J_l if it is the first whose share of Σ|w| reaches some
// multiple of 2^−l. That depends on the multiple's value alone, so the sets nest by construction.
type ladder struct {
	// guide decides the sets; legs give the coefficients.
	guide *Schedule
	legs  []*Schedule
	// byTime splits the weight of skipped dates between their neighbours by linear interpolation
	// in time. Otherwise each neighbour gets half, which is the paper's trapezoidal rule.
	byTime bool
}

// top returns ⌈log2 m⌉, the first level that holds every date.
func (l ladder) top() int { return bits.Len(uint(l.guide.Len() - 1)) }

// horizon returns the time of the last date.
func (l ladder) horizon() float64 { return l.guide.time(l.guide.Len()) }

// after returns the first date of J_level beyond date j < m, for a level below the top.
func (l ladder) after(level, j int) int {
	parts := float64(uint64(1) << level)
	return max(j+1, l.guide.reach((math.Floor(l.guide.share(j)*parts)+1)/parts))
}
