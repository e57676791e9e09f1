package core

import "github.com/asianmc/asianmc/core/internal/curran"

// tails describes what a known law says of events that no sample may have reached.
type tails struct {
	// kurtosis is the excess kurtosis of log X at the last date: about how many paths it takes to see
	// one jump. pathsAJump is the same for a jump among the dates, which may be far closer together.
	kurtosis, pathsAJump float64
	// logSecondMoment is log E[X²]. E[X²] is about how many paths it takes to see those that carry the mean.
	logSecondMoment float64
}

func newTails(t *prepared) tails {
	var result tails
	horizon := t.sets.Horizon()
	switch process := t.model().(type) {
	case Lognormal:
		for a := range t.traits.Assets {
			result.logSecondMoment = max(result.logSecondMoment, process.Covariance(a, a, horizon))
		}
	case Levy:
		result.logSecondMoment = horizon * real(process.Cumulant(2))
		// Re K(iu) = −κ₂u²/2 + κ₄u⁴/24 − …, read off at two points.
		const u = 0.125
		near, far := real(process.Cumulant(complex(0, u))), real(process.Cumulant(complex(0, 2*u)))
		second, fourth := (far-16*near)/(6*u*u), 2*(far-4*near)/(u*u*u*u)
		if second > 0 && fourth > 0 {
			result.kurtosis = fourth / (second * second * horizon)
			result.pathsAJump = result.kurtosis * horizon / importantYears(t.dates(t.referenceLevel()))
		}
	}
	return result
}

// importantYears returns about the length of the time in which a jump matters most.
func importantYears(sum curran.Sum) float64 {
	density := 0.0
	for i, share := range stepImportance(sum) {
		density += share * share / (sum.Times[i+1] - sum.Times[i])
	}
	return min(1/density, sum.Times[len(sum.Times)-1])
}

// heavyTailed reports whether a known law puts much of E[X] on paths too rare to be drawn.
func (t *prepared) heavyTailed() bool {
	if t.oneSigned() {
		return t.tails().logSecondMoment > heavyOneSigned
	}
	return t.tails().logSecondMoment > heavySigned
}

// bounded reports whether the first payoff falls with every price, as an average price put does.
func (t *prepared) bounded() bool {
	v, vanilla := t.Payoffs[0].(Vanilla)
	return vanilla && -v.side()*t.meanSum >= t.size*(1-1e-9)
}
