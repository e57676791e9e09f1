package core

import (
	"math"
	"sync"
)

// A gridKey names what a sample simulates.
type gridKey struct {
	// level picks the dates J_level; mesh adds, under a scheme, the times i·T/2^mesh.
	level, mesh int
	// paired asks for the level below on the same path too.
	paired bool
}

// A grid holds the times of one level. It keeps its tables if they are small, and otherwise
// builds them a segment at a time for each block of paths, in bounded memory.
type grid struct {
	gridKey
	track *track
	// fineToday and coarseToday are the coefficients of X(0) = 1.
	fineToday, coarseToday float64
	// whole is nil if the grid is streamed.
	whole *segment

	bridge func() bridge
	gate   func() *gate
}

// streamedSteps is the length of a streamed segment.
const streamedSteps = 4096

func newGrid(t *track, key gridKey) *grid {
	g := &grid{gridKey: key, track: t}
	source := g.open()
	g.fineToday, g.coarseToday = source.fineToday, source.coarseToday
	if t.mostSteps(key) <= t.keptSteps {
		g.whole = source.next(math.MaxInt)
	}
	g.bridge = sync.OnceValue(func() bridge { return newBridge(g.whole.times) })
	g.gate = sync.OnceValue(func() *gate { return newGate(g) })
	return g
}

// A segment is a stretch of a grid, ready to simulate.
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
	fine, coarse           *cursor
	fineToday, coarseToday float64
	now, coarseNow         float64
	// Mesh point number point of points is the next one; an exact process has none.
	point, points uint64
	horizon       float64
	buffer        segment
}

func (g *grid) open() *segmentSource {
	t := g.track
	s := &segmentSource{grid: g, fine: t.ladder.walk(g.level), point: 1, horizon: t.ladder.horizon()}
	s.fineToday = total(s.fine.coef)
	s.fine.advance()
	if g.paired {
		s.coarse = t.ladder.walk(g.level - 1)
		s.coarseToday = total(s.coarse.coef)
		s.coarse.advance()
	}
	if t.traits.Scheme != Exact {
		s.points = 1 << g.mesh
	}
	return s
}

func (s *segmentSource) done() bool { return math.IsInf(s.fine.time, 1) }

// next returns up to limit further steps, valid until it is called again.
func (s *segmentSource) next(limit int) *segment {
	seg := &s.buffer
	if seg.times == nil {
		s.reserve(int(min(float64(limit), s.grid.track.mostSteps(s.grid.gridKey))))
	}
	seg.times = append(seg.times[:0], s.now)
	seg.coarseTimes = append(seg.coarseTimes[:0], s.coarseNow)
	seg.fine, seg.coarse = seg.fine[:0], seg.coarse[:0]
	seg.rootStep, seg.closing = seg.rootStep[:0], seg.closing[:0]
	for !s.done() && seg.steps() < limit {
		s.addStep(seg)
	}
	process := s.grid.track.Process
	seg.stepper = process.Prepare(seg.times)
	if len(seg.coarseTimes) > 1 {
		seg.coarseStepper = process.Prepare(seg.coarseTimes)
	}
	return seg
}

// reserve makes room for a segment at once, since growing its tables takes as long as filling them.
func (s *segmentSource) reserve(steps int) {
	seg, assets := &s.buffer, len(s.fine.coef)
	seg.times, seg.fine = make([]float64, 0, steps+1), make([]float64, 0, steps*assets)
	if s.coarse != nil {
		seg.coarse = make([]float64, 0, steps*assets)
		seg.rootStep, seg.closing = make([]float64, 0, steps), make([]float64, 0, steps)
	}
}

// sameTime is how close, as a part of the horizon, a mesh point and a date are taken as one.
const sameTime = 1e-14

func (s *segmentSource) addStep(seg *segment) {
	time, onDate, onMesh := s.fine.time, true, false
	if s.point <= s.points {
		meshTime := s.horizon * (float64(s.point) / float64(s.points))
		onMesh = meshTime <= time+sameTime*s.horizon
		if meshTime < time-sameTime*s.horizon {
			time, onDate = meshTime, false
		}
	}
	seg.times = append(seg.times, time)
	if s.coarse != nil {
		s.addCoarse(seg, time, onDate && s.coarse.date == s.fine.date, onMesh && s.point%2 == 0)
	}
	seg.fine = takeCoef(seg.fine, s.fine, onDate)
	if onMesh {
		s.point++
	}
	s.now = time
}

func (s *segmentSource) addCoarse(seg *segment, time float64, onDate, onMesh bool) {
	scheme, closing := s.points > 0, 0.0
	if onDate || onMesh {
		closing, s.coarseNow = 1/math.Sqrt(time-s.coarseNow), time
		if scheme {
			seg.coarseTimes = append(seg.coarseTimes, time)
		}
	}
	seg.rootStep, seg.closing = append(seg.rootStep, math.Sqrt(time-s.now)), append(seg.closing, closing)
	if onDate || onMesh || !scheme {
		seg.coarse = takeCoef(seg.coarse, s.coarse, onDate)
	}
}

// takeCoef appends the cursor's coefficients and moves it on, or appends zeros off its dates.
func takeCoef(coef []float64, c *cursor, onDate bool) []float64 {
	for _, value := range c.coef { // for one asset, much quicker than a call to copy
		if !onDate {
			value = 0
		}
		coef = append(coef, value)
	}
	if onDate {
		c.advance()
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
