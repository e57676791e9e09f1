package core

import (
	"math"

	"github.com/asianmc/asianmc/internal/num/vec"
)

// A focus is importance sampling for the gate's remainder, which is zero unless Z, the standardised
// L, is near the threshold. It replaces each path's Z by centre + width·Z·exp(flare·Z²) and keeps
// the rest of the path, which is independent of Z. The flare gives the new Z tails like Student's,
// so the likelihood ratio stays small where the remainder strays.
type focus struct {
	law                  *normalLaw
	centre, width, flare float64
}

func newFocus(law *normalLaw, threshold, width float64) *focus {
	f := &focus{law: law, centre: (threshold - law.mean) / law.sd, width: width}
	if width < 1 {
		f.flare = 0.2
	}
	return f
}

// farthestZ is where the likelihood ratio is zero anyway, and X might overflow.
const farthestZ = 40

// refocus moves the logs of a block of whole paths, and sets their likelihood ratios.
func (s *simulator) refocus(f *focus) {
	paths := s.block.Paths
	s.weight, s.spare = resize(s.weight, paths), resize(s.spare, 2*paths)
	shift, stretch := s.spare[:paths], s.spare[paths:]
	vec.Affine(shift, s.logSum, 1/f.law.sd, -f.law.mean/f.law.sd)
	vec.Mul(stretch, shift, shift)
	vec.Affine(stretch, stretch, f.flare, 0)
	vec.Exp(stretch, stretch)
	for p, z := range shift {
		moved := f.centre + f.width*z*stretch[p]
		stretch[p] *= f.width * (1 + 2*f.flare*z*z)
		if s.weight[p] = (z*z - moved*moved) / 2; math.Abs(moved) > farthestZ {
			moved, stretch[p] = z, 0
		}
		shift[p], s.logSum[p] = moved-z, f.law.mean+f.law.sd*moved
	}
	vec.Exp(s.weight, s.weight)
	vec.Mul(s.weight, s.weight, stretch)
	addOuter(s.block.Out, f.law.loading, shift)
}

// addOuter adds column[r]·row[p] to matrix[r][p].
func addOuter(matrix, column, row []float64) {
	n := len(row)
	if n < narrowRow/3 {
		for p, x := range row {
			for r, c := range column {
				matrix[r*n+p] += c * x
			}
		}
		return
	}
	for r, c := range column {
		line := matrix[r*n:][:n]
		vec.Mix(line, line, row, 1, c)
	}
}
