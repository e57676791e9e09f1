package core

import "context"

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

	samplers                             []problemSampler
	evidence                             evidenceGatherer
	values, mirroredValues, below, spare []float64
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
