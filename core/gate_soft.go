package core

import "math"

// The gate under Euler's scheme. Its mean is that of the model itself on all the dates, so only the
// remainder is left to the levels, and only the remainder's share of the scheme's bias is left in
// the price. The two paths of a correction have different L, so the gate opens gradually, as
// Φ((L − threshold)/softness): a step would make their remainders differ by a jump.

const (
	// softWidths is the softness as a multiple of [brownianShape.dispersion].
	softWidths = 0.5
	// softPaths is the length of the shortest run.
	softPaths = fewestCopies * fewestPoints
	// A transform that decays too slowly gets a softness between these shares of L's deviation.
	leastSoftness, mostSoftness = 1.0 / 64, 0.5
	// The inversion, and the dates that it skips, may each err by these shares of the run's error.
	inversionShare, skippedShare = 1.0 / 300, 1.0 / 30
	// The period and the softness are found by trial, on the first of these levels that lacks less
	// than roughMiss of L's variance.
	shallowestFit, deepestFit, roughMiss = 3, 7, 0.05
	// deepestInversion is the last level whose tables are always kept.
	deepestInversion = 11
)

// datesOf returns a level's grid without the scheme's mesh.
func (t *prepared) datesOf(level int) *grid { return t.grid(gridKey{level: min(level, t.sets.Top())}) }

// fitSoftLaw returns the law on as few dates as will do, and the error of its means relative to
// Σ|w|. The law is nil if it cannot be inverted.
func fitSoftLaw(process Affine, t *prepared) (law *fourierLaw, accuracy float64) {
	in := inversion{cumulants: process.Cumulants, tolerance: max(fourierTolerance, inversionShare*t.precision)}
	if t.sets.Top() == 0 {
		in.tolerance = fourierTolerance // the control is the price, and costs little
	}
	finest := newBrownianShape(t.datesOf(deepestInversion))
	// miss returns the share of L's variance that a level lacks.
	miss := func(level int) float64 {
		return math.Abs(newBrownianShape(t.datesOf(level)).variance/finest.variance - 1)
	}
	level := shallowestFit
	for ; !(miss(level) < roughMiss); level++ {
		if level == deepestFit {
			return nil, 0
		}
	}
	rough := t.datesOf(level)
	sd := in.outline(rough).sd
	in.softness = sixDigits(t.softness(sd, finest))
	for law = in.fit(rough); law == nil; law = in.fit(rough) {
		if in.softness = max(2*in.softness, leastSoftness*sd); !(sd > 0 && in.softness <= mostSoftness*sd) {
			return nil, 0
		}
	}
	// At the money a call is worth 0.4 deviations, so it lacks half that share of them. This doubles it.
	skipped := func(level int) float64 { return 0.4 * sd / t.size() * miss(level) }
	affordable := func(level int) bool {
		return math.Ldexp(nodeEffort*float64(len(law.terms)), level) <= mostInversion*t.budget
	}
	for skipped(level) > skippedShare*t.precision && level < deepestInversion && affordable(level+1) {
		level++
	}
	accuracy = in.tolerance + skipped(level)
	if t.sets.Top() > deepestInversion {
		accuracy += skipped(deepestInversion-1) / 3
	}
	if g := t.datesOf(level); g != rough {
		in.period = law.period
		law = in.invert(g)
	}
	return law, accuracy
}

// softness is 0 for one date, where the control is the payoff. Otherwise it is at least what costs no
// variance. The remainder is then so rare and skewed that an error bar takes some 16,000 paths, so
// if far fewer would reach the run's precision, the gate is softened until they just do.
func (t *prepared) softness(sd float64, shape brownianShape) float64 {
	if shape.dispersion == 0 {
		return 0
	}
	free := softWidths * sd * shape.dispersion / shape.variance
	// At the money, a softness of s·sd adds a variance of about 0.024·s³·sd².
	allowed := t.precision * t.size() / sd
	affordable := math.Cbrt(softPaths * allowed * allowed / 0.024)
	// Far from the money, a soft gate would swamp the price.
	v, _ := t.Payoffs[0].(Vanilla)
	distance := math.Abs(v.at(t.meanSum())) / (t.scale() / t.size() * sd)
	return sd * max(min(free, mostSoftness), min(affordable, mostSoftness/max(distance, 1)))
}

// softReach is how many times its softness from the threshold a gate is fully open or shut.
const softReach = 6.5

// softRemainder is [remainder] for a gate that opens gradually.
func softRemainder(dst, sums, logSums []float64, v Vanilla, threshold, softness float64) {
	for i, sum := range sums {
		linear := v.at(sum)
		// wrong is how far the gate is toward the side that the payoff is not on.
		if wrong := math.Copysign(1, linear) * v.side() * (threshold - logSums[i]) / softness; wrong < -softReach {
			dst[i] = 0
		} else {
			dst[i] = math.Abs(linear) * normalCDF(wrong)
		}
	}
}
