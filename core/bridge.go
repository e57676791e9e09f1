package core

import (
	"math"
	"sort"

	"github.com/asianmc/asianmc/internal/num/vec"
)

// A bridge builds a Brownian path coarse to fine, so that the first and best coordinates of a
// Sobol point decide its broad shape. Each split turns the normalised increment of an interval and
// one new normal into those of its two halves, which is a rotation.
type bridge []split

type split struct {
	// left and right are the first steps of the two halves.
	left, right int
	cos, sin    float64
}

func newBridge(times []float64) bridge {
	var splits bridge
	queue := [][2]int{{0, len(times) - 1}}
	for i := 0; i < len(queue); i++ {
		from, to := queue[i][0], queue[i][1]
		if to-from < 2 {
			continue
		}
		// The nudge makes a time on the exact middle, or a tie, fall the same way on every platform.
		length := times[to] - times[from]
		middle := times[from] + length*(0.5-1e-9)
		at := min(sort.SearchFloat64s(times, middle), to-1)
		if at > from+1 && middle-times[at-1] < times[at]-middle {
			at--
		}
		at = max(at, from+1)
		splits = append(splits, split{from, at, math.Sqrt((times[at] - times[from]) / length), math.Sqrt((times[to] - times[at]) / length)})
		queue = append(queue, [2]int{from, at}, [2]int{at, to})
	}
	return splits
}

// sobolDimensions is how many normals of a path come from Sobol points; later ones matter little.
const sobolDimensions = 64

// bridgeNormals fills s.normals with the increments of whole paths.
func (s *simulator) bridgeNormals(g *grid, first, paths int) {
	factors := g.problem.traits.Factors
	width := factors * paths
	s.normals = resize(s.normals, g.whole.steps()*width)
	s.spare = resize(s.spare, width)
	fill := func(row []float64, rank int) {
		if rank*factors >= sobolDimensions {
			s.stream.Normals(row)
			return
		}
		for f := range factors {
			if dimension := rank*factors + f; dimension < sobolDimensions {
				s.sobol.Uniforms(row[f*paths:][:paths], dimension, first)
			} else {
				s.stream.Uniforms(row[f*paths:][:paths])
			}
		}
		vec.InvNormal(row, row)
	}
	fill(s.normals[:width], 0)
	for i, cut := range g.bridge() {
		left, right := s.normals[cut.left*width:][:width], s.normals[cut.right*width:][:width]
		fill(s.spare, i+1)
		vec.Mix(right, left, s.spare, cut.sin, -cut.cos)
		vec.Mix(left, left, s.spare, cut.cos, cut.sin)
	}
}

// scramble starts a new randomisation of the Sobol points for a grid.
func (s *simulator) scramble(g *grid) {
	s.sobol.Scramble(&s.stream, min(g.whole.steps()*g.problem.traits.Factors, sobolDimensions))
}
