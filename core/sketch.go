package core

import (
	"fmt"
	"math"

	"github.com/asianmc/asianmc/internal/num/vec"
)

// A Sketch is one path seen at every level, for teaching.
type Sketch struct {
	// Times, Weights and Path hold each date's time, weight in money, and X. For several assets
	// the weight is their total and X their weighted mean.
	Times, Weights, Path []float64
	// Levels runs up to the one that keeps every date.
	Levels []SketchLevel
	// Anchor is the paper's a, the payoff of the expected sum.
	Anchor float64
	// Drawn is the level that one RMLMC replication drew, with its Probability. It may lie beyond
	// Levels, where corrections are zero. The replication's value is Anchor + Difference/Probability.
	Drawn                          int
	Probability, Difference, Value float64
}

// A SketchLevel is the paper's approximation A_l on a sketched path.
type SketchLevel struct {
	// Kept holds the positions in Times of the dates of J_l.
	Kept                     []int
	Sum, Payoff, Probability float64
}

// mostSketchDates keeps a sketch quick enough to draw by the hundred.
const mostSketchDates = 1 << 14

// Sketch simulates path number n. Under a scheme it is a plain Monte Carlo path, on a fixed mesh.
func (p *Plan) Sketch(n uint64) (Sketch, error) {
	t := p.main()
	dates, assets := t.ladder.guide.Len(), t.traits.Assets
	if dates > mostSketchDates {
		return Sketch{}, fmt.Errorf("a sketch shows at most %d dates, not %d", mostSketchDates, dates)
	}
	var s simulator
	s.stream.Seed(p.job.Seed, sketchPhase, n)
	prices := s.wholePath(t, newPlain(p).key)

	sketch := Sketch{Anchor: t.payoffAt(0, t.meanSum())}
	for j := 1; j <= dates; j++ {
		var weight, size, value float64
		for a, leg := range t.Legs {
			weight += leg.weight(j)
			size += math.Abs(leg.weight(j))
			value += math.Abs(leg.weight(j)) * prices[j*assets+a]
		}
		if value /= size; size == 0 {
			value = prices[j*assets]
		}
		sketch.Times = append(sketch.Times, t.ladder.guide.time(j))
		sketch.Weights, sketch.Path = append(sketch.Weights, weight), append(sketch.Path, value)
	}
	paper := rmlmc{ratio: levelRatio(Exact)}
	for level := range t.ladder.top() + 1 {
		sketch.Levels = append(sketch.Levels, sketchLevel(t, prices, level, paper.probability(level)))
	}
	sketch.Drawn = len(geometricCounts(&s.stream, 1, paper.ratio, deepestLevel)) - 1
	sketch.Probability = paper.probability(sketch.Drawn)
	switch l := sketch.Drawn; {
	case l == 0:
		sketch.Difference = sketch.Levels[0].Payoff - sketch.Anchor
	case l < len(sketch.Levels):
		sketch.Difference = sketch.Levels[l].Payoff - sketch.Levels[l-1].Payoff
	}
	if sketch.Value = sketch.Anchor + sketch.Difference/sketch.Probability; !finite(sketch.Value + total(sketch.Path)) {
		return Sketch{}, ErrOverflow
	}
	return sketch, nil
}

func sketchLevel(t *track, prices []float64, level int, probability float64) SketchLevel {
	result := SketchLevel{Probability: probability}
	for c := (ladder{guide: t.ladder.guide, legs: t.Legs}).walk(level); !math.IsInf(c.time, 1); c.advance() {
		for a, coef := range c.coef {
			result.Sum += coef * prices[c.date*len(c.coef)+a]
		}
		if c.date > 0 {
			result.Kept = append(result.Kept, c.date-1)
		}
	}
	result.Payoff = t.payoffAt(0, result.Sum)
	return result
}

// wholePath returns X by date, from date 0, and then by asset.
func (s *simulator) wholePath(t *track, key gridKey) []float64 {
	seg, assets := t.grid(key).whole, t.traits.Assets
	if seg == nil {
		seg = t.grid(key).open().next(math.MaxInt)
	}
	b := &s.block
	s.startBlock(b, t.traits, 1)
	b.To, b.Normals, b.Out = seg.steps(), make([]float64, seg.steps()*t.traits.Factors), make([]float64, seg.steps()*assets)
	s.stream.Normals(b.Normals)
	seg.stepper.Advance(b)
	if t.traits.Logs {
		vec.Exp(b.Out, b.Out)
	}
	prices := filled(nil, assets, 1)
	for i, time := range seg.times[1:] {
		if time == t.ladder.guide.time(len(prices)/assets) {
			prices = append(prices, b.Out[i*assets:][:assets]...)
		}
	}
	return prices
}
