package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/asianmc/asianmc/pricing"
)

// A lap is one timed run. Peers fill in only the first few fields of the result.
type lap struct {
	pricing.Result
	// wall and processor are seconds by the clock, and of all threads' processor time.
	wall, processor float64
	// rounds holds the single laps behind the medians of a race.
	rounds []lap
}

// A contender prices a request once.
type contender func(pricing.Request) (lap, error)

// An entry is a contender with its request.
type entry struct {
	run     contender
	request pricing.Request
}

// race runs the entries in turn, again and again, so that a slow spell of the machine hits them
// all. It returns each one's result with its median times.
func (b *bench) race(entries ...entry) ([]lap, error) {
	laps := make([]lap, len(entries))
	for range b.repeats {
		for i, e := range entries {
			l, err := e.run(e.request)
			if err != nil {
				return nil, err
			}
			rounds := append(laps[i].rounds, l)
			laps[i] = lap{
				l.Result, median(len(rounds), func(k int) float64 { return rounds[k].wall }),
				median(len(rounds), func(k int) float64 { return rounds[k].processor }), rounds,
			}
		}
	}
	return laps, nil
}

// ratio compares two entries of a race round by round, and returns the median. Their own medians
// may come from a slow spell and a fast one.
func ratio(a, b lap, measure func(lap) float64) float64 {
	return median(len(a.rounds), func(k int) float64 { return measure(a.rounds[k]) / measure(b.rounds[k]) })
}

// raceAlike is race for entries that price the same contract, which their prices must bear out.
func (b *bench) raceAlike(entries ...entry) ([]lap, error) {
	laps, err := b.race(entries...)
	for _, l := range laps {
		if first := laps[0]; !(math.Abs(l.Price-first.Price) <= 5*math.Hypot(l.totalError(), first.totalError())) {
			return nil, fmt.Errorf("contenders disagree on a %s price: %v ± %.2g and %v ± %.2g",
				entries[0].request.Model.Name, first.Price, first.StdError, l.Price, l.StdError)
		}
	}
	return laps, err
}

func median(n int, value func(k int) float64) float64 {
	x := make([]float64, n)
	for k := range x {
		x[k] = value(k)
	}
	slices.Sort(x)
	return (x[(n-1)/2] + x[n/2]) / 2
}

// totalError counts a scheme's estimated bias with the standard error.
func (l lap) totalError() float64 {
	if l.Bias == nil {
		return l.StdError
	}
	return math.Hypot(l.StdError, *l.Bias)
}

// overSeeds gives the first seed's result with the mean times and Cost × Std² of several, since auto's
// pilot does better on some than on others.
func overSeeds(run contender) contender {
	const seeds = 8
	return func(r pricing.Request) (mean lap, err error) {
		for seed := uint64(seeds); seed > 0 && err == nil; seed-- {
			var l lap
			r.Seed = &seed
			l, err = run(r)
			l.Seconds = mean.Seconds + l.Seconds/seeds
			l.WorkNormalizedVariance = mean.WorkNormalizedVariance + l.WorkNormalizedVariance/seeds
			mean = lap{Result: l.Result, wall: mean.wall + l.wall/seeds, processor: mean.processor + l.processor/seeds}
		}
		return mean, err
	}
}

func (l lap) processorTime() float64 { return l.processor }

// perPrice returns the nanoseconds of processor time that a simulated price took.
func (l lap) perPrice() float64 { return 1e9 * l.processor / l.Cost }

// wallPerPrice is perPrice by the clock.
func (l lap) wallPerPrice() float64 { return 1e9 * l.wall / l.Cost }
