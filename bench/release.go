package main

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// A releaseCase is a race against the first release. Unless it has a request of its own, theirs, the
// release is given the same.
type releaseCase struct {
	name     string
	ours     pricing.Request
	stdError float64
	target   float64
	theirs   *pricing.Request
}

func releaseCases() []releaseCase {
	const greeks = `{"greeks": ["all"]}`
	paper := func(name, method string) pricing.Request { return request(name, method, pricing.Stop{}) }
	return []releaseCase{
		{"the paper's call", paper(blackScholesCase, "auto"), 1e-6, 15, nil},
		{"the paper's average strike", paper("paper-bs-strike-m250", "auto"), 1e-6, 8, nil},
		{"a basket of five", daily(basket(5)), 1e-4, 10, nil},
		{"Merton", daily(merton), 1e-4, 8, nil},
		{"Kou", daily(kou), 1e-4, 4, nil},
		{"Heston", daily(heston), 1e-4, 4, nil},
		{"square-root", daily(squareRoot), 2e-4, 5, nil},
		{"CEV", daily(cev), 1e-3, 10, nil},
		{"CEV as a typed SDE, against the built-in", daily(typedCEV), 1e-3, 10, new(daily(cev))},
		{"Greeks, Black-Scholes", daily(blackScholes, greeks), 1e-3, 5, nil},
		{"Greeks, basket", daily(basket(5), greeks), 1e-3, 5, nil},
		{"Greeks, Merton", daily(merton, greeks), 1e-3, 5, nil},
		{"Greeks, variance gamma", daily(varianceGamma, greeks), 1e-3, 5, nil},
		{"Greeks, Heston", daily(heston, greeks), 1e-3, 5, nil},
		{"Greeks, CEV", daily(cev, greeks), 1e-3, 5, nil},
		{
			"the paper's call by `transform`, against `auto` at 1e-05", paper(blackScholesCase, "transform"), 2e-8, 3,
			new(request(blackScholesCase, "auto", pricing.Stop{StdError: 1e-5})),
		},
	}
}

// release races the shipped build against the first release, each to the same standard error.
func (b *bench) release() (table, error) {
	ours, theirs := b.builds[0].on(1), build{program: filepath.Join(b.released, "bin/asianmc")}.on(1)
	t := table{{"work", "standard error", "now", "first release", "faster by", "seeds", targetColumn}}
	for _, c := range releaseCases() {
		if !b.wants(c.name) {
			continue
		}
		now, then, err := c.entries(ours, theirs)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		seconds, seeds, err := b.raceSeeds(now, then)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		gain := seconds[1] / seconds[0]
		if greeks := now.request.Greeks; greeks != nil {
			c.name += " (" + strings.Join(greeks, ", ") + ")"
		}
		t.add(c.name, fmt.Sprintf("%.0e", c.stdError), milliseconds(seconds[0]), milliseconds(seconds[1]),
			"**"+times(gain)+"**", fmt.Sprint(seeds), atLeast(gain, c.target))
	}
	return t, nil
}

func (c releaseCase) entries(ours, theirs contender) (now, then entry, err error) {
	now, then = entry{ours, c.ours}, entry{theirs, c.ours}
	if c.theirs != nil {
		then.request = *c.theirs
	}
	if now.request.Stop.StdError = c.stdError; then.request.Stop.StdError == 0 {
		then.request.Stop.StdError = c.stdError
	}
	if c.ours.Greeks != nil {
		now.request.Greeks, err = sharedGreeks(now, then)
		then.request.Greeks = now.request.Greeks
	}
	return now, then, err
}

// sharedGreeks returns those of our Greeks that the release gives too. It knows no "all", and refuses
// a Greek that it lacks, so it is asked for each in turn.
func sharedGreeks(now, then entry) (shared []string, err error) {
	short := pricing.Stop{Cost: 1e6}
	now.request.Stop, then.request.Stop = short, short
	ours, err := now.run(now.request)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(ours.Greeks)) {
		then.request.Greeks = []string{name}
		theirs, refusal := then.run(then.request)
		if _, given := theirs.Greeks[name]; given {
			shared = append(shared, name)
		}
		err = errors.Join(err, refusal)
	}
	if shared == nil {
		return nil, errors.Join(errors.New("the two builds share no Greek"), err)
	}
	return shared, nil
}

// raceSeeds returns the mean processor times of entries that must reach their targets and agree.
// Auto's time varies with the seed, so each round takes a new one, and a short race gets more rounds.
func (b *bench) raceSeeds(entries ...entry) (seconds []float64, seeds int, err error) {
	const mostSeedsARepeat, secondsARepeat = 5, 1.5
	seconds = make([]float64, len(entries))
	for spent := 0.0; seeds < b.repeats || seeds < mostSeedsARepeat*b.repeats && spent < secondsARepeat*float64(b.repeats); {
		seeds++
		for i := range entries {
			entries[i].request.Seed = new(uint64(seeds))
		}
		laps, err := (&bench{repeats: 1}).raceAlike(entries...)
		if err != nil {
			return nil, 0, err
		}
		for i, l := range laps {
			if target := entries[i].request.Stop.StdError; !(l.StdError <= target) {
				return nil, 0, fmt.Errorf("a run stopped by %s at a standard error of %.2g, above its target of %.2g", l.StoppedBy, l.StdError, target)
			}
			seconds[i], spent = seconds[i]+l.processor, spent+l.processor
		}
	}
	for i := range seconds {
		seconds[i] /= float64(seeds)
	}
	return seconds, seeds, nil
}
