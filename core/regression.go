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

// A linearFit fits z on x and y by least squares.
type linearFit struct{ xy, xz, yz, zz regression }

func (f *linearFit) observe(x, y, z []float64) {
	f.xy.observe(x, y)
	f.xz.observe(x, z)
	f.yz.observe(y, z)
	f.zz.observe(z, z)
}

// solve returns the slopes and the variance that they leave. If y adds nothing to x, its slope is 0.
func (f *linearFit) solve() (onX, onY, left float64) {
	// These are the products of y and z once x is taken out of both.
	yOnX, zOnX := f.xy.slope(0), f.xz.slope(0)
	yy, yz, zz := f.yz.xx-yOnX*f.xy.xy, f.yz.xy-yOnX*f.xz.xy, f.zz.xx-zOnX*f.xz.xy
	if yy > 1e-6*f.yz.xx && f.yz.slope(0) != 0 {
		onY = yz / yy
	}
	return zOnX - onY*yOnX, onY, (zz - onY*yz) / f.zz.n
}
