package models

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/asianmc/asianmc/core"
)

const fitSamples = 200_000

func repeat(draw func() float64) []float64 {
	return apply(make([]float64, fitSamples), func(float64) float64 { return draw() })
}

func subtests(t *testing.T, values []float64, test func(t *testing.T, value float64)) {
	for _, value := range values {
		t.Run(fmt.Sprint(value), func(t *testing.T) { test(t, value) })
	}
}

// poissonMixture returns Σ P(N = n)·term(n) for a Poisson count N.
func poissonMixture(mean float64, term func(n float64) float64) float64 {
	sum, reach := 0.0, 8*math.Sqrt(mean)+10
	for n := math.Floor(max(0, mean-reach)); n < mean+reach; n++ {
		sum += distuv.Poisson{Lambda: mean}.Prob(n) * term(n)
	}
	return sum
}

func gammaCDF(shape, x float64) float64 {
	if shape == 0 {
		return 1
	}
	return distuv.Gamma{Alpha: shape, Beta: 1}.CDF(x)
}

func TestPoissonFits(t *testing.T) {
	subtests(t, []float64{0.01, 1, 9.99, 10, 40, 1000, 1e5}, func(t *testing.T, mean float64) {
		r := stream(1)
		checkFit(t, repeat(func() float64 { return poisson(mean, r) }), distuv.Poisson{Lambda: mean}.CDF)
	})
	subtests(t, []float64{1e9, 1e16}, func(t *testing.T, mean float64) {
		r := stream(1)
		checkFit(t, repeat(func() float64 { return poisson(mean, r) }), distuv.Normal{Mu: mean, Sigma: math.Sqrt(mean)}.CDF)
	})
}

func TestGammaFits(t *testing.T) {
	subtests(t, []float64{1, 2.5, 1000}, func(t *testing.T, shape float64) {
		r := stream(1)
		checkFit(t, repeat(func() float64 { return gamma(shape, r) }), distuv.Gamma{Alpha: shape, Beta: 1}.CDF)
	})
}

// drawClock passes the given number of draws to keep, and returns those that it accepts.
func drawClock(c clock, draws int, keep func(float64) bool) []float64 {
	b := &core.Block{Paths: 2048, To: 1, Rand: stream(1)}
	var kept []float64
	for range draws / b.Paths {
		for _, g := range c.draw(b) {
			if keep(g) {
				kept = append(kept, g)
			}
		}
	}
	return kept
}

func all(float64) bool { return true }

func TestGammaClockFits(t *testing.T) {
	subtests(t, []float64{0.2, 0.99, 1, 5, 1e4}, func(t *testing.T, shape float64) {
		checkFit(t, drawClock(newGammaClock([]float64{shape}), fitSamples, all), distuv.Gamma{Alpha: shape, Beta: 1}.CDF)
	})
}

// At a small shape most draws are too small to move a price, so the test counts and fits the rest.
func TestGammaClockFitsAtTinyShapes(t *testing.T) {
	const visible = 1e-30
	subtests(t, []float64{0.02, 1e-3, 1e-5, 1e-7}, func(t *testing.T, shape float64) {
		law := distuv.Gamma{Alpha: shape, Beta: 1}
		draws := 2048 * int(min(1/shape, 20_000)+100)
		kept := drawClock(newGammaClock([]float64{shape}), draws, func(g float64) bool { return !(g <= visible) })
		share := law.Survival(visible)
		if want := share * float64(draws); math.Abs(float64(len(kept))-want) > zLimit*math.Sqrt(want*(1-share)) {
			t.Errorf("%d draws are above %g, want %.0f", len(kept), visible, want)
		}
		checkFit(t, kept, func(g float64) float64 { return 1 - law.Survival(g)/share })
	})
}

func TestInverseGaussianClockFits(t *testing.T) {
	subtests(t, []float64{50, 1, 1e-3, 1e-7, 1e-14}, func(t *testing.T, mean float64) {
		checkFit(t, drawClock(inverseGaussianClock{[]float64{mean}}, fitSamples, all), func(g float64) float64 {
			phi := distuv.UnitNormal.CDF
			return phi((g-mean)/math.Sqrt(g)) + math.Exp(2*mean)*phi(-(g+mean)/math.Sqrt(g))
		})
	})
}

