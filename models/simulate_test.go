package models

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/asianmc/asianmc/core"
)

// zLimit is passed by chance once in 150,000 checks.
const zLimit = 4.5

func must(p core.Process, err error) core.Process {
	if err != nil {
		panic(err)
	}
	return p
}

func stream(seed uint64) *core.Stream {
	r := new(core.Stream)
	r.Seed(seed, 0, 0)
	return r
}

func evenTimes(start, dt float64, steps int) []float64 {
	times := make([]float64, steps+1)
	for i := range times {
		times[i] = start + dt*float64(i)
	}
	return times
}

// A tile is the shape of the blocks that a test simulates in.
type tile struct{ paths, steps int }

var (
	wide   = tile{512, 4}
	ragged = tile{13, 7}
	narrow = tile{1, 2048}
)

// newBlock returns a block of paths at their start, with room for a tile.
func newBlock(traits core.Traits, shape tile, r *core.Stream) *core.Block {
	b := &core.Block{
		Paths: shape.paths, Rand: r,
		State:   make([]float64, len(traits.Start)*shape.paths),
		Normals: make([]float64, traits.Factors*shape.steps*shape.paths),
		Out:     make([]float64, traits.Assets*shape.steps*shape.paths),
	}
	restart(b, traits)
	return b
}

func restart(b *core.Block, traits core.Traits) {
	for i := range b.State {
		b.State[i] = traits.Start[i/b.Paths]
	}
}

// finalValues returns what each asset writes at the last time, on at least the given number of paths.
func finalValues(p core.Process, times []float64, paths int, shape tile) [][]float64 {
	traits, stepper, steps := p.Traits(), p.Prepare(times), len(times)-1
	shape.steps = min(shape.steps, steps)
	b, normals := newBlock(traits, shape, stream(1)), stream(2)
	values := make([][]float64, traits.Assets)
	for len(values[0]) < paths {
		restart(b, traits)
		for b.To = 0; b.To < steps; {
			b.From, b.To = b.To, min(b.To+shape.steps, steps)
			normals.Normals(b.Normals)
			stepper.Advance(b)
		}
		last := b.Out[(b.To-b.From-1)*traits.Assets*b.Paths:]
		for a := range values {
			values[a] = append(values[a], last[a*b.Paths:][:b.Paths]...)
		}
	}
	return values
}

// finalMoves returns X − 1 of the first asset at the last time.
func finalMoves(p core.Process, times []float64, paths int, shape tile) []float64 {
	values := finalValues(p, times, paths, shape)[0]
	if p.Traits().Logs {
		return apply(values, math.Expm1)
	}
	return apply(values, func(x float64) float64 { return x - 1 })
}

func apply(values []float64, f func(float64) float64) []float64 {
	mapped := make([]float64, len(values))
	for i, x := range values {
		mapped[i] = f(x)
	}
	return mapped
}

func square(x float64) float64 { return x * x }

func checkMean(t *testing.T, what string, samples []float64, want float64) {
	t.Helper()
	mean, std := stat.MeanStdDev(samples, nil)
	if stdError := std / math.Sqrt(float64(len(samples))); !(math.Abs(mean-want) <= zLimit*stdError) {
		t.Errorf("%s = %.6g ± %.2g, want %.6g", what, mean, stdError, want)
	}
}

// checkFit is a Kolmogorov–Smirnov test at level 1e-5, read at 500 of the sample's quantiles.
// It compares the share of samples up to and including each, so it suits laws with atoms too.
func checkFit(t *testing.T, samples []float64, cdf func(float64) float64) {
	t.Helper()
	sorted := slices.Sorted(slices.Values(samples))
	n := float64(len(sorted))
	for i := 0; i < len(sorted); i += 1 + len(sorted)/500 {
		x := sorted[i]
		for i+1 < len(sorted) && sorted[i+1] == x {
			i++
		}
		if got, want := float64(i+1)/n, cdf(x); !(math.Abs(got-want) <= 2.47/math.Sqrt(n)) {
			t.Fatalf("P(sample ≤ %.6g) = %.5f, want %.5f", x, got, want)
		}
	}
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}
