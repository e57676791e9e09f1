package models

import (
	"math"
	"testing"

	"github.com/asianmc/asianmc/core"
)

// The total variances are 0.04 at ½, 0.04 at 1 and 0.18 at 2.
func termStructure(scheme core.Scheme) core.Process {
	return must(NewBlackScholesCurve([]float64{0.5, 1, 2}, []float64{math.Sqrt(0.08), 0.2, 0.3}, scheme))
}

func TestTotalVarianceIsLinearBetweenItsTimes(t *testing.T) {
	p := termStructure(core.Exact).(core.Lognormal)
	for at, want := range map[float64]float64{0: 0, 0.25: 0.02, 0.5: 0.04, 0.8: 0.04, 1.5: 0.11, 2: 0.18, 3: 0.32} {
		if got := p.Covariance(0, 0, at); !near(got, want, 1e-15) {
			t.Errorf("total variance at %v = %v, want %v", at, got, want)
		}
	}
}

func TestStepsTakeTheirShareOfTheTotalVariance(t *testing.T) {
	m := termStructure(core.Exact).(blackScholes)
	for _, times := range [][]float64{{0, 3}, {0.25, 0.5, 0.6, 1, 1.5, 4}, {1, 1, 2}, {0.1, 0.2, 1.7}} {
		for i, got := range m.curve.increments(times) {
			if want := m.Covariance(0, 0, times[i+1]) - m.Covariance(0, 0, times[i]); !near(got, want, 1e-15) {
				t.Errorf("step %d of %v has variance %v, want %v", i, times, got, want)
			}
		}
	}
}

func TestTermStructureHoldsUnderEveryScheme(t *testing.T) {
	for _, scheme := range []core.Scheme{core.Exact, core.Milstein, core.Euler} {
		moves := finalMoves(termStructure(scheme), evenTimes(0, 0.03, 50), 100_000, wide)
		checkMean(t, string(scheme)+": Var X", apply(moves, square), math.Expm1(0.11))
	}
}
