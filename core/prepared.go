package core

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/asianmc/asianmc/core/internal/levels"
)

// A prepared problem has the tables that all workers share, each built when first needed.
type prepared struct {
	Problem
	traits Traits
	sets   levels.Sets
	// keptSteps is the size above which a grid is streamed.
	keptSteps float64
	// uncoupled is true if no path will be mirrored, which spares an exact process two tables.
	uncoupled bool
	// precision is about the error that the run will reach, as a share of the payoff's scale, and
	// budget is the most that it may cost.
	precision, budget float64
	gating            func() *gating
	exposure          func() float64
	unseen            func() unseenTails

	mu    sync.Mutex
	grids map[gridKey]func() *grid
	// counted spares auto's search, which asks for steps thousands of times, the lock and the map.
	counted [countedLevels + 1]atomic.Int64
}

// keptValues bounds a level's tables over all problems and assets: some 20 MB for all levels.
const keptValues = 1 << 18

func prepare(problem Problem, sets levels.Sets, problems int) *prepared {
	t := &prepared{Problem: problem, traits: problem.Process.Traits(), sets: sets, grids: map[gridKey]func() *grid{}}
	t.keptSteps = max(keptValues/float64(problems*t.traits.Assets), 2100)
	t.gating = sync.OnceValue(func() *gating { return newGating(t) })
	t.exposure = sync.OnceValue(func() float64 { return newExposure(t) })
	t.unseen = sync.OnceValue(func() unseenTails { return newUnseenTails(t) })
	return t
}

func (t *prepared) grid(key gridKey) *grid {
	t.mu.Lock()
	build, ok := t.grids[key]
	if !ok {
		build = sync.OnceValue(func() *grid { return newGrid(t, key) })
		t.grids[key] = build
	}
	t.mu.Unlock()
	return build()
}

// levelKey names a level of the telescoping sum, which is paired unless it is the first.
func levelKey(level, first int) gridKey { return gridKey{level, level, level > first} }

// lastLevel returns the level beyond which all corrections vanish; under a scheme there is none.
func (t *prepared) lastLevel() int {
	if !t.traits.Scheme.Discretised() {
		return t.sets.Top()
	}
	return math.MaxInt
}

// mostSteps bounds a grid's steps without building it.
func (t *prepared) mostSteps(key gridKey) float64 {
	steps := float64(t.sets.Guide.Len())
	if key.level < t.sets.Top() {
		steps = math.Ldexp(1, key.level)
	}
	if t.traits.Scheme.Discretised() {
		steps += math.Ldexp(1, key.mesh)
	}
	return steps
}

// countedLevels is the deepest level whose steps are counted rather than estimated.
const countedLevels = 7

// steps returns the number of steps of a level: exact for the shallow ones, close for the rest.
func (t *prepared) steps(level int) float64 {
	if level <= countedLevels {
		if t.counted[level].Load() == 0 {
			t.counted[level].Store(int64(t.grid(levelKey(level, 0)).whole.steps()))
		}
		return float64(t.counted[level].Load())
	}
	most := t.mostSteps(levelKey(level, 0))
	if level >= t.sets.Top() {
		return most
	}
	return most * t.steps(countedLevels) / t.mostSteps(levelKey(countedLevels, 0))
}

// meanSum returns E[A].
func (t *prepared) meanSum() float64 {
	sum := 0.0
	for _, leg := range t.sets.Legs {
		sum += leg.Total()
	}
	return sum
}

// size returns Σ|w|.
func (t *prepared) size() float64 {
	sum := 0.0
	for _, leg := range t.sets.Legs {
		sum += leg.Size()
	}
	return sum
}

// allVanilla reports whether every payoff is a call or a put.
func (t *prepared) allVanilla() bool {
	return !slices.ContainsFunc(t.Payoffs, func(f Payoff) bool { _, ok := f.(Vanilla); return !ok })
}

// payoffAt returns the value of payoff k when A is sum.
func (t *prepared) payoffAt(k int, sum float64) float64 {
	if v, ok := t.Payoffs[k].(Vanilla); ok {
		return max(v.at(sum), 0)
	}
	value := []float64{0}
	t.Payoffs[k].Apply(value, []float64{sum})
	return value[0]
}

// scale returns the order of magnitude of what the first payoff can pay.
func (t *prepared) scale() float64 {
	if p, ok := asPortfolio(t.Payoffs[0]); ok && p.steepest() != 0 {
		return p.steepest() * t.size()
	}
	return t.size()
}
