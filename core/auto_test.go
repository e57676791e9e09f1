package core_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
)

func TestAutoReachesItsEfficiency(t *testing.T) {
	for _, c := range paperCases() {
		t.Run(c.name, func(t *testing.T) {
			e := estimate(t, job(c.problem, core.Auto, core.Stop{StdError: 1e-5}))
			checkPrice(t, e, c.price)
			if e.StdError > 1e-5 || efficiency(e) > c.auto {
				t.Errorf("Cost × Std² is %.3g at an error of %.2g, want at most %v", efficiency(e), e.StdError, c.auto)
			}
		})
	}
}

func everyMarket() map[string]market {
	at := func(p core.Process, err error) market { return market{must(p, err), 0.05, 0.01} }
	return map[string]market{
		"black-scholes": blackScholes(core.Exact), "merton": merton(), "square-root": squareRoot(),
		"kou":    at(models.NewKou(0.16, 1, 0.4, 10, 5)),
		"vg":     at(models.NewVarianceGamma(0.12, 0.2, -0.14)),
		"nig":    at(models.NewNIG(15, -5, 0.5)),
		"cev":    at(models.NewCEV(0.4, 0.7, 2, core.Milstein)),
		"heston": at(models.NewHeston(0.04, 2, 0.04, 0.3, -0.6, 2)),
		// These have no Fourier inversion: an atom, a lattice, and a transform that hardly decays.
		"pure jumps": at(models.NewMerton(0, 1, -0.1, 0.2)),
		"lattice":    at(models.NewMerton(0, 20, -0.05, 0)),
		"spiky vg":   at(models.NewVarianceGamma(0.2, 4, -0.1)),
	}
}

func TestAutoAgreesWithThePaperAndIsNeverWorse(t *testing.T) {
	for name, market := range everyMarket() {
		for _, m := range []int{1, 2, 12} {
			t.Run(fmt.Sprint(name, "/", m), func(t *testing.T) {
				problem, stop := market.averagePrice(m, 2.1), core.Stop{Cost: 2e6}
				auto := estimate(t, job(problem, core.Auto, stop))
				for _, method := range []core.Method{core.RMLMC, core.Plain} {
					other := estimate(t, job(problem, method, stop))
					gap := core.Value{Mean: auto.Mean, StdError: math.Hypot(auto.StdError, other.StdError)}
					checkPrice(t, core.Estimate{Value: gap}, other.Mean)
					if efficiency(auto) > efficiency(other) {
						t.Errorf("Cost × Std² is %.3g, but %.3g by %s", efficiency(auto), efficiency(other), method)
					}
				}
			})
		}
	}
}

// diffusionOnly hides that a process is lognormal, which sends it through the Fourier inversion.
type diffusionOnly struct{ core.Process }

func (diffusionOnly) Cumulant(u complex128) complex128 { return 0.125 * u * (u - 1) }

func TestFourierControlMatchesBlackScholes(t *testing.T) {
	market := blackScholes(core.Exact)
	market.process = diffusionOnly{market.process}
	for _, strike := range []float64{0.5, 2, 6} {
		e := estimate(t, job(market.averagePrice(1, strike), core.Auto, core.Stop{StdError: 1e-4}))
		normal := func(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
		d := (math.Log(2/strike) + 0.1 + 0.25) / math.Sqrt(0.5)
		checkPrice(t, e, 2*normal(d)-strike*math.Exp(-0.1)*normal(d-math.Sqrt(0.5)))
		if e.StdError > 1e-7 || e.Cost > 1e5 {
			t.Errorf("strike %v: the control is the payoff, yet the error is %v at cost %v", strike, e.StdError, e.Cost)
		}
	}
}

func TestAutoTakesAnyLipschitzPayoff(t *testing.T) {
	problem := blackScholes(core.Exact).averagePrice(250, 2)
	problem.Payoffs = []core.Payoff{struct{ core.Payoff }{problem.Payoffs[0]}}
	e := estimate(t, job(problem, core.Auto, core.Stop{StdError: 1e-4}))
	checkPrice(t, e, 0.351213071)
	if e.Choice.Control != "martingale" || efficiency(e) > 0.1 {
		t.Errorf("%+v reached Cost × Std² %v", e.Choice, efficiency(e))
	}
}

func TestAutoHedgesEuler(t *testing.T) {
	problem, stop := blackScholes(core.Euler).averagePrice(250, 2), core.Stop{StdError: 3e-4}
	hedged := estimate(t, job(problem, core.Auto, stop))
	checkPrice(t, hedged, 0.351213071)
	problem.Payoffs = []core.Payoff{struct{ core.Payoff }{problem.Payoffs[0]}}
	unhedged := estimate(t, job(problem, core.Auto, stop))
	if hedged.Choice.Control != "hedge" || efficiency(hedged) > efficiency(unhedged)/2 || hedged.Bias.Size > stop.StdError/3 {
		t.Errorf("%+v reached Cost × Std² %v with a bias of %v, and %v unhedged",
			hedged.Choice, efficiency(hedged), hedged.Bias.Size, efficiency(unhedged))
	}
}

// The hedge's profit has as heavy a tail as the call, where the put is bounded.
func TestAutoKeepsParityOnAHeavyTail(t *testing.T) {
	wild := market{lawless{must(models.NewHeston(20, 1.5, 20, 0.5, -0.6, 2))}, 0.05, 0}
	for seed := range uint64(4) {
		j := job(wild.averagePrice(52, 2), core.Auto, core.Stop{Cost: 2e6})
		j.Seed = seed
		if e := estimate(t, j); e.Choice.Control != "parity" {
			t.Errorf("seed %d chose %+v", seed, e.Choice)
		}
	}
}

// A cancelled run reports what it has, and the page draws it.
func TestAutoIsNotOverconfidentEarly(t *testing.T) {
	c := paperCases()[0]
	plan := must(core.NewPlan(job(c.problem, core.Auto, core.Stop{Cost: 1e7})))
	run, worker := plan.Start(), plan.NewWorker()
	for range 10 {
		chunk, _ := run.Next()
		if err := run.Add(worker.Do(chunk)); err != nil {
			t.Fatal(err)
		}
		if e := run.Estimate(); !chunk.Pilot && !(e.StdError < 1e-3 && math.Abs(e.Mean-c.price) < 4*e.StdError) {
			t.Errorf("chunk %d leaves %.9f ± %.2g, want %.9f", chunk.Index, e.Mean, e.StdError, c.price)
		}
	}
}
