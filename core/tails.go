package core

import "math"

// Samples cannot show a tail that none of them reached. Where the law is known, these can.

// unseenTails describes a problem's tails at the last date.
type unseenTails struct {
	// kurtosis is the excess kurtosis of log X: about how many paths it takes to see one jump.
	kurtosis float64
	// secondMoment is E[X²] if the payoff grows with X: about how many paths it takes to see
	// those that carry the mean.
	secondMoment float64
}

func newUnseenTails(t *prepared) unseenTails {
	var tails unseenTails
	horizon := t.sets.Horizon()
	switch process := t.Process.(type) {
	case Lognormal:
		for a := range t.traits.Assets {
			tails.secondMoment = max(tails.secondMoment, math.Exp(process.Covariance(a, a, horizon)))
		}
	case Levy:
		tails.secondMoment = math.Exp(horizon * real(process.Cumulant(2)))
		// Re K(iu) = −κ₂u²/2 + κ₄u⁴/24 − …, read off at two points.
		const u = 0.125
		near, far := real(process.Cumulant(complex(0, u))), real(process.Cumulant(complex(0, 2*u)))
		second, fourth := (far-16*near)/(6*u*u), 2*(far-4*near)/(u*u*u*u)
		if second > 0 && fourth > 0 {
			tails.kurtosis = fourth / (second * second * horizon)
		}
	}
	if t.bounded() {
		tails.secondMoment = 0
	}
	return tails
}

// bounded reports whether the first payoff falls with every price, as an average price put does.
func (t *prepared) bounded() bool {
	v, vanilla := t.Payoffs[0].(Vanilla)
	return vanilla && -v.side()*t.meanSum() >= t.size()*(1-1e-9)
}
