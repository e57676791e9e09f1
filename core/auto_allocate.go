package core

import (
	"cmp"
	"math"
)

// A survey is what Auto's pilot measured.
type survey struct {
	plan *Plan
	// base is the variance of the first level, whichever it is. Sobol points divided it by gain,
	// in randomisations of gainPoints.
	base, gain, gainPoints float64
	// levels holds the corrections from level shallowest+1 on.
	shallowest int
	levels     []surveyedLevel
	// leastFirst is the coarsest level that the focus is wide enough for.
	leastFirst int
	// softened is true if a soft gate has made the remainder common.
	softened bool
	// nodes is the length of a Fourier inversion, or 0 if the control needs none.
	nodes int
	spent float64
	// mostRate is the one of mostRates that is being tried.
	mostRate float64
}

type surveyedLevel struct {
	levelTally
	// hedged is the variance of the level by itself, which falls as the hedge trades more often.
	hedged    float64
	variances [gatedTwins + 1]float64
}

func (s *survey) tallies() []levelTally {
	tallies := make([]levelTally, len(s.levels))
	for i, level := range s.levels {
		tallies[i] = level.levelTally
	}
	return tallies
}

// mostRates bound a level's samples, as multiples of the paper's proportions. The lower ones serve
// runs that would otherwise pass their target before they had the evidence to stop.
var mostRates = []float64{64, 4, 1}

// remedies lower a correction's variance. Without a gate it has the martingale control.
type remedies int

const (
	noRemedy remedies = iota
	gatedOnly
	twinsOnly
	gatedTwins
)

func remediesOf(gated, twins bool) (r remedies) {
	if gated {
		r |= gatedOnly
	}
	if twins {
		r |= twinsOnly
	}
	return r
}

const (
	// A chunk has between fewestPoints and mostPoints replications, if the stop rule allows.
	fewestPoints = 64
	mostPoints   = 1 << 15
	// The gate's remainder is skewed, so its mean takes more samples to become normal.
	// Short paths are cheap, and their remainder rarer still.
	fewestGatedPoints, fewestGatedSteps = 512, 4096
	// A focus makes it common.
	fewestFocusedPoints = 128
	// Finite differences see only the paths near the kink, so they need more than a price does.
	fewestPointsForOutputs = 4096
	// pathOverhead is the work on a path apart from its steps, in steps.
	pathOverhead = 3
	// nodeEffort is the work of one step at one node of a Fourier inversion, in steps.
	nodeEffort = 40
	// Inversions are not counted as cost, so they may take at most mostInversion times as long as it.
	mostInversion = 4
	// biasShare is the part of the standard error that Euler's bias may reach.
	biasShare = 0.3
	// eulerCaution is how far off a forecast for Euler may be, since it extrapolates further.
	eulerCaution = 2
	// deepestFirst bounds the first level, whose whole paths are held in memory.
	deepestFirst = 12
)

// variance returns a correction's variance, extrapolated beyond the levels measured.
func (s *survey) variance(level int, with remedies) float64 {
	if len(s.levels) == 0 {
		return 0
	}
	at := &s.levels[min(level-s.shallowest, len(s.levels))-1]
	return at.variances[with] * power(s.decay(with), level-at.Level)
}

// power is math.Pow for a small n ≥ 0, which in WebAssembly is many times as fast.
func power(x float64, n int) float64 {
	product := 1.0
	for range n {
		product *= x
	}
	return product
}

// decay returns the ratio of the variances of two deep levels. Euler's falls short of the theory
// where the coefficients are not smooth, as when Heston's variance touches zero, and more so while
// the two paths of a correction are too far apart for a gate's remainder to cancel.
func (s *survey) decay(with remedies) float64 {
	const rough, uncoupled = 0.7, 0.85
	scheme, n := s.plan.main().traits.Scheme, len(s.levels)
	decay := 2 * levelRatio(scheme) * levelRatio(scheme)
	switch {
	case !scheme.Truncated():
	case with&gatedOnly != 0 && s.levels[n-1].variances[gatedOnly] > s.base/3:
		return uncoupled
	case n >= 3:
		with &^= twinsOnly
		if seen := math.Sqrt(s.levels[n-1].variances[with] / s.levels[n-3].variances[with]); seen > decay {
			return min(seen, rough)
		}
	}
	return decay
}

