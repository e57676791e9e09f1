package models

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/asianmc/asianmc/core"
)

func TestSquareRootCumulantsMatchSamples(t *testing.T) {
	const paths = 1 << 18
	process, times, frequencies := squareRoot{0.9}, []float64{0, 0.3, 1, 2.5}, []float64{1.3, -0.7, 0.4}
	var stream core.Stream
	stream.Seed(1, 2, 3)
	b := &core.Block{
		Paths: paths, To: 3, Rand: &stream, State: make([]float64, paths), Normals: make([]float64, 3*paths), Out: make([]float64, 3*paths),
	}
	for p := range b.State {
		b.State[p] = 1
	}
	stream.Normals(b.Normals)
	process.Prepare(times).Advance(b)

	// The last mean is that of Y alone.
	var means [4]complex128
	for p := range paths {
		x := [4]float64{b.Out[p], b.Out[paths+p], b.Out[2*paths+p], 1}
		y := cmplx.Rect(1.0/paths, frequencies[0]*(x[0]-1)+frequencies[1]*(x[1]-x[0])+frequencies[2]*(x[2]-x[1]))
		for j := range means {
			means[j] += scaled(y, x[j])
		}
	}
	logs := make([]complex128, 4)
	logs[3] = process.Cumulants(logs[:3], times, frequencies)
	for j, mean := range means {
		// E[X²] is at most 3.1.
		if want := cmplx.Exp(logs[j]); cmplx.Abs(mean-want) > 3*math.Sqrt(3.1/paths) {
			t.Errorf("mean %d is %v, want %v", j, mean, want)
		}
	}
}
