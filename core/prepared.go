package core

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/asianmc/asianmc/core/internal/curran"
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
	// delayed is true of the main problem if some other has a Delay.
	delayed bool
	// meshFrom is the first level on which a scheme steps through its even mesh as well as the dates.
	meshFrom int
	// main is the job's first problem. firstPayoff and firstOption count those of the earlier ones.
	main                     *prepared
	firstPayoff, firstOption int
	// meanSum is E[A], size is Σ|w|, and scale the order of magnitude of what the first payoff can pay.
	meanSum, size, scale float64
	// options lists the calls and puts of all the payoffs. It is nil unless each is piecewise linear.
	options []Vanilla

	exposure func() float64
	tails    func() tails
	decays   func() bool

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
	t.main = t
	for _, leg := range sets.Legs {
		t.meanSum, t.size = t.meanSum+leg.Total(), t.size+leg.Size()
	}
	if t.scale = t.size; len(t.Payoffs) > 0 {
		if p, ok := asPortfolio(t.Payoffs[0]); ok && p.steepest() != 0 {
			t.scale *= p.steepest()
		}
	}
	t.options = optionsOf(t.Payoffs)
	t.exposure = sync.OnceValue(func() float64 { return newExposure(t) })
	t.decays = sync.OnceValue(t.findDecay)
	t.tails = sync.OnceValue(func() tails { return newTails(t) })
	return t
}

// model returns the process, or the one of whose prices it writes a function.
func (t *prepared) model() Process {
	if derived, ok := t.Process.(interface{ Model() Process }); ok {
		return derived.Model()
	}
	return t.Process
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
	if t.traits.Scheme.Discretised() && key.mesh >= t.meshFrom {
		steps += math.Ldexp(1, key.mesh)
	}
	return steps
}

// firstMeshedLevel returns the first level whose dates lie much further apart than its mesh's points.
// Before it a mesh would double the steps for little, and spoil the mirror images: they would keep the
// path at the mesh's points, which A_(l−1) does not use.
func firstMeshedLevel(sets levels.Sets) int {
	for level := range sets.Top() + 1 {
		gap := sets.Guide.LongestGap()
		if level < min(sets.Top(), countedLevels) {
			dates := sets.Walk(level)
			for before := 0.0; !math.IsInf(dates.Time, 1); dates.Advance() {
				gap, before = max(gap, dates.Time-before), dates.Time
			}
		}
		if gap > math.Ldexp(widestGap*sets.Horizon(), -level) {
			return level
		}
	}
	return sets.Top() + 1
}

// countedLevels is the deepest level whose steps are counted rather than estimated.
const countedLevels = 7

// steps returns the number of steps of a level: exact for the shallow ones, close for the rest.
func (t *prepared) steps(level int) float64 {
	if level <= countedLevels {
		if t.counted[level].Load() == 0 {
			steps, plain := t.sets.Count(level)
			if !plain || t.traits.Scheme.Discretised() {
				steps = t.grid(levelKey(level, 0)).whole.steps()
			}
			t.counted[level].Store(int64(steps))
		}
		return float64(t.counted[level].Load())
	}
	most := t.mostSteps(levelKey(level, 0))
	if level >= t.sets.Top() {
		return most
	}
	return most * t.steps(countedLevels) / t.mostSteps(levelKey(countedLevels, 0))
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

// dates returns a level's A_l without the mesh of a scheme.
func (t *prepared) dates(level int) curran.Sum {
	if !t.traits.Scheme.Discretised() {
		return t.grid(levelKey(min(level, t.sets.Top()), 0)).sum()
	}
	return t.grid(gridKey{level: min(level, t.sets.Top())}).sum()
}
