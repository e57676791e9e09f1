package core

import (
	"math"

	"github.com/asianmc/asianmc/core/internal/smoothing"
)

// auto is a multilevel estimator that a pilot tunes. Each chunk is an independent copy of it: one
// randomisation of Sobol points on the first level, and fewer pseudo-random samples on each level
// below. The deep levels are drawn at random, as under RMLMC, so the cost does not grow with the number
// of dates. The error bar comes from the scatter of the copies.
//
// What is sampled is as small and as smooth as the model allows:
//
//   - If the law of the geometric average is known, Curran's conditioning control gives most of the
//     price, and the levels estimate only what it misses (auto_conditioning.go).
//   - If log prices have a Gaussian part, one factor of it is integrated out (package smoothing).
//   - Rare jumps and heavy tails are drawn more often, and reweighted (jumps.go, tilt.go).
//   - Otherwise A itself is the control, with a hedge under Euler's scheme (auto_martingale.go).
type auto struct{ plan *Plan }

func newAuto(p *Plan) (estimator, error) { return auto{p}, nil }

// autoDesign is auto's part of a design. Lists run over the options or payoffs of all the problems.
type autoDesign struct {
	// Version is 0 in the shards of the first release, which can be merged but not continued.
	Version int `json:"version,omitempty"`

	// Level First is sampled once a replication, and Points replications make a chunk.
	First  int  `json:"first,omitempty"`
	Points int  `json:"points,omitempty"`
	Sobol  bool `json:"sobol,omitempty"`
	// Antithetic pairs each path of a correction with its mirror image.
	Antithetic bool `json:"twins,omitempty"`
	// Rates holds the samples a replication of the next levels. Tail is that of all deeper ones
	// together, up to level Last if it is not 0.
	Rates []float64 `json:"rates,omitempty"`
	Tail  float64   `json:"tail,omitempty"`
	Last  int       `json:"last,omitempty"`
	// TailSizes forecasts the root mean square of a sample of each of those, as a share of the payoff's scale.
	TailSizes []float64 `json:"tail_sizes,omitempty"`

	Smoothed      bool `json:"smoothed,omitempty"`
	Widened       bool `json:"widened,omitempty"`
	WeightedJumps bool `json:"weighted_jumps,omitempty"`
	Tilted        bool `json:"tilted,omitempty"`
	// Width is that of the first release's importance sampling near the exercise boundary.
	Width float64 `json:"width,omitempty"`

	// Levels below Conditioned use the conditioning control, whose means are the design's Means.
	Conditioned int       `json:"gated,omitempty"`
	Thresholds  []float64 `json:"thresholds,omitempty"`
	Softness    float64   `json:"softness,omitempty"`
	// Deviation is that of L.
	Deviation float64 `json:"deviation,omitempty"`
	// Curvatures weigh the second-order control, if there is one.
	Curvatures []float64 `json:"curvatures,omitempty"`
	// Accuracy is the error that no sampling removes, as a share of the payoff's scale.
	Accuracy float64 `json:"accuracy,omitempty"`
	// Skipped is the share of L's deviation that a scheme's control may lack, and so of a vega or a gamma.
	Skipped float64 `json:"skipped,omitempty"`
	// Scouted has the variance of a first-level sample of each figure, over its squared scale, if the run
	// will have too few samples to measure that.
	Scouted []float64 `json:"scouted,omitempty"`
	// MissedTail is true if Accuracy allows for a tail that no path reaches.
	MissedTail bool `json:"missed_tail,omitempty"`
	// SumMean and SumDeviation describe A if the process is no martingale.
	SumMean      float64 `json:"sum_mean,omitempty"`
	SumDeviation float64 `json:"sum_deviation,omitempty"`
	// Unconverged is true if Accuracy allows for a scheme that shows no sign of converging.
	Unconverged bool `json:"unconverged,omitempty"`
	// Solved is true if the control is the payoff, as it is with one date. Regular is true if the samples
	// are a smooth function of Gaussians, so that no rare event can hide from them.
	Solved  bool `json:"solved,omitempty"`
	Regular bool `json:"regular,omitempty"`

	// Without the conditioning control, Parity marks the options that are priced through their
	// opposites. It is nil if the payoffs are evaluated as they are.
	Parity []bool `json:"parity,omitempty"`
	// Hedges weigh, for each payoff of the main problem, the profit of a hedge that assumes a yearly Variance.
	Hedges   []float64 `json:"hedges,omitempty"`
	Variance float64   `json:"variance,omitempty"`
}

