package main

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
	"strconv"
)

// dice make the random choices of one request.
type dice struct{ *rand.Rand }

// newDice depends on nothing but its arguments, so a request is the same in every selection.
func newDice(family string, seed uint64, index int) dice {
	name := fnv.New64a()
	name.Write([]byte(family + "/" + strconv.Itoa(index)))
	return dice{rand.New(rand.NewPCG(seed, name.Sum64()))}
}

func (d dice) chance(probability float64) bool { return d.Float64() < probability }

// between is uniform, and short enough to read.
func (d dice) between(low, high float64) float64 { return round(low+(high-low)*d.Float64(), 3) }

// size is uniform in its log.
func (d dice) size(low, high float64) float64 { return round(low*math.Pow(high/low, d.Float64()), 3) }

// leaning is a size that is ordinary half the time, and otherwise lies anywhere between the extremes.
func (d dice) leaning(least, low, high, most float64) float64 {
	if d.chance(0.5) {
		return d.size(low, high)
	}
	return d.size(least, most)
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}