// mayStartAt reports whether a level can be the first. Only Euler's corrections can shrink so
// slowly that it pays to start below the levels measured.
func (s *survey) mayStartAt(level int) bool {
	t := s.plan.main()
	return level <= s.shallowest+len(s.levels) ||
		t.traits.Scheme.Truncated() && level <= deepestFirst && t.mostSteps(levelKey(level, level)) <= t.keptSteps
}

// baseVariance returns the first level's variance a point, in a chunk of so many points. A large
// gain means a smooth integrand, whose gain keeps growing.
func (s *survey) baseVariance(first, points int) float64 {
	base := s.base
	if at := min(first-s.shallowest, len(s.levels)); at > 0 {
		base = cmp.Or(s.levels[at-1].hedged, base)
	}
	growth := 0.3 * min(1, math.Log(s.gain)/math.Log(8))
	return base / max(1, s.gain*math.Pow(float64(points)/s.gainPoints, growth))
}

// effort returns the time of a sample, in steps. A scheme's correction also takes the coarse steps.
func (s *survey) effort(level int, paired bool) float64 {
	t := s.plan.main()
	steps := t.steps(level)
	if paired && t.traits.Scheme.Discretised() {
		steps += t.steps(level-1) / 2
	}
	return steps + pathOverhead
}

// A forecast is a design with what it is expected to give.
type forecast struct {
	design
	// variance and effort are for one replication, and replications is how many the run will take.
	variance, effort, replications float64
}

// allocate completes a design with the first level, rates and chunk size that promise the least
// variance for the time, and returns it with the expected cost of the run.
func (s *survey) allocate(d design) (best design, work float64) {
	t := s.plan.main()
	var chosen forecast
	for first := max(s.shallowest, s.leastFirst); s.mayStartAt(first); first++ {
		for _, twins := range []bool{false, true} {
			d.First, d.Antithetic = first, twins
			for _, s.mostRate = range mostRates {
				f := s.size(d)
				// The margin favours the simpler design, and keeps rounding from deciding a tie.
				if chosen.Points == 0 || s.time(f) < 0.95*s.time(chosen) {
					chosen = f
				}
				if f.variance >= s.enough(f.design) {
					break
				}
			}
		}
	}
	return chosen.design, max(chosen.replications, float64(fewestCopies*chosen.Points)) * chosen.cost(t)
}

// time is proportional to how long a design takes to reach a given error.
func (s *survey) time(f forecast) float64 { return f.effort * max(f.variance, s.enough(f.design)) }

// enough returns the variance at which the shortest run reaches the target; less saves nothing.
func (s *survey) enough(d design) float64 {
	target := s.plan.job.Stop.StdError
	return target * target * float64(fewestCopies*s.fewestPoints(d))
}

func (s *survey) fewestPoints(d design) int {
	switch {
	case s.plan.payoffs > 1 && !d.Solved:
		return fewestPointsForOutputs
	case d.Width > 0 && d.Width < 1:
		return fewestFocusedPoints
	case d.Gated > 0 && !d.Solved && !s.softened:
		return max(fewestGatedPoints, floorPowerOfTwo(int(fewestGatedSteps/s.plan.main().steps(d.First))))
	}
	return fewestPoints
}

// size finds the largest chunk of which the run will still take fewestCopies.
func (s *survey) size(d design) forecast {
	stop, fewest := s.plan.job.Stop, s.fewestPoints(d)
	caution := 1.0
	if s.plan.main().traits.Scheme.Truncated() {
		caution = eulerCaution
	}
	// Larger chunks need no more replications, so the smallest shows where the search can start.
	d.Points = fewest
	smallest := s.settle(d)
	longest := min(smallest.replications, fewestCopies*mostPoints)
	for d.Points = max(fewest, min(2*floorPowerOfTwo(int(longest/fewestCopies)), mostPoints)); ; d.Points /= 2 {
		f := smallest
		if d.Points != fewest {
			f = s.settle(d)
		}
		cost := f.cost(s.plan.main())
		allowed := (s.plan.budget() - s.spent) / cost
		if stop.Replications > 0 {
			allowed = min(allowed, float64(stop.Replications))
		}
		wanted := float64(fewestCopies * d.Points)
		if d.Points == 1 || wanted <= allowed && (d.Points <= fewest || caution*wanted <= f.replications) &&
			(d.Points <= fewestPoints || float64(d.Points)*cost <= 2*largestChunkCost) {
			return f
		}
	}
}

