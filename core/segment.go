package core

import (
	"math"

	"github.com/asianmc/asianmc/core/internal/levels"
)

// A segment is a part of a grid, ready to simulate.
type segment struct {
	times   []float64
	stepper Stepper
	// fine and coarse hold the coefficients in A_l and A_(l−1), by step and then by asset.
	// Under a scheme coarse follows the coarse steps.
	fine, coarse []float64

	// Under a scheme the coarse path takes steps of its own on the same Brownian motion.
	coarseTimes   []float64
	coarseStepper Stepper
	// rootStep is √dt of each fine step. closing is 1/√dt of the coarse step that it ends, or 0.
	rootStep, closing []float64
}

func (s *segment) steps() int { return len(s.times) - 1 }

// A segmentSource merges a level's dates, those of the level below and a scheme's mesh.
type segmentSource struct {
	grid                   *grid
	fine, coarse           *levels.Iterator
	fineToday, coarseToday float64
	now, coarseNow         float64
	// Mesh point number point of points is the next one; an exact process has none.
	point, points uint64
	horizon       float64
	buffer        segment
	// fineDates and coarseDates are working memory.
	fineDates   []int
	coarseDates levels.Dates
}

func (g *grid) open() *segmentSource {
	t := g.problem
	s := &segmentSource{grid: g, fine: t.sets.Walk(g.level), point: 1, horizon: t.sets.Horizon()}
	s.fineToday = total(s.fine.Coef)
	s.fine.Advance()
	if g.paired {
		s.coarse = t.sets.Walk(g.level - 1)
		s.coarseToday = total(s.coarse.Coef)
		s.coarse.Advance()
	}
	if t.traits.Scheme.Discretised() {
		if s.points = 1; g.mesh >= t.meshFrom {
			s.points <<= g.mesh
		}
	}
	return s
}

func (s *segmentSource) done() bool { return math.IsInf(s.fine.Time, 1) }

// next returns up to limit further steps, valid until it is called again.
func (s *segmentSource) next(limit int) *segment {
	seg := &s.buffer
	if seg.times == nil {
		s.reserve(int(min(float64(limit), s.grid.problem.mostSteps(s.grid.gridKey))))
	}
	seg.times = append(seg.times[:0], s.now)
	seg.coarseTimes = append(seg.coarseTimes[:0], s.coarseNow)
	seg.fine, seg.coarse = seg.fine[:0], seg.coarse[:0]
	seg.rootStep, seg.closing = seg.rootStep[:0], seg.closing[:0]
	for !s.done() && seg.steps() < limit {
		if s.points == 0 {
			s.addDates(seg, min(limit-seg.steps(), streamedSteps))
		} else {
			s.addStep(seg)
		}
	}
	process := s.grid.problem.Process
	seg.stepper = process.Prepare(seg.times)
	if len(seg.coarseTimes) > 1 {
		seg.coarseStepper = process.Prepare(seg.coarseTimes)
	}
	return seg
}

// reserve makes room for a segment at once, since growing its tables takes as long as filling them.
func (s *segmentSource) reserve(steps int) {
	seg, assets := &s.buffer, len(s.fine.Coef)
	seg.times, seg.fine = make([]float64, 0, steps+1), make([]float64, 0, steps*assets)
	if s.coarse != nil {
		seg.coarse = make([]float64, 0, steps*assets)
	}
	if s.coarse != nil && s.couples() {
		seg.rootStep, seg.closing = make([]float64, 0, steps), make([]float64, 0, steps)
	}
}

// couples reports whether normals are summed over the coarse steps, by a scheme or to mirror a path.
func (s *segmentSource) couples() bool { return s.points > 0 || !s.grid.problem.uncoupled }

// addDates takes up to limit steps of an exact process, which has no mesh.
func (s *segmentSource) addDates(seg *segment, limit int) {
	fine, below := levels.Dates{Dates: s.fineDates[:0], Times: seg.times, Coef: seg.fine}, &s.coarseDates
	s.fine.Take(&fine, limit, math.MaxInt)
	times := fine.Times[seg.steps():]
	s.fineDates, seg.times, seg.fine, s.now = fine.Dates, fine.Times, fine.Coef, times[len(times)-1]
	if s.coarse == nil {
		return
	}
	*below = levels.Dates{Dates: below.Dates[:0], Times: below.Times[:0], Coef: below.Coef[:0]}
	s.coarse.Take(below, len(fine.Dates), fine.Dates[len(fine.Dates)-1])
	assets, from, couples, shared := len(s.fine.Coef), len(seg.coarse), s.couples(), 0
	seg.coarse = append(seg.coarse, make([]float64, len(fine.Dates)*assets)...)
	for i, date := range fine.Dates {
		onBoth := shared < len(below.Dates) && below.Dates[shared] == date
		if onBoth {
			for a := range assets {
				seg.coarse[from+i*assets+a] = below.Coef[shared*assets+a]
			}
			shared++
		}
		if couples {
			s.addCoupling(seg, times[i], times[i+1], onBoth)
		}
	}
}

// addCoupling notes a fine step, and whether it ends a coarse one.
func (s *segmentSource) addCoupling(seg *segment, from, to float64, closes bool) {
	closing := 0.0
	if closes {
		closing, s.coarseNow = 1/math.Sqrt(to-s.coarseNow), to
	}
	seg.rootStep, seg.closing = append(seg.rootStep, math.Sqrt(to-from)), append(seg.closing, closing)
}

// sameTime is how close, as a part of the horizon, a mesh point and a date are taken as one.
const sameTime = 1e-14

// addStep takes a scheme's next step, to a date or a point of the mesh.
func (s *segmentSource) addStep(seg *segment) {
	time, onDate, onMesh := s.fine.Time, true, false
	if s.point <= s.points {
		start := s.grid.problem.Delay
		meshTime := start + float64((s.horizon-start)*(float64(s.point)/float64(s.points)))
		onMesh = meshTime <= time+sameTime*s.horizon
		if meshTime < time-sameTime*s.horizon {
			time, onDate = meshTime, false
		}
	}
	seg.times = append(seg.times, time)
	if s.coarse != nil {
		onCoarseDate := onDate && s.coarse.Date == s.fine.Date
		closes := onCoarseDate || onMesh && s.point%2 == 0 && s.grid.mesh > s.grid.problem.meshFrom
		if s.addCoupling(seg, s.now, time, closes); closes {
			seg.coarseTimes, seg.coarse = append(seg.coarseTimes, time), takeCoef(seg.coarse, s.coarse, onCoarseDate)
		}
	}
	seg.fine = takeCoef(seg.fine, s.fine, onDate)
	if onMesh {
		s.point++
	}
	s.now = time
}

// takeCoef appends the iterator's coefficients and moves it on, or appends zeros off its dates.
func takeCoef(coef []float64, c *levels.Iterator, onDate bool) []float64 {
	for _, value := range c.Coef { // for one asset, much quicker than a call to copy
		if !onDate {
			value = 0
		}
		coef = append(coef, value)
	}
	if onDate {
		c.Advance()
	}
	return coef
}

func total(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum
}
