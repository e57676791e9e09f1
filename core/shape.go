package core

import "math"

// A brownianShape describes a grid's weights by what they would do to a Brownian motion.
type brownianShape struct {
	// variance is L's, and dispersion is Σ |coef|·Var(log X given L), the size of what L misses of A.
	variance, dispersion float64
}

func newBrownianShape(g *grid) brownianShape {
	var shape brownianShape
	seg, covariance, explained := g.whole, 0.0, 0.0
	for i, loading := range tailSums(seg.fine, 1) {
		dt := seg.times[i+1] - seg.times[i]
		covariance += loading * dt
		shape.variance += loading * loading * dt
		shape.dispersion += math.Abs(seg.fine[i]) * seg.times[i+1]
		explained += math.Abs(seg.fine[i]) * covariance * covariance
	}
	if shape.dispersion -= explained / shape.variance; seg.steps() == 1 || !(shape.dispersion > 0) {
		shape.dispersion = 0
	}
	return shape
}
