package core

import (
	"math"
	"testing"
)

func hedgedDraw(t *testing.T, m int, key gridKey, keptSteps float64) draw {
	t.Helper()
	track := brownianTrack(t, Euler, m)
	track.Payoffs, track.keptSteps = []Payoff{Vanilla{1, -1.1 * track.meanSum()}}, keptSteps
	return draw{grid: track.grid(key), hedge: track.hedge(1)}
}

// The corrections telescope only if a level's hedge is the same as fine grid and as coarse grid.
func TestHedgeHasMeanZeroAndOneLawALevel(t *testing.T) {
	const paths = 20_000
	var fine, coarse moments
	fine.observe(simulated(hedgedDraw(t, 12, levelKey(4, 4), 2100), paths).gain)
	coarse.observe(simulated(hedgedDraw(t, 12, levelKey(5, 0), 2100), paths).coarseGain)
	for _, gain := range []moments{fine, coarse} {
		if !(math.Abs(gain.Mean) < 4*math.Sqrt(gain.variance()/paths)) {
			t.Errorf("the mean profit is %v, of variance %v", gain.Mean, gain.variance())
		}
	}
	if ratio := fine.variance() / coarse.variance(); !(math.Abs(ratio-1) < 4*math.Sqrt(fine.doubt()+coarse.doubt())) {
		t.Errorf("the variance is %v on the fine grid and %v on the coarse", fine.variance(), coarse.variance())
	}
}

func TestHedgeCarriesOverStreamedSegments(t *testing.T) {
	key := levelKey(13, 0)
	got, want := simulated(hedgedDraw(t, 100, key, 2100), 16), simulated(hedgedDraw(t, 100, key, 1<<18), 16)
	checkSame(t, "gain", got.gain, want.gain)
	checkSame(t, "coarse gain", got.coarseGain, want.coarseGain)
}

func TestLinearFitFindsTheSlopes(t *testing.T) {
	x, y := []float64{0, 1, 2, 3, 4}, []float64{1, 0, 4, 2, 2}
	var fit, collinear, idle linearFit
	fit.observe(x, y, []float64{4, 9, -1, 7, 9})
	if a, b, left := fit.solve(); !(math.Abs(a-2)+math.Abs(b+3)+math.Abs(left) < 1e-12) {
		t.Errorf("7 + 2x − 3y was fitted as %v and %v, leaving %v", a, b, left)
	}
	collinear.observe(x, x, x)
	if a, b, _ := collinear.solve(); a != 1 || b != 0 {
		t.Errorf("with y = x, x was fitted as %v and %v", a, b)
	}
	idle.observe(x, make([]float64, len(x)), x)
	if a, b, _ := idle.solve(); a != 1 || b != 0 {
		t.Errorf("with y = 0, x was fitted as %v and %v", a, b)
	}
}
