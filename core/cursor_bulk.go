package core

import "math"

// A stretch holds consecutive dates of a level, with their times and their coefficients by leg.
type stretch struct {
	dates       []int
	times, coef []float64
}

// take moves over up to limit dates, no later than date last, and appends them to s.
func (c *cursor) take(s *stretch, limit, last int) {
	for end := len(s.dates) + limit; len(s.dates) < end && c.date <= last && !math.IsInf(c.time, 1); {
		if c.sprint(s, min(end-len(s.dates), longestSprint), last) == 0 {
			s.dates, s.times, s.coef = append(s.dates, c.date), append(s.times, c.time), append(s.coef, c.coef...)
			c.advance()
		}
	}
}

// longestSprint keeps the rounding errors of a sprint far below guessMargin.
const longestSprint = 256

// A hop moves over gap dates of a span. Of the weight where it starts, it gains rise and passes sum.
type hop struct {
	gap       int
	rise, sum float64
}

// sprint does what take does while the guide is the only leg, it stays in one span, and every guess
// of [cursor.guessNext] holds. It is several times as fast, since it needs no exponential.
// It returns how many dates it took.
func (c *cursor) sprint(s *stretch, limit, last int) (taken int) {
	l, m := &c.ladder, c.guideMark
	if len(l.legs) > 1 || l.legs[0] != l.guide || c.level >= l.top() || m.span == nil || m.span.Count-m.position < 16 {
		return 0
	}
	span := *m.span
	scale, margin := c.inParts()
	offset, firstDate := m.sizeBefore*scale, c.next-m.position
	scale = math.Copysign(scale, span.Weight)
	date, time, coef, owed := c.date, c.time, c.coef[0], c.owed[0]
	position, weight, earlier := m.position, m.weight, m.earlier
	var hops [2]hop // gaps take turns between two lengths
	for ; taken < limit && date <= last; taken++ {
		passed := earlier + weight
		here := offset + passed*scale
		boundary := math.Floor(here) + 1
		reach := (boundary - here) / (weight * scale)
		if !(reach < float64(span.Count-position-2) && here > boundary-1+margin && here < boundary-margin) {
			break
		}
		gap := int(reach) + 1
		h := &hops[gap&1]
		if h.gap != gap {
			*h = hop{gap, math.Expm1(span.Growth * float64(gap)), Span{Weight: 1, Growth: span.Growth}.sum(gap)}
		}
		nextWeight, nextEarlier := weight+weight*h.rise, earlier+weight*h.sum
		if before := offset + nextEarlier*scale; !(before < boundary-margin && before+nextWeight*scale > boundary+margin) {
			break
		}
		s.dates, s.times, s.coef = append(s.dates, date), append(s.times, time), append(s.coef, coef)
		half := weight * (h.sum - 1) / 2
		date, time, coef, owed = firstDate+position, span.time(position), owed+half, half+nextWeight
		position, weight, earlier = position+gap, nextWeight, nextEarlier
	}
	if taken > 0 {
		c.date, c.time, c.coef[0], c.owed[0], c.next = date, time, coef, owed, firstDate+position
		l.guide.mark(&c.guideMark, c.next)
		c.marks[0] = c.guideMark
	}
	return taken
}
