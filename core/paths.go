package core

import (
	"math/bits"

	"github.com/asianmc/asianmc/internal/num/rng"
	"github.com/asianmc/asianmc/internal/num/vec"
)

const (
	// tileValues keeps a tile of steps by paths in the first-level cache.
	tileValues = 2048
	// blockPaths is the most paths that advance together.
	blockPaths = 512
	// heldValues bounds a block whose whole paths are held at once.
	heldValues = 8192
)

// A sampling says how the paths of a grid are sampled.
type sampling struct {
	grid *grid
	// sobol drives the paths by scrambled Sobol points through a Brownian bridge.
	sobol bool
	// logSum asks for the same weighted sum of log X.
	logSum bool
	// focus, if set, moves the paths toward the exercise boundary.
	focus *focus
	// antithetic pairs each path of a paired grid with its mirror image.
	antithetic bool
	// hedge, if set, asks for its profit.
	hedge *hedge
}

// held reports whether the normals of whole paths are made before the first step.
func (d sampling) held() bool { return d.sobol || d.antithetic }

// blockSize returns how many paths advance together: a power of two, as Sobol points like.
func (d sampling) blockSize() int {
	if !d.held() && d.focus == nil {
		return blockPaths
	}
	traits := d.grid.problem.traits
	fit := heldValues / (d.grid.whole.steps() * max(traits.Assets, traits.Factors))
	if d.sobol {
		fit = max(fit, 32)
	}
	return min(floorPowerOfTwo(fit), blockPaths)
}

func floorPowerOfTwo(n int) int { return 1 << (bits.Len(uint(max(n, 1))) - 1) }

// sums hold one value a path: A_l, A_(l−1), Σ coef·log X, the likelihood ratio, and the hedge's
// profit on the two levels.
type sums struct {
	fine, coarse, logSum, weight []float64
	gain, coarseGain             []float64
	// coarseLogSum is needed under a scheme, where the coarse path is another.
	coarseLogSum []float64
}

// A simulator turns random numbers into weighted sums, a block of paths at a time.
// It reuses its buffers, so the loops allocate nothing.
type simulator struct {
	stream rng.Stream
	sobol  rng.Sobol

	// sums are what the last block gave, and mirrored what their mirror images gave.
	sums
	mirrored sums
	// steps is the length of its paths.
	steps int

	block, coarseBlock   Block
	hedger, coarseHedger hedger
	normals, spare       []float64
	// increment is the Brownian motion's move since the last coarse time.
	increment []float64
	// cancelled, if set, returns an error once the work is no longer wanted.
	cancelled func() error
}

func (s *simulator) interrupted() bool { return s.cancelled != nil && s.cancelled() != nil }

// simulate runs paths number first…first+paths−1 of a draw.
func (s *simulator) simulate(d sampling, first, paths int) {
	g := d.grid
	s.reset(d, paths)
	switch {
	case d.sobol:
		s.bridgeNormals(g, first, paths)
		s.cross(d, g.whole)
	case d.antithetic:
		s.crossAntithetic(d)
	case g.whole != nil:
		s.cross(d, g.whole)
	default:
		for source := g.open(); !source.done() && !s.interrupted(); {
			s.cross(d, source.next(streamedSteps))
		}
	}
}

// crossAntithetic replays the stream for the mirror images, so that they share all but the Brownian motion.
func (s *simulator) crossAntithetic(d sampling) {
	seg, paths := d.grid.whole, s.block.Paths
	s.normals = resize(s.normals, seg.steps()*d.grid.problem.traits.Factors*paths)
	s.stream.Normals(s.normals)
	replay := s.stream
	s.cross(d, seg)
	s.sums, s.mirrored, s.stream = s.mirrored, s.sums, replay
	s.mirror(seg)
	s.reset(d, paths)
	s.cross(d, seg)
}

func (s *simulator) reset(d sampling, paths int) {
	traits := d.grid.problem.traits
	s.steps = 0
	s.startBlock(&s.block, traits, paths)
	s.fine = filled(s.fine, paths, d.grid.fineToday)
	if d.logSum {
		s.logSum = filled(s.logSum, paths, 0)
	}
	if d.hedge != nil {
		s.gain = s.hedger.start(d, s.gain, paths, d.grid.fineToday)
	}
	if !d.grid.paired {
		return
	}
	s.coarse = filled(s.coarse, paths, d.grid.coarseToday)
	if d.hedge != nil {
		s.coarseGain = s.coarseHedger.start(d, s.coarseGain, paths, d.grid.coarseToday)
	}
	if traits.Scheme.Discretised() {
		s.startBlock(&s.coarseBlock, traits, paths)
		if d.logSum {
			s.coarseLogSum = filled(s.coarseLogSum, paths, 0)
		}
		s.increment = filled(s.increment, traits.Factors*paths, 0)
	}
}

func (s *simulator) startBlock(b *Block, traits Traits, paths int) {
	b.Paths, b.Rand = paths, &s.stream
	b.State = resize(b.State, len(traits.Start)*paths)
	for i, value := range traits.Start {
		vec.Fill(b.State[i*paths:][:paths], value)
	}
}

func filled(s []float64, n int, value float64) []float64 {
	s = resize(s, n)
	vec.Fill(s, value)
	return s
}

// cross takes the block over a segment, tile by tile.
func (s *simulator) cross(d sampling, seg *segment) {
	traits, b := d.grid.problem.traits, &s.block
	rows := max(1, tileValues/(b.Paths*max(traits.Assets, traits.Factors)))
	if d.focus != nil {
		rows = seg.steps()
	}
	s.coarseBlock.To = 0
	width := traits.Factors * b.Paths
	for from := 0; from < seg.steps(); from += rows {
		b.From, b.To = from, min(from+rows, seg.steps())
		if d.held() {
			b.Normals = s.normals[b.From*width : b.To*width]
		} else {
			s.normals = resize(s.normals, (b.To-b.From)*width)
			s.stream.Normals(s.normals)
			b.Normals = s.normals
		}
		if s.advance(d, seg); b.To%streamedSteps < rows && s.interrupted() {
			return
		}
	}
	s.steps += seg.steps()
}

// advance simulates one tile and adds it to the sums.
func (s *simulator) advance(d sampling, seg *segment) {
	traits, b := d.grid.problem.traits, &s.block
	from, to := b.From*traits.Assets, b.To*traits.Assets
	b.Out = resize(b.Out, (to-from)*b.Paths)
	seg.stepper.Advance(b)
	if d.logSum {
		vec.Accumulate(s.logSum, b.Out, seg.fine[from:to])
	}
	if d.focus != nil {
		s.refocus(d.focus)
	}
	if traits.Logs {
		vec.Exp(b.Out, b.Out)
	}
	if d.grid.paired && !traits.Scheme.Discretised() {
		vec.Accumulate2(s.fine, s.coarse, b.Out, seg.fine[from:to], seg.coarse[from:to])
		return
	}
	vec.Accumulate(s.fine, b.Out, seg.fine[from:to])
	if d.hedge != nil {
		s.hedger.trade(d.hedge, b, seg.times, seg.fine)
	}
	if d.grid.paired {
		s.advanceCoarse(d, seg)
	}
}
