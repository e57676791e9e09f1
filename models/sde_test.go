package models

import (
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/asianmc/asianmc/core"
)

func typed(t testing.TB, sde SDE, scheme core.Scheme) *SDEProcess {
	t.Helper()
	p, err := NewSDE(sde, 100, scheme)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

var sabr = SDE{
	Diffusion: "a*F^0.7", Absorb: new(0.0), Correlation: [][]float64{{1, -0.6}, {-0.6, 1}},
	States: []SDEState{{"a", 1.2, "0", "0.4*a"}},
}

// A namesake is a built-in model with the SDE that types it.
type namesake struct {
	name           string
	builtIn, typed core.Process
}

func namesakes(t testing.TB) (pairs []namesake) {
	cev := SDE{Diffusion: "sigma*F^gamma", Parameters: map[string]float64{"sigma": 1.2, "gamma": 0.7}, Absorb: new(0.0)}
	for _, scheme := range []core.Scheme{core.Milstein, core.Euler} {
		for _, pair := range []struct {
			name    string
			builtIn core.Process
			sde     SDE
		}{
			{"black-scholes", must(NewBlackScholes(0.3, scheme)), SDE{Diffusion: "0.3*F"}},
			{"cev", must(NewCEV(1.2, 0.7, 100, scheme)), cev},
		} {
			name, general := pair.name+"/"+string(scheme), typed(t, pair.sde, scheme)
			general.power = nil
			pairs = append(pairs, namesake{name, pair.builtIn, typed(t, pair.sde, scheme)}, namesake{name + "/as-any-formula", pair.builtIn, general})
		}
	}
	return pairs
}

func TestTypedModelsTakeTheBuiltInPaths(t *testing.T) {
	for _, pair := range namesakes(t) {
		job := core.Job{Method: core.RMLMC, Stop: core.Stop{Replications: 20_000}}
		if got, want := averageCall(t, pair.typed, 12, job).Mean, averageCall(t, pair.builtIn, 12, job).Mean; math.Abs(got-want) > 1e-10 {
			t.Errorf("%s: typed it gives %v, and built in %v", pair.name, got, want)
		}
	}
}

func TestPowerLawsAreFoundHoweverTheyAreTyped(t *testing.T) {
	for _, c := range []struct {
		diffusion string
		absorb    *float64
		gamma     float64
	}{
		{"exp(-t)*F/3", nil, 1}, {"0.3*F*(F/100)^-0.25", new(0.0), 0.75}, {"sqrt(9*F*(1 + t))", new(0.0), 0.5},
		{"sqrt(F^2)", nil, 0}, {"0.3*F + 1", nil, 0}, {"3*F^0.5", nil, 0}, {"3*F^0.5", new(1.0), 0}, {"F^0.7*tanh(F)", new(0.0), 0},
	} {
		p := typed(t, SDE{Diffusion: c.diffusion, Absorb: c.absorb}, core.Milstein)
		if found := p.power != nil; found != (c.gamma > 0) || found && p.power.gamma != c.gamma {
			t.Errorf("%s: got %+v, want the power %v", c.diffusion, p.power, c.gamma)
		}
		if p.power != nil {
			job := core.Job{Method: core.RMLMC, Stop: core.Stop{Replications: 2000}}
			got := averageCall(t, p, 12, job).Mean
			if p.power = nil; math.Abs(got-averageCall(t, p, 12, job).Mean) > 1e-10 {
				t.Errorf("%s gives %v, and as any formula %v", c.diffusion, got, averageCall(t, p, 12, job).Mean)
			}
		}
	}
}

// BenchmarkTypedAgainstBuiltIn runs the two in turn, and reports the median ratio of their times.
func BenchmarkTypedAgainstBuiltIn(b *testing.B) {
	for _, pair := range namesakes(b) {
		b.Run(pair.name, func(b *testing.B) {
			var ratios []float64
			for b.Loop() {
				ratios = append(ratios, timeRMLMC(b, pair.typed)/timeRMLMC(b, pair.builtIn))
			}
			b.ReportMetric(median(ratios), "typed/built-in")
		})
	}
}

func timeRMLMC(b *testing.B, p core.Process) float64 {
	started := time.Now()
	averageCall(b, p, 252, core.Job{Method: core.RMLMC, Stop: core.Stop{Cost: 4e6}, Epsilon: 0.03})
	return time.Since(started).Seconds()
}

func median(x []float64) float64 {
	stat.SortWeighted(x, nil)
	return x[len(x)/2]
}

func TestLevelVariancesOfTypedSDEsFallAtThePapersRates(t *testing.T) {
	for _, c := range []struct {
		sde    SDE
		scheme core.Scheme
	}{
		{SDE{Diffusion: "0.2*sqrt(F^2 + 60^2)"}, core.Milstein},
		{SDE{Diffusion: "F*(0.3 - 0.1*tanh(F/100 - 1))*exp(-t/2)"}, core.Milstein},
		{SDE{Diffusion: "0.4*sqrt(F^2 + 20^2)"}, core.Euler},
		{sabr, core.Euler},
	} {
		job, first, rate := core.Job{Method: core.RMLMC, Stop: core.Stop{Replications: 8_000_000}}, 3, 2.0
		if c.scheme == core.Euler {
			job.Stop.Replications, job.Epsilon, first, rate = 2_000_000, 0.05, 5, 1
		}
		var levels, logVariances []float64
		for _, level := range averageCall(t, typed(t, c.sde, c.scheme), 2, job).Levels[first:][:5] {
			levels, logVariances = append(levels, float64(level.Level)), append(logVariances, math.Log2(level.Variance))
		}
		if _, slope := stat.LinearRegression(levels, logVariances, nil, false); !(math.Abs(slope+rate) <= 0.15) {
			t.Errorf("%s by %s: level variances go as 2^(%.2f·l), want 2^(-%v·l)", c.sde.Diffusion, c.scheme, slope, rate)
		}
	}
}

// By reflection, a call on Brownian motion absorbed at a level is the free one less its mirror image.
func TestAbsorbedBrownianMotionHasNoBiasOfOrderRootStep(t *testing.T) {
	call := func(moneyness float64) float64 {
		return moneyness*distuv.UnitNormal.CDF(moneyness/0.4) + 0.4*distuv.UnitNormal.Prob(moneyness/0.4)
	}
	// The mirror image of a level above has the same price, by parity at the money.
	for _, level := range []float64{80, 120} {
		p := typed(t, SDE{Diffusion: "40", Absorb: &level}, core.Euler)
		got := averageCall(t, p, 1, core.Job{Method: core.Plain, Stop: core.Stop{Replications: 600_000}})
		// Stopping only past the level would be over ten standard errors too high.
		if want := call(0) - call(-0.4); math.Abs(got.Mean-want) > 3*got.StdError {
			t.Errorf("absorbed at %v: got %.5f ± %.5f, want %.5f", level, got.Mean, got.StdError, want)
		}
	}
}

func TestFastReversionStaysWithinItsFormulasOnCoarseLevels(t *testing.T) {
	for _, drift := range []string{"50*(0.04 - v)", "-8*v", "-30*v^2"} {
		p := typed(t, SDE{Diffusion: "sqrt(v)*F", States: []SDEState{{"v", 0.16, drift, "0"}}}, core.Euler)
		if got := averageCall(t, p, 4, core.Job{Method: core.RMLMC, Stop: core.Stop{Replications: 1000}}); !(got.Mean > 0) {
			t.Errorf("%s gives %v", drift, got.Mean)
		}
	}
}

func TestStatesHaveTheirCorrelations(t *testing.T) {
	want := [][]float64{{1, -0.6, 0.2}, {-0.6, 1, 0.5}, {0.2, 0.5, 1}}
	p := typed(t, SDE{Diffusion: "1", Correlation: want, States: []SDEState{{"u", 0, "0", "1"}, {"v", 0, "0", "1"}}}, core.Euler)
	// Path k takes the normal k alone, so the moves are the loadings.
	b := &core.Block{Paths: 3, To: 1, State: make([]float64, 9), Normals: []float64{1, 0, 0, 0, 1, 0, 0, 0, 1}, Out: make([]float64, 3)}
	p.Prepare([]float64{0, 1}).Advance(b)
	for i, row := range want {
		for j, rho := range row {
			if got := dot(b.State[3*i:][:3], b.State[3*j:]); math.Abs(got-rho) > 1e-14 {
				t.Errorf("correlation[%d][%d] is %v, want %v", i, j, got, rho)
			}
		}
	}
}

func TestSurveyWarnsWhereTheTheoryVisiblyFails(t *testing.T) {
	for _, c := range []struct {
		sde  SDE
		says string
	}{
		{SDE{Diffusion: "0.3*F"}, ""}, {SDE{Diffusion: "30"}, ""}, {SDE{Diffusion: "0.9*F", Absorb: new(0.0)}, ""}, {sabr, ""},
		{SDE{Diffusion: "3*F^0.5", Absorb: new(0.0)}, ""}, {SDE{Diffusion: "10", Absorb: new(0.0)}, ""},
		{SDE{Diffusion: "8*F^0.5", Absorb: new(0.0)}, "unbounded near F = 0,"}, {SDE{Diffusion: "5*sqrt(abs(F - 90))"}, "unbounded near F = 90,"},
		{SDE{Diffusion: "0.03*F^1.5"}, "unbounded as F grows"}, {SDE{Diffusion: "30", Absorb: new(70.0)}, "does not vanish at 70,"},
	} {
		survey, err := typed(t, c.sde, core.Euler).Survey(1)
		if text := strings.Join(survey.Warnings, " "); err != nil || (text == "") != (c.says == "") || !strings.Contains(text, c.says) {
			t.Errorf("%s: got %q and %v, want %q", c.sde.Diffusion, text, err, c.says)
		}
	}
}

func TestSurveyFindsTheVolatility(t *testing.T) {
	for _, c := range []struct {
		sde  SDE
		want float64
	}{
		{SDE{Diffusion: "0.3*F"}, 0.3}, {SDE{Diffusion: "F*t"}, 1 / math.Sqrt(3)}, {SDE{Diffusion: "F - 100"}, 0},
		{SDE{Diffusion: "30", Absorb: new(100.0)}, 0}, {SDE{Diffusion: "v*F", States: []SDEState{{"v", 0, "1", "0"}}}, 0.55},
	} {
		if survey, err := typed(t, c.sde, core.Euler).Survey(1); err != nil || math.Abs(survey.Volatility-c.want) > 0.01*c.want {
			t.Errorf("%s: got %v and %v, want %v", c.sde.Diffusion, survey.Volatility, err, c.want)
		}
	}
}
