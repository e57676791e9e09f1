package core

// The times in this file are multiples of that of one Black-Scholes price under RMLMC. They are fitted
// to make bench ONLY=work.
const (
	// Auto draws each price of each asset through a Brownian bridge, and gathers evidence on each path.
	bridgeEffort, evidenceEffort = 0.3, 2
	// Smoothing an option takes time on each price of each asset, and on each path to find the root.
	smoothingEffort, rootEffort = 0.55, 22
	// Its blocks hold whole paths, so with many assets they are narrow, and correlating them is slower.
	pairEffort = 0.15
	// Its deep levels have tables to build, and few paths to share them. Under a scheme the scenarios of
	// Greeks send more of the run there.
	deepEffort, deepScenarioEffort = 1.2, 3
	// A step of a block too narrow for the vector kernels takes narrowEffort, and building that step of
	// a streamed grid takes streamingEffort for each asset.
	narrowEffort, streamingEffort = 6, 11
)

// Overhead returns the time that the method adds to each simulated price in a run of the given cost,
// as a multiple of the time of a Black-Scholes price under RMLMC. The process's own steps and the plain
// evaluation of the payoffs are left out. It is a forecast, made without the pilot.
func (p *Plan) Overhead(cost float64) float64 {
	if e, ok := p.estimator.(interface{ overhead(cost float64) float64 }); ok {
		return e.overhead(cost)
	}
	return 0
}

func (e auto) overhead(float64) float64 {
	p, t := e.plan, e.plan.main()
	assets, steps, problems := float64(t.traits.Assets), t.steps(t.referenceLevel()), float64(len(p.problems))
	overhead := (bridgeEffort+pairEffort*assets)*assets + evidenceEffort*float64(p.payoffs)/problems/steps
	if t.sets.Top() > deepestFirst {
		overhead += deepEffort * assets
	}
	if t.traits.Scheme.Truncated() && problems > 1 {
		overhead += deepScenarioEffort
	}
	if p.job.uses(withSmoothing) && t.smoothable() {
		overhead += float64(p.options) / problems * (smoothingEffort*assets + rootEffort/steps)
	}
	return overhead
}

// overhead is large if the paths are so long that a chunk has few, since each chunk walks the whole grid.
func (e plain) overhead(cost float64) float64 {
	t, sizes := e.plan.main(), e.chunkSizes(nil)
	step := float64(narrowEffort)
	if t.mostSteps(e.key) > t.keptSteps {
		step += streamingEffort * float64(t.traits.Assets)
	}
	paths := max(cost/e.plan.ReplicationCost(), 1)
	chunks, left, size := 0.0, paths, float64(sizes.first)
	for ; size < float64(sizes.largest) && left > chunksToDouble*size; size *= 2 {
		chunks, left = chunks+chunksToDouble, left-chunksToDouble*size
	}
	return step * (chunks + left/min(size, float64(sizes.largest))) / paths
}
