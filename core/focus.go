package core

import "github.com/asianmc/asianmc/internal/vec"

// A focus is importance sampling for the gate's remainder, which is zero unless Z, the standardised
// L, is near the threshold. It replaces each path's Z by centre + width·(Z + cubic·Z³) and keeps
// the rest of the path, which is independent of Z. The cubic term keeps the tails covered.
type focus struct {
	law                  *normalLaw
	centre, width, cubic float64
}

func newFocus(law *normalLaw, threshold, width float64) *focus {
	f := &focus{law: law, centre: (threshold - law.mean) / law.sd, width: width}
	if width < 1 {
		f.cubic = 0.25
	}
	return f
}

// refocus moves the logs of a block of whole paths, and sets their likelihood ratios.
func (s *simulator) refocus(f *focus) {
	paths := s.block.Paths
	s.weight, s.spare = resize(s.weight, paths), resize(s.spare, 2*paths)
	shift, stretch := s.spare[:paths], s.spare[paths:]
	perSD := 1 / f.law.sd
	for p, logSum := range s.logSum {
		z := (logSum - f.law.mean) * perSD
		// Beyond the clamp the ratio is zero anyway, and X would overflow.
		moved := f.centre + f.width*z*(1+f.cubic*z*z)
		s.weight[p] = (z*z - moved*moved) / 2
		if moved > 40 || moved < -40 {
			moved = z
		}
		shift[p], stretch[p] = moved-z, f.width*(1+3*f.cubic*z*z)
		s.logSum[p] = f.law.mean + f.law.sd*moved
	}
	vec.Exp(s.weight, s.weight)
	vec.Mul(s.weight, s.weight, stretch)
	addOuter(s.block.Out, f.law.loading, shift)
}

// addOuter adds column[r]·row[p] to matrix[r][p].
func addOuter(matrix, column, row []float64) {
	n := len(row)
	for r, c := range column {
		line := matrix[r*n:][:n]
		if n >= narrowRow {
			vec.Mix(line, line, row, 1, c)
			continue
		}
		for p, x := range row {
			line[p] += c * x
		}
	}
}
