package core

import "github.com/asianmc/asianmc/internal/num/vec"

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

	scores                    []score
	values, twinValues, below []float64
	// trials counts the pilot's experiments, each of which has its own stream.
	trials uint64
}

// NewWorker returns a worker for the plan.
func (p *Plan) NewWorker() *Worker { return &Worker{plan: p} }

// Do runs a chunk.
func (w *Worker) Do(c Chunk) Tally {
	w.chunk = c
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
type treatment func(g *grid, scores []score) (draw, []score)

// untreated is the paper's way: pseudo-random paths and no control.
func untreated(g *grid, scores []score) (draw, []score) {
	for _, payoff := range g.track.Payoffs {
		scores = append(scores, score{payoff: payoff})
	}
	return draw{grid: g}, scores
}

// sampleLevel takes count samples of a grid in every problem, on the same random numbers, and adds
// their sums, divided by expected, to the chunk's values.
func (w *Worker) sampleLevel(key gridKey, count int, expected float64, treat treatment) {
	if count == 0 {
		return
	}
	values := w.tally.Values
	for i, t := range w.plan.tracks {
		var d draw
		d, w.scores = treat(t.grid(key), w.scores[:0])
		w.simulator.stream.Seed(w.plan.job.Seed, levelPhase+uint64(key.level), uint64(w.chunk.Index))
		var price moments
		before := w.tally.Cost
		w.eachBlock(d, count, func() {
			price.observe(w.samples(d, &w.scores[0]))
			for k := 1; k < len(w.scores); k++ {
				values[k] += vec.Sum(w.samples(d, &w.scores[k])) / expected
			}
		})
		values[0] += price.Mean * float64(count) / expected
		for k := range w.scores {
			values[k] += w.scores[k].known * float64(count) / expected
		}
		if i == 0 {
			price.Mean += w.scores[0].known
			w.tally.Levels = append(w.tally.Levels, levelTally{key.level, w.simulator.steps, w.tally.Cost - before, price})
		}
		values = values[len(w.scores):]
	}
}

// eachBlock simulates count paths, counts their cost, and calls visit after each block.
func (w *Worker) eachBlock(d draw, count int, visit func()) {
	s := &w.simulator
	if d.sobol {
		s.scramble(d.grid)
	}
	size := d.blockSize()
	for first := 0; first < count; first += size {
		paths := min(size, count-first)
		s.simulate(d, first, paths)
		w.tally.Cost += float64(paths) * float64(s.steps) * copies(d.twins)
		visit()
	}
}

// copies returns how many paths a sample takes.
func copies(twins bool) float64 {
	if twins {
		return 2
	}
	return 1
}

// trial is eachBlock for a pilot, on a fresh stream.
func (w *Worker) trial(d draw, count int, visit func()) {
	w.trials++
	w.simulator.stream.Seed(w.plan.job.Seed, pilotPhase, w.trials)
	w.eachBlock(d, count, visit)
}

// measure returns the moments of a score in a trial.
func (w *Worker) measure(d draw, sc score, count int) moments {
	var m moments
	w.trial(d, count, func() { m.observe(w.samples(d, &sc)) })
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
