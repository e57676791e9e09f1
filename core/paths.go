package core

import (
	"math/bits"

	"github.com/asianmc/asianmc/internal/rng"
	"github.com/asianmc/asianmc/internal/vec"
)

const (
	// tileValues keeps a tile of steps by paths in the first-level cache.
	tileValues = 2048
	// blockPaths is the most paths that advance together.
	blockPaths = 512
	// heldValues bounds a block whose whole paths are held at once.
	heldValues = 8192
)

// A draw says how the paths of a grid are sampled.
type draw struct {
	grid *grid
	// sobol drives the paths by scrambled Sobol points through a Brownian bridge.
	sobol bool
	// logSum asks for the same weighted sum of log X.
	logSum bool
	// focus, if set, moves the paths toward the exercise boundary.
	focus *focus
}

// blockSize returns how many paths advance together: a power of two, as Sobol points like.
func (d draw) blockSize() int {
	if !d.sobol && d.focus == nil {
		return blockPaths
	}
	traits := d.grid.track.traits
	fit := heldValues / (d.grid.whole.steps() * max(traits.Assets, traits.Factors))
	if d.sobol {
		fit = max(fit, 32)
	}
	return min(floorPowerOfTwo(fit), blockPaths)
}

func floorPowerOfTwo(n int) int { return 1 << (bits.Len(uint(max(n, 1))) - 1) }

// A simulator turns random numbers into weighted sums, a block of paths at a time.
// It reuses its buffers, so the loops allocate nothing.
type simulator struct {
	stream rng.Stream
	sobol  rng.Sobol

	// What the last block gave, one value a path: A_l, A_(l−1), Σ coef·log X, the likelihood ratio.
	fine, coarse, logSum, weight []float64
	// steps is the length of its paths.
	steps int

	block, coarseBlock Block
	normals, spare     []float64
	// increment is the Brownian motion's move since the last coarse time.
	increment []float64
}

// simulate runs paths number first…first+paths−1 of a draw.
func (s *simulator) simulate(d draw, first, paths int) {
	g := d.grid
	s.reset(d, paths)
	switch {
	case d.sobol:
		s.bridgeNormals(g, first, paths)
		s.cross(d, g.whole)
	case g.whole != nil:
		s.cross(d, g.whole)
	default:
		for source := g.open(); !source.done(); {
			s.cross(d, source.next(streamedSteps))
		}
	}
}

func (s *simulator) reset(d draw, paths int) {
	traits := d.grid.track.traits
	s.steps = 0
	s.startBlock(&s.block, traits, paths)
	s.fine = filled(s.fine, paths, d.grid.fineToday)
	if d.logSum {
		s.logSum = filled(s.logSum, paths, 0)
	}
	if !d.grid.paired {
		return
	}
	s.coarse = filled(s.coarse, paths, d.grid.coarseToday)
	if traits.Scheme != Exact {
		s.startBlock(&s.coarseBlock, traits, paths)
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
func (s *simulator) cross(d draw, seg *segment) {
	traits, b := d.grid.track.traits, &s.block
	rows := max(1, tileValues/(b.Paths*max(traits.Assets, traits.Factors)))
	if d.focus != nil {
		rows = seg.steps()
	}
	s.coarseBlock.To = 0
	width := traits.Factors * b.Paths
	for from := 0; from < seg.steps(); from += rows {
		b.From, b.To = from, min(from+rows, seg.steps())
		if d.sobol {
			b.Normals = s.normals[b.From*width : b.To*width]
		} else {
			s.normals = resize(s.normals, (b.To-b.From)*width)
			s.stream.Normals(s.normals)
			b.Normals = s.normals
		}
		s.advance(d, seg)
	}
	s.steps += seg.steps()
}

// advance simulates one tile and adds it to the sums.
func (s *simulator) advance(d draw, seg *segment) {
	traits, b := d.grid.track.traits, &s.block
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
	if d.grid.paired && traits.Scheme == Exact {
		vec.Accumulate2(s.fine, s.coarse, b.Out, seg.fine[from:to], seg.coarse[from:to])
		return
	}
	vec.Accumulate(s.fine, b.Out, seg.fine[from:to])
	if d.grid.paired {
		s.advanceCoarse(traits, seg)
	}
}

// advanceCoarse takes the coarse steps that end within the tile, on the same Brownian motion.
func (s *simulator) advanceCoarse(traits Traits, seg *segment) {
	fine, b := &s.block, &s.coarseBlock
	s.spare = resize(s.spare, len(fine.Normals))
	steps := coarsen(s.spare, s.increment, fine.Normals, seg.rootStep[fine.From:fine.To], seg.closing[fine.From:fine.To])
	if steps == 0 {
		return
	}
	b.From, b.To = b.To, b.To+steps
	b.Normals = s.spare[:steps*len(s.increment)]
	b.Out = resize(b.Out, steps*traits.Assets*b.Paths)
	seg.coarseStepper.Advance(b)
	if traits.Logs {
		vec.Exp(b.Out, b.Out)
	}
	vec.Accumulate(s.coarse, b.Out, seg.coarse[b.From*traits.Assets:b.To*traits.Assets])
}

// narrowRow is the row length under which a plain loop beats calls to the kernels.
const narrowRow = 24

// coarsen sums rows of fine normals into rows of coarse ones, and returns how many it completed.
func coarsen(dst, increment, normals, rootStep, closing []float64) (rows int) {
	width := len(increment)
	if width < narrowRow {
		for p, sum := range increment {
			rows = 0
			for i, root := range rootStep {
				sum += root * normals[i*width+p]
				if closing[i] != 0 {
					dst[rows*width+p], sum = sum*closing[i], 0
					rows++
				}
			}
			increment[p] = sum
		}
		return rows
	}
	for i, root := range rootStep {
		row := normals[i*width:][:width]
		if closing[i] == 0 {
			vec.Mix(increment, increment, row, 1, root)
			continue
		}
		vec.Mix(dst[rows*width:][:width], increment, row, closing[i], root*closing[i])
		clear(increment)
		rows++
	}
	return rows
}
