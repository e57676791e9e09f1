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

// after returns the first date of J_level beyond date j < m.
func (l ladder) after(level, j int) int {
	if level >= l.top() {
		return j + 1
	}
	parts := float64(uint64(1) << level)
	return max(j+1, l.guide.reach((math.Floor(l.guide.share(j)*parts)+1)/parts))
}

// A cursor walks the dates of one level in order, from today (date 0).
type cursor struct {
	ladder ladder
	level  int
	date   int
	// time is +Inf once the dates have run out.
	time float64
	// coef holds each leg's coefficient of X(time) in A_l.
	coef []float64

	next int
	// owed is what the gap before the next date adds to its coefficients.
	owed []float64
}

func (l ladder) walk(level int) *cursor {
	c := &cursor{ladder: l, level: level, coef: make([]float64, len(l.legs)), owed: make([]float64, len(l.legs))}
	c.shareGap()
	return c
}

func (c *cursor) advance() {
	guide := c.ladder.guide
	if c.date == guide.Len() {
		c.time = math.Inf(1)
		return
	}
	c.date, c.time = c.next, guide.time(c.next)
	for a, leg := range c.ladder.legs {
		c.coef[a], c.owed[a] = leg.weight(c.date)+c.owed[a], 0
	}
	if c.date < guide.Len() {
		c.shareGap()
	}
}

// shareGap finds the next date and shares out the weight of the dates skipped on the way.
func (c *cursor) shareGap() {
	c.next = c.ladder.after(c.level, c.date)
	if c.next == c.date+1 {
		return
	}
	for a, leg := range c.ladder.legs {
		weight, moment := leg.between(c.date+1, c.next-1)
		c.owed[a] = weight / 2
		if c.ladder.byTime {
			c.owed[a] = (moment - weight*c.time) / (c.ladder.guide.time(c.next) - c.time)
		}
		c.coef[a] += weight - c.owed[a]
	}
}