// autoVersion is that of the designs that this code makes.
const autoVersion = 2

func (d *autoDesign) total() float64 {
	return total(d.Rates) + d.Tail + total(d.TailSizes) + total(d.Thresholds) + d.Softness + d.Deviation + total(d.Curvatures) + d.Accuracy + d.Skipped + total(d.Scouted) + total(d.Hedges) + d.Variance +
		d.SumMean + d.SumDeviation
}

func (e auto) chunkSizes(d *design) chunkSizes {
	if d == nil {
		return chunkSizes{e.plan.main().steps(e.plan.main().referenceLevel()), 1, 1, fewestBatches}
	}
	points := int64(max(d.Points, 1))
	return chunkSizes{d.cost(e.plan.main()), points, points, fewestBatches}
}

// tailLevel returns the first of the levels that are drawn at random.
func (d *autoDesign) tailLevel() int { return d.First + len(d.Rates) + 1 }

func (d *autoDesign) lastLevel(t *prepared) int {
	if d.Last > 0 {
		return d.Last
	}
	return t.lastLevel()
}

// rate returns the samples a replication of a correction.
func (d *autoDesign) rate(t *prepared, level int) float64 {
	if level < d.tailLevel() {
		return d.Rates[level-d.First-1]
	}
	ratio := levelRatio(t.traits.Scheme)
	return d.Tail * (1 - ratio) * power(ratio, level-d.tailLevel())
}

// count returns how many samples of a level a chunk of n points takes, rounding up.
func count(rate float64, n int) int { return int(math.Ceil(rate*float64(n) - 1e-6)) }

// cost returns the expected cost of a replication.
func (d *autoDesign) cost(t *prepared) float64 {
	cost, points := t.steps(d.First), max(d.Points, 1)
	for i, rate := range d.Rates {
		cost += float64(max(count(rate, points), 1)) / float64(points) * t.steps(d.First+1+i) * copies(d.Antithetic)
	}
	ratio := levelRatio(t.traits.Scheme)
	rate := d.Tail * (1 - ratio)
	for level := d.tailLevel(); level <= min(d.lastLevel(t), deepestLevel); level++ {
		cost += rate * t.steps(level) * copies(d.Antithetic)
		rate *= ratio
	}
	return cost
}

func (e auto) sample(w *Worker) {
	t, d, n := e.plan.main(), w.chunk.Design, int(w.chunk.Replications)
	w.tally.Evidence = make([]evidence, len(e.plan.figures.all))
	// The counts come first, since sampling reseeds the stream.
	var tail []int
	ratio, expected := levelRatio(t.traits.Scheme), d.Tail*float64(n)
	if expected > 0 {
		stream := w.countStream()
		tail = geometricCounts(stream, int(expected+stream.Uniform()), ratio, d.lastLevel(t)-d.tailLevel())
	}
	w.sampleLevel(levelKey(d.First, d.First), n, float64(n), d.treat)
	for i, rate := range d.Rates {
		samples := max(count(rate, n), 1)
		w.sampleLevel(levelKey(d.First+1+i, d.First), samples, float64(samples), d.treat)
	}
	for i, samples := range tail {
		w.sampleLevel(levelKey(d.tailLevel()+i, d.First), samples, expected*(1-ratio), d.treat)
		expected *= ratio
	}
}