// settle fixes what depends on the length of the run: where Euler is truncated, and down to which
// level a Fourier inversion repays its time.
func (s *survey) settle(d design) forecast {
	t := s.plan.main()
	if t.traits.Scheme.Truncated() {
		return s.truncate(d)
	}
	f := s.forecast(d)
	if s.nodes > 0 {
		d.Gated = d.First + 1
		inverted := 0.0
		for _, rate := range f.Rates {
			inverted += nodeEffort * float64(s.nodes) * t.steps(d.Gated)
			ungated := math.Sqrt(s.variance(d.Gated, remediesOf(false, d.Antithetic)) / s.variance(d.Gated, remediesOf(true, d.Antithetic)))
			if !(rate*f.replications*2*(ungated-1) > nodeEffort*float64(s.nodes)) || inverted > mostInversion*f.effort*f.replications {
				break
			}
			d.Gated++
		}
		f = s.forecast(d)
	}
	return f
}

// truncate forecasts a design under Euler's scheme, with the level at which it ends.
func (s *survey) truncate(d design) forecast {
	d.WeakError, d.Last = weakError(s.tallies()), max(s.plan.truncation(), d.First, 1)
	switch {
	case d.Solved:
		d.Last = max(d.First, 1)
	case s.plan.job.Epsilon != 0:
		// The user has chosen the level.
	case d.WeakError > 0:
		f := s.forecast(d)
		// The truncation and the standard error depend on each other; two rounds bring them together.
		for round := 0; round < 2 && f.variance > 0; round++ {
			d.Last = max(d.First, s.truncation(f))
			f = s.forecast(d)
		}
		return f
	case d.Gated > 0:
		// No remainder showed, so there is none whose bias deep levels could remove.
		d.Last = max(d.First, countedLevels)
	}
	return s.forecast(d)
}

// truncation returns the Euler level at which the bias is a small part of the forecast error.
func (s *survey) truncation(f forecast) int {
	stdError := math.Sqrt(f.variance / max(f.replications, float64(fewestCopies*f.Points)))
	if !(math.Abs(stdError/s.plan.job.Stop.StdError-1) < 0.01) {
		// No target holds the error up, so it may come out below the forecast.
		stdError /= eulerCaution
	}
	needed := math.Ceil(math.Log2(f.WeakError / (biasShare * stdError)))
	return int(max(countedLevels, min(needed, deepestTruncation)))
}

// ratedLevels is how far below the first level rates are set one by one.
const ratedLevels = 8

// forecast gives each level samples in proportion to √(variance/effort), as Giles (2008) does.
// Levels that would get less than one sample a chunk form the tail.
func (s *survey) forecast(d design) forecast {
	t, stop := s.plan.main(), s.plan.job.Stop
	base := s.baseVariance(d.First, d.Points)
	f := forecast{design: d, variance: base, effort: s.effort(d.First, false)}
	f.Rates, f.Tail = nil, 0
	unit, ratio := math.Sqrt(base/f.effort), levelRatio(t.traits.Scheme)
	rate := 0.0
	for level := d.First + 1; level <= min(d.lastLevel(t), d.First+4*ratedLevels); level++ {
		variance, effort := s.variance(level, remediesOf(level < d.Gated, d.Antithetic)), s.effort(level, true)*copies(d.Antithetic)
		if f.Tail > 0 {
			rate *= ratio
		} else {
			// No level is starved, or allowed to outgrow the first, on the word of a small pilot.
			expected := power(ratio, level-d.First)
			if rate = math.Sqrt(variance/effort) / unit; !(rate > expected/64) {
				rate = expected / 64
			}
			if rate = min(rate, s.mostRate*expected); rate*float64(d.Points) >= 1 && len(f.Rates) < ratedLevels {
				f.Rates = append(f.Rates, rate)
			} else {
				f.Tail = rate / (1 - ratio)
			}
		}
		f.variance += variance / rate
		f.effort += effort * rate
	}
	f.replications = max(s.plan.budget()-s.spent, 1) / f.cost(t)
	if stop.StdError > 0 {
		f.replications = min(f.replications, f.variance/(stop.StdError*stop.StdError))
	}
	if stop.Replications > 0 {
		f.replications = min(f.replications, float64(stop.Replications))
	}
	return f
}
