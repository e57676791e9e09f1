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
	walls, processors := make([][]float64, len(entries)), make([][]float64, len(entries))
	for range b.repeats {
		for i, e := range entries {
			l, err := e.run(e.request)
			if err != nil {
				return nil, err
			}
			walls[i], processors[i] = append(walls[i], l.wall), append(processors[i], l.processor)
			laps[i] = lap{l.Result, median(walls[i]), median(processors[i])}
		}
	}
	return laps, nil
}

// raceAlike is race for entries that price the same contract, which their prices must bear out.
func (b *bench) raceAlike(entries ...entry) ([]lap, error) {
	laps, err := b.race(entries...)
	for _, l := range laps {
		if first := laps[0]; !(math.Abs(l.Price-first.Price) <= 5*math.Hypot(l.StdError, first.StdError)) {
			return nil, fmt.Errorf("contenders disagree on a %s price: %v ± %.2g and %v ± %.2g",
				entries[0].request.Model.Name, first.Price, first.StdError, l.Price, l.StdError)
		}
	}
	return laps, err
}

func median(x []float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	return (sorted[(len(x)-1)/2] + sorted[len(x)/2]) / 2
}

// perPrice returns the nanoseconds of processor time that a simulated price took.
func (l lap) perPrice() float64 { return 1e9 * l.processor / l.Cost }

// wallPerPrice is perPrice by the clock.
func (l lap) wallPerPrice() float64 { return 1e9 * l.wall / l.Cost }