func TestBlackScholesFits(t *testing.T) {
	logs := finalValues(must(NewBlackScholes(0.5, core.Exact)), []float64{0, 0.3, 2}, fitSamples, wide)[0]
	checkFit(t, logs, distuv.Normal{Mu: -0.25, Sigma: math.Sqrt(0.5)}.CDF)
}

// The intensities lie on both sides of the switch from single jumps to sums of them.
func TestMertonFits(t *testing.T) {
	const sigma, mean, std = 0.05, -0.2, 0.1
	subtests(t, []float64{0.01, 1, 2*denseJumps - 1, 2*denseJumps + 1, 100}, func(t *testing.T, lambda float64) {
		logs := finalValues(must(NewMerton(sigma, lambda, mean, std)), []float64{1, 1.1, 2}, fitSamples, wide)[0]
		drift := -sigma*sigma/2 - lambda*math.Expm1(mean+std*std/2)
		checkFit(t, logs, func(y float64) float64 {
			return poissonMixture(lambda, func(n float64) float64 {
				return distuv.Normal{Mu: drift + n*mean, Sigma: math.Sqrt(sigma*sigma + n*std*std)}.CDF(y)
			})
		})
	})
}

func TestKouJumpsFit(t *testing.T) {
	jumps := make([]float64, fitSamples)
	exponentialJumps{0.4, 10, 5}.fill(jumps, make([]float64, fitSamples), stream(1))
	checkFit(t, jumps, func(y float64) float64 {
		return 0.4*distuv.Exponential{Rate: 10}.CDF(y) + 0.6*distuv.Exponential{Rate: 5}.Survival(-y)
	})
	r := stream(2)
	checkFit(t, repeat(func() float64 { return exponentialJumps{1, 10, 5}.total(7, r) }), func(y float64) float64 {
		return poissonMixture(7, func(n float64) float64 { return gammaCDF(n, 10*y) })
	})
}

// The textbook law: X is 2c times a gamma variable whose shape is Poisson with mean 1/2c.
func TestSquareRootFitsThePoissonGammaLaw(t *testing.T) {
	subtests(t, []float64{10, 2, 0.5, 0.01}, func(t *testing.T, horizon float64) {
		for _, steps := range []int{1, 5} {
			times := evenTimes(0, horizon/float64(steps), steps)
			checkFit(t, finalValues(must(NewSquareRoot(2, 4)), times, fitSamples, wide)[0], func(x float64) float64 {
				return poissonMixture(2/horizon, func(n float64) float64 { return gammaCDF(n, 2*x/horizon) })
			})
		}
	})
}

// With a Poisson mean of 2e9 the law is normal to within 1e-5.
func TestSquareRootFitsAtATinyStep(t *testing.T) {
	values := finalValues(must(NewSquareRoot(1, 1)), []float64{0, 1e-9}, fitSamples, wide)[0]
	checkFit(t, values, distuv.Normal{Mu: 1, Sigma: math.Sqrt(1e-9)}.CDF)
}

// Schroder's (1989) law: P(F > f) is a non-central chi-square distribution function.
func TestCEVFitsItsExactLaw(t *testing.T) {
	const sigma, power, forward = 0.8, 0.75, 3
	scaled := func(f float64) float64 { return math.Pow(f, 2*(1-power)) / (2 * square((1-power)*sigma)) }
	for _, scheme := range []core.Scheme{core.Milstein, core.Euler} {
		values := finalValues(must(NewCEV(sigma, power, forward, scheme)), evenTimes(0, 1.0/128, 128), 50_000, wide)[0]
		checkFit(t, values, func(x float64) float64 {
			return 1 - poissonMixture(scaled(x*forward), func(n float64) float64 {
				return gammaCDF(n+0.5/(1-power), scaled(forward))
			})
		})
	}
}
