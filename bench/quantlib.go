package main

import (
	"fmt"
	"math"

	"github.com/asianmc/asianmc/pricing"
)

// quantLibPaths is a whole block of Sobol points, less the origin.
const quantLibPaths = 1<<15 - 1

// quantLibRaces keeps a line for each strike of the races against QuantLib.
type quantLibRaces struct{ lines table }

func (q *quantLibRaces) String() string {
	return append(table{{"model", "strike", "QuantLib's error", "its time", "our error", "our time", "ratio"}}, q.lines...).String()
}

// A duel is the race at one strike.
type duel struct {
	strike, theirError float64
	// ourStdError is what auto is asked for, and ourError judges its answer.
	ourStdError float64
	ourError    func(lap) float64
}

func quantLibEntry(name string, strike float64) entry {
	return entry{quantLib, withStrike(request(name, "", pricing.Stop{Replications: quantLibPaths}), strike)}
}

func auto(name string, strike, stdError float64) pricing.Request {
	return withStrike(request(name, "auto", pricing.Stop{StdError: stdError}), strike)
}

// blackScholes asks auto for the root mean square of QuantLib's errors, since Sobol points give no
// error bar and one strike's error is luck.
func (q *quantLibRaces) blackScholes(b *bench) (row, error) {
	const truthStdError = 5e-7
	var duels []duel
	squares := 0.0
	for _, strike := range []float64{1.6, 1.8, 2, 2.2, 2.4} {
		long := auto(blackScholesCase, strike, truthStdError)
		long.Seed = new(uint64(2))
		truth, err := b.builds[0].on(1)(long)
		if err != nil {
			return row{}, err
		}
		peer := quantLibEntry(blackScholesCase, strike)
		theirs, err := peer.run(peer.request)
		if err != nil {
			return row{}, err
		}
		miss := func(l lap) float64 { return math.Abs(l.Price - truth.Price) }
		duels = append(duels, duel{strike: strike, theirError: miss(theirs), ourError: miss})
		squares += miss(theirs) * miss(theirs)
	}
	for i := range duels {
		duels[i].ourStdError = math.Sqrt(squares / float64(len(duels)))
	}
	return q.fight(b, "Black-Scholes", blackScholesCase, duels, 50)
}

// heston counts our bias in our error, and takes QuantLib's bias as 0.
func (q *quantLibRaces) heston(b *bench) (row, error) {
	var duels []duel
	for _, strike := range []float64{60, 100, 120} {
		peer := quantLibEntry(hestonCase, strike)
		theirs, err := peer.run(peer.request)
		if err != nil {
			return row{}, err
		}
		d := duel{strike, theirs.StdError, theirs.StdError, totalError}
		for {
			ours, err := b.builds[0].on(1)(auto(hestonCase, strike, d.ourStdError))
			if err != nil {
				return row{}, err
			}
			if ours.StoppedBy != "std_error" {
				return row{}, fmt.Errorf("auto did not reach a standard error of %.2g on Heston", d.ourStdError)
			}
			if totalError(ours) <= d.theirError {
				break
			}
			d.ourStdError *= 0.97
		}
		duels = append(duels, d)
	}
	return q.fight(b, "Heston", hestonCase, duels, 20)
}

func totalError(l lap) float64 { return math.Hypot(l.StdError, *l.Bias) }

// overSeeds gives the first seed's result with the mean time of several, since auto's pilot does
// better on some than on others.
func overSeeds(run contender) contender {
	const seeds = 8
	return func(r pricing.Request) (mean lap, err error) {
		for seed := uint64(seeds); seed > 0 && err == nil; seed-- {
			var l lap
			r.Seed = &seed
			l, err = run(r)
			mean = lap{Result: l.Result, wall: mean.wall + l.wall/seeds, processor: mean.processor + l.processor/seeds}
		}
		return mean, err
	}
}

// fight times the duels, and compares the totals.
func (q *quantLibRaces) fight(b *bench, model, name string, duels []duel, target float64) (row, error) {
	totals := make([]float64, 1+len(b.builds))
	for _, d := range duels {
		entries := []entry{quantLibEntry(name, d.strike)}
		for _, e := range b.everyBuild(auto(name, d.strike, d.ourStdError)) {
			entries = append(entries, entry{overSeeds(e.run), e.request})
		}
		laps, err := b.race(entries...)
		if err != nil {
			return row{}, err
		}
		for i, l := range laps {
			totals[i] += l.processor
		}
		theirs, ours := laps[0], laps[1]
		q.lines.add(model, shortest(d.strike), fmt.Sprintf("%.1e", d.theirError), milliseconds(theirs.processor),
			fmt.Sprintf("%.1e", d.ourError(ours)), milliseconds(ours.processor), times(theirs.processor/ours.processor))
	}
	r := row{
		work: "`auto`, " + model + ", whole process, equal error", against: "QuantLib", target: target,
		ours: milliseconds(totals[1] / float64(len(duels))), theirs: milliseconds(totals[0] / float64(len(duels))),
	}
	for _, total := range totals[1:] {
		r.ratios = append(r.ratios, totals[0]/total)
	}
	return r, nil
}
