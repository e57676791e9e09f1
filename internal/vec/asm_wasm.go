//go:build goexperiment.simd && go1.27

package vec

import "math"

// Go compiles a loop for WebAssembly to a jump table and 64-bit addresses, which takes as many
// instructions as the arithmetic does. So the kernels that every path passes through are in
// assembly here. Each needs a whole stride of values at least.

//go:noescape
func fillVectors(dst []float64, value float64)

//go:noescape
func mixVectors(dst, x, y []float64, a, b float64)

//go:noescape
func affineVectors(dst, x []float64, slope, intercept float64)

//go:noescape
func mulVectors(dst, x, y []float64)

//go:noescape
func hingeVectors(dst, x []float64, slope, intercept float64)

//go:noescape
func walkVectors(out, state, z, drift, vol []float64, n int)

//go:noescape
func accumulateVectors(sum, x, coef []float64, n int)

//go:noescape
func accumulate2Vectors(sumA, sumB, x, coefA, coefB []float64, n int)

//go:noescape
func sumLanes(x []float64, sums *[2]float64)

func sumVectors(x []float64) float64 {
	var lanes [2]float64
	sumLanes(x, &lanes)
	return lanes[0] + lanes[1]
}

//go:noescape
func powerSumLanes(x []float64, centre float64, sums *[4][2]float64, counts *[2]int)

func powerSumsVectors(x []float64, centre float64) (sums [4]float64, nonzero int) {
	var lanes [4][2]float64
	var counts [2]int
	powerSumLanes(x, centre, &lanes, &counts)
	for power := range sums {
		sums[power] = lanes[power][0] + lanes[power][1]
	}
	return sums, counts[0] + counts[1]
}

// xoshiroLanes runs four lanes, the first of which has state for its first word.
//
//go:noescape
func xoshiroLanes(dst []float64, state *uint64, below float64)

func xoshiroVectors(dst []float64, g *Xoshiro) {
	for lane := 0; lane < min(Lanes, len(dst)); lane += 4 {
		xoshiroLanes(dst[lane:], &g[0][lane], belowOne)
	}
}

//go:noescape
func expLanes(dst, x []float64, constants *[10]float64)

var expConstants = [...]float64{expHighest, expLowest, math.Log2E, rounder + exponentBias, -math.Ln2, pade0, pade1, pade2, pade3, pade4}

func expVectors(dst, x []float64) { expLanes(dst, x, &expConstants) }

//go:noescape
func logLanes(dst, x []float64, constants *[14]float64)

func logVectors(dst, x []float64, scale float64) {
	bits := math.Float64frombits
	logLanes(dst, x, &[...]float64{
		bits(oneBits - sqrtHalfBits), bits(1<<mantissaBits - 1), bits(sqrtHalfBits), 1, 0x1p52, 0x1p52 + exponentBias, scale * math.Ln2,
		scale * log0, scale * log1, scale * log2, scale * log3, scale * log4, scale * log5, scale * log6,
	})
}

//go:noescape
func rotateLanes(u, v []float64, constants *[12]float64)

var rotateConstants = [...]float64{sin0, sin1, sin2, sin3, sin4, sin5, cos0, cos1, cos2, cos3, cos4, cos5}

func rotateVectors(u, v []float64) { rotateLanes(u, v, &rotateConstants) }
