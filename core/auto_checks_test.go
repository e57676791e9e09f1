package core_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
)

// misdescribed simulates one volatility, and gives the cumulant of another.
type misdescribed struct{ core.Process }

func (misdescribed) Cumulant(u complex128) complex128 { return 0.5 * u * (u - 1) }

func TestAControlThatItsPilotContradictsIsDropped(t *testing.T) {
	market := blackScholes(core.Exact)
	market.process = misdescribed{must(models.NewBlackScholes(0.1, core.Exact))}
	e := estimate(t, job(market.averagePrice(12, 2), core.Auto, core.Stop{StdError: 1e-4}))
	market.process = must(models.NewBlackScholes(0.1, core.Exact))
	checkPrice(t, e, estimate(t, job(market.averagePrice(12, 2), core.Auto, core.Stop{StdError: 1e-7})).Mean)
	if e.Choice.Control == "geometric" {
		t.Errorf("the control was kept: %+v", e.Choice)
	}
}

func TestAProcessThatIsNoMartingaleDrawsAWarning(t *testing.T) {
	lognormal := func(sigma, ito float64) core.Problem {
		return market{process: must(models.NewExact(func(x, _, dt, z float64, _ *core.Stream) float64 {
			return x * math.Exp(sigma*math.Sqrt(dt)*z-ito*sigma*sigma*dt)
		}))}.averagePrice(12, 2)
	}
	const words = "no martingale"
	for _, sigma := range []float64{0.05, 0.3} {
		auto := estimate(t, job(lognormal(sigma, 0), core.Auto, core.Stop{Cost: 1e6}))
		plain := estimate(t, job(lognormal(sigma, 0), core.Plain, core.Stop{Cost: 4e6}))
		if !warns(auto, words) || !warns(plain, words) {
			t.Errorf("sigma %v without the Itô term: the warnings are %q and %q", sigma, auto.Warnings, plain.Warnings)
		}
		// Auto then prices the process as it is.
		checkPrice(t, plain, auto.Mean)
	}
	for _, sigma := range []float64{0, 0.05, 0.3, 1, 2, 5} {
		for seed := range uint64(20) {
			j := job(lognormal(sigma, 0.5), core.Plain, core.Stop{Replications: 2})
			if j.Seed = seed; warns(estimate(t, j), words) {
				t.Errorf("sigma %v, seed %d: a martingale drew the warning", sigma, seed)
			}
		}
	}
}

func TestAutoIsRightWithoutAnyIngredient(t *testing.T) {
	for _, c := range paperCases()[:5] {
		for i, ingredient := range core.Ingredients() {
			for _, without := range [][]string{{ingredient}, core.Ingredients()[i:]} {
				t.Run(fmt.Sprint(c.name, without), func(t *testing.T) {
					j := job(c.problem, core.Auto, core.Stop{Cost: 3e5})
					j.Without, j.Seed = without, uint64(i+len(without))
					e := estimate(t, j)
					checkPrice(t, e, c.price)
					used := map[string]bool{
						"first-level": e.Choice.FirstLevel > 0, "antithetic": e.Choice.Antithetic, "sobol": e.Choice.Sobol,
						"smoothing": e.Choice.Smoothed, "conditioning": e.Choice.Control == "geometric",
						"second-order": e.Choice.SecondOrder, "importance": e.Choice.Importance,
					}
					if used[ingredient] {
						t.Errorf("%s was used: %+v", ingredient, e.Choice)
					}
				})
			}
		}
	}
}

// With one fixing before maturity, an average strike call is a forward-start call, which each model
// prices as an ordinary call on the second half. Neither it nor its put is bounded.
func TestAutoTiltsHeavyTailsUnderEveryModel(t *testing.T) {
	for name, process := range map[string]core.Process{
		"black-scholes": must(models.NewBlackScholes(3, core.Exact)), "merton": must(models.NewMerton(1, 6, 0.3, 0.4)),
		"kou": must(models.NewKou(1, 8, 0.5, 3, 2)), "vg": must(models.NewVarianceGamma(1.6, 0.1, 0.3)), "nig": must(models.NewNIG(5, 1, 12)),
	} {
		e := estimate(t, job(market{process: process}.averageStrike(2), core.Auto, core.Stop{StdError: 2e-4}))
		half := core.Problem{
			Process: process, Legs: []*core.Schedule{must(core.NewSchedule([]core.Span{{First: 1, Count: 1, Weight: 2}}))},
			Payoffs: []core.Payoff{core.Vanilla{Slope: 1, Intercept: -2}},
		}
		want := estimate(t, job(half, core.Auto, core.Stop{StdError: 1e-6}))
		if checkPrice(t, e, want.Mean); !e.Choice.Importance || e.Choice.Smoothed {
			t.Errorf("%s: %+v", name, e.Choice)
		}
	}
}

// counting cancels a context once it has simulated so many steps.
type counting struct {
	core.Process
	steps  *int
	cancel func()
}

func (c counting) Prepare(times []float64) core.Stepper {
	if *c.steps += len(times); *c.steps > 1e5 {
		c.cancel()
	}
	return c.Process.Prepare(times)
}

func TestACancelEndsAChunkInsideOnePath(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	market, steps := blackScholes(core.Exact), 0
	market.process = counting{market.process, &steps, cancel}
	plan := must(core.NewPlan(job(market.averagePrice(1e9, 2), core.Plain, core.Stop{Replications: 2})))
	chunk, _ := plan.Start().Next()
	if plan.NewWorker().DoContext(ctx, chunk); steps > 2e5 {
		t.Errorf("the path went on for %d steps", steps)
	}
}
