// Package vec holds the arithmetic kernels of the path loops. A matrix is a flat slice of rows,
// each as long as the kernel's per-path argument. No kernel allocates.
package vec

import "math"

// Exp sets dst[i] = e^x[i]. dst may be x.
func Exp(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Exp(x[i])
	}
}

// Log sets dst[i] = ln x[i] for positive x. dst may be x.
func Log(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Log(x[i])
	}
}

// InvNormal sets dst[i] to the normal quantile of u[i] in (0, 1). dst may be u.
func InvNormal(dst, u []float64) {
	for i := range dst {
		dst[i] = math.Sqrt2 * math.Erfinv(2*u[i]-1)
	}
}

// Walk adds drift[r] + vol[r]·z[r][p] to state[p] for each row r in turn, and records it in
// out[r][p]. out may be z.
func Walk(out, state, z, drift, vol []float64) {
	n := len(state)
	for r := range drift {
		for p := range state {
			state[p] += drift[r] + vol[r]*z[r*n+p]
			out[r*n+p] = state[p]
		}
	}
}

// Accumulate adds Σ_r coef[r]·x[r][p] to sum[p].
func Accumulate(sum, x, coef []float64) {
	n := len(sum)
	for r, c := range coef {
		for p := range sum {
			sum[p] += c * x[r*n+p]
		}
	}
}

// Accumulate2 is Accumulate for two sets of coefficients in one pass over x.
func Accumulate2(sumA, sumB, x, coefA, coefB []float64) {
	Accumulate(sumA, x, coefA)
	Accumulate(sumB, x, coefB)
}

// Fill sets every dst[i] to value.
func Fill(dst []float64, value float64) {
	for i := range dst {
		dst[i] = value
	}
}

// Mix sets dst[i] = a·x[i] + b·y[i]. dst may be x or y.
func Mix(dst, x, y []float64, a, b float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// Affine sets dst[i] = slope·x[i] + intercept. dst may be x.
func Affine(dst, x []float64, slope, intercept float64) {
	for i := range dst {
		dst[i] = slope*x[i] + intercept
	}
}

// Mul sets dst[i] = x[i]·y[i]. dst may be x or y.
func Mul(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// Hinge sets dst[i] = max(slope·x[i] + intercept, 0). dst may be x.
func Hinge(dst, x []float64, slope, intercept float64) {
	for i := range dst {
		dst[i] = max(slope*x[i]+intercept, 0)
	}
}

// Sum returns Σ x[i].
func Sum(x []float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += v
	}
	return sum
}

// PowerSums returns the sums of the first four powers of x[i] − centre, and how many x[i] are not 0.
func PowerSums(x []float64, centre float64) (sums [4]float64, nonzero int) {
	for _, v := range x {
		d := v - centre
		sums[0] += d
		sums[1] += d * d
		sums[2] += d * d * d
		sums[3] += d * d * d * d
		if v != 0 {
			nonzero++
		}
	}
	return sums, nonzero
}
