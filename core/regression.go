package core

// A regression fits y ≈ a + slope·x by least squares, with Welford's updates.
type regression struct{ n, meanX, meanY, xx, xy float64 }

func (r *regression) observe(x, y []float64) {
	for i := range x {
		r.n++
		dx := x[i] - r.meanX
		r.meanX += dx / r.n
		r.meanY += (y[i] - r.meanY) / r.n
		r.xx += dx * (x[i] - r.meanX)
		r.xy += dx * (y[i] - r.meanY)
	}
}

// slope returns fallback if x never varied.
func (r *regression) slope(fallback float64) float64 {
	if r.xx > 1e-24*r.n*r.meanX*r.meanX {
		return r.xy / r.xx
	}
	return fallback
}

// A linearFit fits the last of four columns on the first three by least squares. It holds the
// regression of each column on itself and on those before it.
type linearFit [4][4]regression

func (f *linearFit) observe(columns ...[]float64) {
	for i := range f {
		for j := i; j < len(f); j++ {
			f[i][j].observe(columns[i], columns[j])
		}
	}
}

// solve returns the slopes and the variance that they leave. A column that adds nothing to those
// before it gets a slope of 0.
func (f *linearFit) solve() (slopes [3]float64, left float64) {
	const target = len(slopes)
	// products is the Gram matrix, which elimination turns into that of the residuals.
	var products, multiples [4][4]float64
	for i := range f {
		for j := range f {
			products[i][j] = f[i][j].xy
		}
	}
	for i := range slopes {
		if f[i][i].slope(0) == 0 || !(products[i][i] > 1e-6*f[i][i].xx) {
			continue
		}
		for j := i + 1; j <= target; j++ {
			multiples[i][j] = products[i][j] / products[i][i]
			for k := j; k <= target; k++ {
				products[j][k] -= multiples[i][j] * products[i][k]
			}
		}
	}
	for i := target - 1; i >= 0; i-- {
		slopes[i] = multiples[i][target]
		for j := i + 1; j < target; j++ {
			slopes[i] -= multiples[i][j] * slopes[j]
		}
	}
	return slopes, products[target][target] / f[0][0].n
}
