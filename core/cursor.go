package core

import "math"

// A cursor walks the dates of one level in order, from today (date 0). Deep levels are walked for
// a path or two, so a step must cost little more than simulating it.
type cursor struct {
	ladder ladder
	level  int
	date   int
	// time is +Inf once the dates have run out.
	time float64
	// coef holds each leg's coefficient of X(time) in A_l.
	coef []float64

	next int
	// owed is the next date's coefficient so far: its weight, and its part of the gap before it.
	owed []float64
	// guideMark and marks are those of the next date, in the guide and in each leg.
	guideMark mark
	marks     []mark
}

// A mark is a date seen from its span. The zero value stands for today.
type mark struct {
	span *Span
	// position counts the span's earlier dates, and earlier is their weight.
	position        int
	weight, earlier float64
	// sizeBefore is Σ|w| of the earlier spans.
	sizeBefore float64
}

// mark takes one exponential. Its weights err by a rounding error of the span's total.
func (s *Schedule) mark(m *mark, j int) {
	k, i := s.find(j)
	span := &s.spans[k]
	m.span, m.position, m.sizeBefore = span, i, s.before[k].size
	if span.Growth == 0 || i == 0 {
		m.weight, m.earlier = span.Weight, span.Weight*float64(i)
		return
	}
	gain := span.Weight * math.Expm1(span.Growth*float64(i))
	m.weight, m.earlier = span.Weight+gain, gain/s.before[k+1].rise
}

func (l ladder) walk(level int) *cursor {
	legs := len(l.legs)
	c := &cursor{ladder: l, level: level, coef: make([]float64, legs), owed: make([]float64, legs), marks: make([]mark, legs)}
	c.shareGap()
	return c
}

func (c *cursor) advance() {
	guide := c.ladder.guide
	last := guide.Len()
	if c.date == last {
		c.time = math.Inf(1)
		return
	}
	c.date, c.time = c.next, guide.time(c.next)
	c.coef, c.owed = c.owed, c.coef
	if c.date < last {
		c.shareGap()
	}
}

// shareGap finds the next date and shares out the weight of the dates skipped on the way.
func (c *cursor) shareGap() {
	l := &c.ladder
	if c.level >= l.top() {
		c.next = c.date + 1
		for a, leg := range l.legs {
			c.owed[a] = leg.weight(c.next)
		}
		return
	}
	if !c.guessNext() {
		c.next = l.after(c.level, c.date)
		l.guide.mark(&c.guideMark, c.next)
	}
	for a, leg := range l.legs {
		m := &c.marks[a]
		span, passed := m.span, m.earlier+m.weight
		if *m = c.guideMark; leg != l.guide {
			leg.mark(m, c.next)
		}
		var weight, later float64
		switch {
		case c.next == c.date+1:
		case m.span == span: // evenly spaced, so the middle of the gap is its centre in time
			weight = m.earlier - passed
			later = weight / 2
		default:
			var moment float64
			weight, moment = leg.between(c.date+1, c.next-1)
			if later = weight / 2; l.byTime {
				later = (moment - weight*c.time) / (l.guide.time(c.next) - c.time)
			}
		}
		c.coef[a] += weight - later
		c.owed[a] = later + m.weight
	}
}

// guessMargin is how far, as a share, a guess must be from every boundary. It is well above the
// rounding errors, so a guess that passes is the date that [ladder.after] gives.
const guessMargin = 1e-12

// inParts counts shares of Σ|w| in parts of 2^−level. It returns the parts in a unit of weight, and
// those in guessMargin.
func (c *cursor) inParts() (scale, margin float64) {
	parts := float64(uint64(1) << c.level)
	return parts / c.ladder.guide.totals().size, guessMargin * parts
}

// guessNext supposes that the span's weights stay level, and reports whether that found the next date.
func (c *cursor) guessNext() bool {
	m, guide := &c.guideMark, c.ladder.guide
	if m.span == nil {
		return false
	}
	scale, margin := c.inParts()
	here := (m.sizeBefore + math.Abs(m.earlier+m.weight)) * scale
	boundary := float64(int64(here) + 1)
	gap := (boundary - here) / (math.Abs(m.weight) * scale)
	if !(gap < float64(m.span.Count-m.position-2) && here > boundary-1+margin && here < boundary-margin) {
		return false
	}
	c.next = c.date + int(gap) + 1
	guide.mark(m, c.next)
	before := (m.sizeBefore + math.Abs(m.earlier)) * scale
	return before < boundary-margin && before+math.Abs(m.weight)*scale > boundary+margin
}
