package core

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestMomentsSurviveALargeMeanAndAnySplit(t *testing.T) {
	var s Stream
	s.Seed(1, 0, 0)
	samples := make([]float64, 3000)
	s.Exponentials(samples)
	shifted := make([]float64, len(samples))
	for i, x := range samples {
		shifted[i] = x + 1e6
	}
	var all, rest moments
	all.observe(shifted[:1])
	all.observe(shifted[1:700])
	all.observe(shifted[700:900])
	rest.observe(shifted[900:])
	all.merge(rest)
	n := float64(len(samples))
	for power, got := range map[float64]float64{2: all.M2, 3: all.M3, 4: all.M4} {
		if want := n * stat.Moment(power, samples, nil); math.Abs(got/want-1) > 1e-8 {
			t.Errorf("M%v = %v, want %v", power, got, want)
		}
	}
	if want := stat.Mean(samples, nil); math.Abs(all.Mean-1e6-want) > 1e-8 {
		t.Errorf("mean %v, want 1e6 + %v", all.Mean, want)
	}
}

func TestStudentQuantile(t *testing.T) {
	for _, freedom := range []float64{1, 2, 3, 4, 7, 15, 31, 1000} {
		want := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
		if got := student975(freedom); math.Abs(got/want-1) > 2e-3 {
			t.Errorf("%v degrees of freedom: %v, want %v", freedom, got, want)
		}
	}
}
