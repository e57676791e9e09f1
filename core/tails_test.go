package core_test

import (
	"math"
	"testing"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
)

func TestAHeavyTailDrawsAWarningUnlessThePayoffIsBounded(t *testing.T) {
	for name, process := range map[string]core.Process{
		"lognormal": must(models.NewBlackScholes(3.5, core.Exact)),
		"jumps":     must(models.NewMerton(0.2, 0.05, 0, 3)),
	} {
		call := market{process: process}.averagePrice(12, 2)
		put := call
		put.Payoffs = []core.Payoff{core.Vanilla{Slope: -1, Intercept: 2}}
		stop := core.Stop{Cost: 3e5}
		if e := estimate(t, job(call, core.RMLMC, stop)); !warns(e, "so heavy a tail") {
			t.Errorf("%s: the call is %v ± %v with the warnings %q", name, e.Mean, e.StdError, e.Warnings)
		}
		sound := estimate(t, job(put, core.RMLMC, stop))
		if len(sound.Warnings) > 0 {
			t.Errorf("%s: the put has the warnings %q", name, sound.Warnings)
		}
		// At the money and without interest, the call is worth the put.
		e := estimate(t, job(call, core.Auto, stop))
		e.StdError = math.Hypot(e.StdError, sound.StdError)
		checkPrice(t, e, sound.Mean)
	}
}

func TestAutoFindsAMeanThatNoPathReaches(t *testing.T) {
	// Every path decays to 0, so the put pays its strike and the call is worth E[A].
	problem := market{process: must(models.NewMerton(0, 0.01, 10, 0))}.averagePrice(12, 1)
	if e := estimate(t, job(problem, core.Auto, core.Stop{Cost: 1e5})); math.Abs(e.Mean-2) > 0.01 {
		t.Errorf("the call is %v ± %v, want nearly 2", e.Mean, e.StdError)
	}
}

func TestRareJumpsAreWaitedForOrWarnedOf(t *testing.T) {
	// One path in 5,000 jumps.
	problem := market{process: must(models.NewMerton(0.01, 1e-4, -2, 0))}.averagePrice(4, 2)
	if e := estimate(t, job(problem, core.Plain, core.Stop{StdError: 1e-2})); e.Replications < 5e4 || len(e.Warnings) > 0 {
		t.Errorf("the run stopped after %d paths with the warnings %q", e.Replications, e.Warnings)
	}
	if e := estimate(t, job(problem, core.Plain, core.Stop{Replications: 2000})); !warns(e, "Jumps are so rare") {
		t.Errorf("2,000 paths drew the warnings %q", e.Warnings)
	}
}
