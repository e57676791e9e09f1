package core

import (
	"context"

	"github.com/asianmc/asianmc/internal/num/stats"
	"github.com/asianmc/asianmc/internal/num/vec"
)

// The phases that key a chunk's random streams. Each level has one, which every problem replays.
const (
	pilotPhase uint64 = iota
	countPhase
	sketchPhase
	levelPhase
)

// A Worker runs chunks of one plan. It holds buffers, so each goroutine needs its own.
type Worker struct {
	plan      *Plan
	simulator simulator
	chunk     Chunk
	tally     Tally

	payoffs                       []controlledPayoff
	values, mirroredValues, below []float64
	// trials counts the pilot's experiments, each of which has its own stream.
	trials uint64
	// foreign runs the chunks of an engine that simulates nothing.
	foreign func(context.Context, Chunk) Tally
}

// NewWorker returns a worker for the plan.
func (p *Plan) NewWorker() *Worker { return &Worker{plan: p} }

// WorkerFunc returns a worker for chunks that are no simulation, such as those of a deterministic method.
func WorkerFunc(do func(context.Context, Chunk) Tally) *Worker { return &Worker{foreign: do} }

// Do runs a chunk.
func (w *Worker) Do(c Chunk) Tally { return w.DoContext(context.Background(), c) }

// DoContext is Do, but returns within milliseconds if the context ends, even inside one long path.
// The tally is then incomplete, and must be thrown away.
func (w *Worker) DoContext(ctx context.Context, c Chunk) Tally {
	if w.foreign != nil {
		return w.foreign(ctx, c)
	}
	w.chunk, w.simulator.cancelled = c, ctx.Err
	w.tally = Tally{Pilot: c.Pilot, Index: c.Index, Replications: c.Replications}
	if c.Pilot {
		w.trials = 0
		w.tally.Design = w.plan.estimator.pilot(w)
	} else {
		w.tally.Values = make([]float64, w.plan.payoffs)
		w.plan.estimator.sample(w)
	}
	if !w.tally.finite() {
		return Tally{Pilot: c.Pilot, Index: c.Index, Replications: c.Replications, Overflow: true}
	}
	return w.tally
}

// countStream returns the stream from which a chunk draws how many samples each level gets.
func (w *Worker) countStream() *Stream {
	w.simulator.stream.Seed(w.plan.job.Seed, countPhase, uint64(w.chunk.Index))
	return &w.simulator.stream
}

// A treatment says how a method samples a grid. It appends one score for each payoff.
type treatment func(g *grid, payoffs []controlledPayoff) (sampling, []controlledPayoff)

// untreated is the paper's way: pseudo-random paths and no control.
func untreated(g *grid, payoffs []controlledPayoff) (sampling, []controlledPayoff) {
	for _, payoff := range g.problem.Payoffs {
		payoffs = append(payoffs, controlledPayoff{payoff: payoff})
	}
	return sampling{grid: g}, payoffs
}

// sampleLevel takes count samples of a grid in every problem, on the same random numbers, and adds
// their sums, divided by expected, to the chunk's values.
func (w *Worker) sampleLevel(key gridKey, count int, expected float64, treat treatment) {
	if count == 0 {
		return
	}
	values := w.tally.Values
	for i, t := range w.plan.problems {
		var d sampling
		d, w.payoffs = treat(t.grid(key), w.payoffs[:0])
		w.simulator.stream.Seed(w.plan.job.Seed, levelPhase+uint64(key.level), uint64(w.chunk.Index))
		var price, fine stats.Moments
		before := w.tally.Cost
		w.eachBlock(d, count, func() {
			price.Observe(w.samples(d, &w.payoffs[0]))
			if i == 0 && w.plan.job.FineMoments {
				t.Payoffs[0].Apply(w.values, w.simulator.fine)
				fine.Observe(w.values)
			}
			for k := 1; k < len(w.payoffs); k++ {
				values[k] += vec.Sum(w.samples(d, &w.payoffs[k])) / expected
			}
		})
		values[0] += price.Mean * float64(count) / expected
		for k := range w.payoffs {
			values[k] += w.payoffs[k].known * float64(count) / expected
		}
		if i == 0 {
			price.Mean += w.payoffs[0].known
			w.tally.Levels = append(w.tally.Levels, levelTally{key.level, w.simulator.steps, w.tally.Cost - before, price, fine})
		}
		values = values[len(w.payoffs):]
	}
}

// eachBlock simulates count paths, counts their cost, and calls visit after each block.
func (w *Worker) eachBlock(d sampling, count int, visit func()) {
	s := &w.simulator
	if d.sobol {
		s.scramble(d.grid)
	}
	size := d.blockSize()
	for first := 0; first < count && !s.interrupted(); first += size {
		paths := min(size, count-first)
		s.simulate(d, first, paths)
		w.tally.Cost += float64(paths) * float64(s.steps) * copies(d.antithetic)
		visit()
	}
}

// copies returns how many paths a sample takes.
func copies(antithetic bool) float64 {
	if antithetic {
		return 2
	}
	return 1
}

// trial is eachBlock for a pilot, on a fresh stream.
func (w *Worker) trial(d sampling, count int, visit func()) {
	w.trials++
	w.simulator.stream.Seed(w.plan.job.Seed, pilotPhase, w.trials)
	w.eachBlock(d, count, visit)
}

// measure returns the moments of a score in a trial.
func (w *Worker) measure(d sampling, sc controlledPayoff, count int) stats.Moments {
	var m stats.Moments
	w.trial(d, count, func() { m.Observe(w.samples(d, &sc)) })
	return m
}

// geometricCounts splits n draws among levels 0, 1, … with probabilities (1−ratio)·ratio^level.
// Simulating each level as a block is then the same estimator as drawing a level for each draw.
// Draws beyond level last are left out.
func geometricCounts(s *Stream, n int, ratio float64, last int) []int {
	var counts []int
	for n > 0 && len(counts) <= last {
		deeper := s.Binomial(n, ratio)
		counts = append(counts, n-deeper)
		n = deeper
	}
	return counts
}