// treat applies the design to a grid. Smoothing and importance sampling keep a level's mean, so a
// grid too long for them simply goes without.
func (d *design) treat(g *grid) (sampling, []controlledPayoff) {
	t, conditioned := g.problem, g.level < d.Conditioned
	short := g.whole != nil && t.mostSteps(g.gridKey) <= mostSmoothedSteps
	// Until the pilot has sized the chunks, any level may get samples in each.
	frequent := t.mostSteps(g.gridKey) <= mostSobolSteps && (d.Points == 0 || g.level < d.tailLevel())
	paths := sampling{
		grid: g, sobol: d.Sobol && (!g.paired || d.Smoothed && frequent), antithetic: d.Antithetic && g.paired && g.whole != nil,
		smoothed: d.Smoothed && short, tilted: d.Tilted && short, weightedJumps: d.WeightedJumps && short && g.jumps() != nil,
	}
	paths.logSums, paths.widened = conditioned && !paths.smoothed, paths.sobol && d.Widened
	if d.Hedges != nil && t.hedgeable() {
		paths.hedge = t.hedge(d.Variance)
	}
	payoffs, option := make([]controlledPayoff, len(t.Payoffs)), t.firstOption
	for k, payoff := range t.Payoffs {
		c := &payoffs[k]
		if c.payoff = payoff; d.Parity != nil {
			*c = d.byOptions(t, k, option, conditioned)
			option += len(c.options)
		} else if paths.weighted() {
			// A likelihood ratio would add noise to a constant.
			c.centre = t.payoffAt(k, t.meanSum)
			c.known = c.centre
		}
		if !conditioned && !paths.smoothed && d.Betas != nil {
			c.beta = forPayoff(d.Betas, k)
		}
		if paths.hedge != nil {
			c.delta = forPayoff(d.Hedges, k)
		}
		if g.paired {
			// What is known is the same on both levels.
			c.known = 0
		}
	}
	return paths, payoffs
}

// byOptions takes payoff k apart. Its linear part is known, and each option is sampled less the
// conditioning control, or else on the side that parity picked.
func (d *design) byOptions(t *prepared, k, firstOption int, conditioned bool) controlledPayoff {
	portfolio, _ := asPortfolio(t.Payoffs[k])
	c := controlledPayoff{known: portfolio.Slope*t.meanSum + portfolio.Intercept}
	for i, held := range portfolio.Options {
		call, index := held.call(), firstOption+i
		o := smoothing.Option{Slope: call.Slope, Intercept: call.Intercept, Softness: d.Softness}
		if d.Thresholds != nil {
			o.Threshold = d.Thresholds[index]
		}
		switch {
		case conditioned && d.Curvatures != nil:
			o.Curvature = d.Curvatures[index]
		case conditioned:
		case d.Parity[index]:
			o.Side, c.known = -held.side(), c.known+held.Quantity*held.at(t.meanSum)
		default:
			o.Side = held.side()
		}
		c.options = append(c.options, heldOption{held.Quantity, o})
	}
	if conditioned {
		c.known += d.Means[t.firstPayoff+k]
	}
	return c
}

func (d *design) choice(r *Run) *Choice {
	c := &Choice{
		FirstLevel: d.First, Control: "martingale", Sobol: d.Sobol, Antithetic: d.Antithetic, Focused: d.Width > 0,
		Smoothed: d.Smoothed, SecondOrder: d.Curvatures != nil, Importance: d.WeightedJumps || d.Tilted, Randomisations: r.chunks,
	}
	if d.First < len(r.levels) {
		c.FirstDates = r.levels[d.First].Steps
	}
	switch {
	case d.Conditioned > 0 && !r.plan.main().traits.Logs:
		c.Control = "conditioning"
	case d.Conditioned > 0:
		c.Control = "geometric"
	case d.Hedges != nil:
		c.Control = "hedge"
	case len(d.Parity) > 0 && d.Parity[0] && (d.Betas == nil || d.Betas[0] == 0):
		c.Control = "parity"
	}
	return c
}
