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

// A planeFit fits z ≈ a + b·x + c·y by least squares.
type planeFit struct{ yOnX, zOnX, zOnY, xOnZ regression }

func (f *planeFit) observe(x, y, z []float64) {
	f.yOnX.observe(x, y)
	f.zOnX.observe(x, z)
	f.zOnY.observe(y, z)
	f.xOnZ.observe(z, x)
}

// solve returns b, c and the variance that they leave. c is 0 if y adds nothing to x.
func (f *planeFit) solve() (b, c, left float64) {
	ySlope, zSlope := f.yOnX.slope(0), f.zOnX.slope(0)
	yy, yz := f.zOnY.xx-ySlope*f.yOnX.xy, f.zOnY.xy-zSlope*f.yOnX.xy
	if yy > 1e-6*f.zOnY.xx {
		c = yz / yy
	}
	return zSlope - c*ySlope, c, (f.xOnZ.xx - zSlope*f.zOnX.xy - c*yz) / f.zOnX.n
}
