package core

import (
	"math"
	"testing"

	"github.com/asianmc/asianmc/internal/num/vec"
)

// brownian is X = 1 + W, for which Euler's scheme is exact.
type brownian struct{ scheme Scheme }

func (b brownian) Traits() Traits {
	return Traits{Scheme: b.scheme, Assets: 1, Factors: 1, Start: []float64{1}}
}

func (brownian) Prepare(times []float64) Stepper {
	var roots brownianSteps
	for i := range times[1:] {
		roots = append(roots, math.Sqrt(times[i+1]-times[i]))
	}
	return roots
}

type brownianSteps []float64

func (s brownianSteps) Advance(b *Block) {
	vec.Walk(b.Out, b.State, b.Normals, make([]float64, b.To-b.From), s[b.From:b.To])
}

func brownianTrack(t *testing.T, scheme Scheme, m int) *track {
	t.Helper()
	legs := []*Schedule{evenSchedule(t, m, 0.1)}
	return newTrack(Problem{Process: brownian{scheme}, Legs: legs}, ladder{guide: legs[0], legs: legs}, 1)
}

func simulated(d draw, paths int) *simulator {
	s := &simulator{}
	s.stream.Seed(1, 2, 3)
	s.simulate(d, 0, paths)
	return s
}

func checkSame(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for p := range want {
		if !(math.Abs(got[p]-want[p]) <= 1e-10*(1+math.Abs(want[p]))) {
			t.Fatalf("%s: path %d gives %v, want %v", what, p, got[p], want[p])
		}
	}
}

// With one date at the end, both grids must arrive at the same point of the same Brownian path.
func TestCoarseGridSharesTheBrownianPath(t *testing.T) {
	for _, paths := range []int{1, 5, 300} {
		for _, level := range []int{1, 6, 13} {
			track := brownianTrack(t, Euler, 1)
			track.keptSteps = 2100
			s := simulated(draw{grid: track.grid(levelKey(level, 0))}, paths)
			checkSame(t, "coarse", s.coarse, s.fine)
			if s.steps != 1<<level {
				t.Errorf("level %d took %d steps", level, s.steps)
			}
		}
	}
}

func TestStreamedGridEqualsKeptGrid(t *testing.T) {
	for _, scheme := range []Scheme{Exact, Euler} {
		kept, streamed := brownianTrack(t, scheme, 20_000), brownianTrack(t, scheme, 20_000)
		streamed.keptSteps = 0
		key := levelKey(14, 0)
		if kept.grid(key).whole == nil || streamed.grid(key).whole != nil {
			t.Fatal("the grids are not one of each kind")
		}
		got, want := simulated(draw{grid: streamed.grid(key)}, 16), simulated(draw{grid: kept.grid(key)}, 16)
		checkSame(t, "fine", got.fine, want.fine)
		checkSame(t, "coarse", got.coarse, want.coarse)
	}
}

func TestTwinsShareTheCoarsePathOnly(t *testing.T) {
	for _, paths := range []int{3, 64} {
		s := simulated(draw{grid: brownianTrack(t, Exact, 250).grid(levelKey(5, 0)), twins: true}, paths)
		checkSame(t, "twin's coarse sum", s.twin.coarse, s.coarse)
		if math.Abs(s.twin.fine[0]-s.fine[0]) < 1e-6 {
			t.Errorf("the twin's fine sum %v is no different", s.fine[0])
		}
	}
}

func TestBridgeGivesIndependentNormals(t *testing.T) {
	const paths, blocks = 256, 64
	g := brownianTrack(t, Euler, 37).grid(gridKey{level: 6, mesh: 6})
	steps := g.whole.steps()
	products := make([]float64, steps*steps)
	s := &simulator{}
	s.stream.Seed(1, 0, 0)
	s.scramble(g)
	for block := range blocks {
		s.bridgeNormals(g, block*paths, paths)
		for i := range steps {
			for j := range i + 1 {
				vec.Mul(s.spare, s.normals[i*paths:][:paths], s.normals[j*paths:][:paths])
				products[i*steps+j] += vec.Sum(s.spare) / (paths * blocks)
			}
		}
	}
	for i := range steps {
		products[i*steps+i]--
	}
	for k, excess := range products {
		if math.Abs(excess) > 4.5*math.Sqrt(2.0/(paths*blocks)) {
			t.Fatalf("the covariance of steps %d and %d is off by %v", k/steps, k%steps, excess)
		}
	}
}
