// Package approx holds cheap approximations of a weighted sum of forwards. They size
// finite-difference steps and start the search for an implied volatility; no price rests on them.
package approx

import (
	"math"

	"github.com/asianmc/asianmc/core"
)

// A Sum is Σ weight·X(time) over a few ascending times, with X a martingale that starts at 1.
type Sum []term

type term struct{ time, weight float64 }

// lumps is about the number of terms that Lump keeps.
const lumps = 24

// Lump merges neighbouring dates into a few terms with the same total weight.
func Lump(spans []core.Span) Sum {
	size := 0.0
	for _, span := range spans {
		size += math.Abs(Total(span))
	}
	var sum Sum
	var weight, held, moment float64
	flush := func() {
		if held > 0 {
			sum = append(sum, term{moment / held, weight})
		}
		weight, held, moment = 0, 0, 0
	}
	for _, span := range spans {
		stride := max(1, span.Count/(2*lumps))
		for i := 0; i < span.Count; i += stride {
			part := slice(span, i, min(i+stride, span.Count))
			w := Total(part)
			if held+math.Abs(w) > size/lumps {
				flush()
			}
			weight, held = weight+w, held+math.Abs(w)
			moment += math.Abs(w) * (part.First + part.Step*float64(part.Count-1)/2)
		}
	}
	flush()
	return sum
}

// Total returns the sum of a span's weights.
func Total(span core.Span) float64 {
	if span.Growth == 0 {
		return span.Weight * float64(span.Count)
	}
	return span.Weight * math.Expm1(span.Growth*float64(span.Count)) / math.Expm1(span.Growth)
}

func slice(span core.Span, from, to int) core.Span {
	span.First += float64(from) * span.Step
	span.Weight *= math.Exp(float64(from) * span.Growth)
	span.Count = to - from
	return span
}

// Deviation returns the sum's standard deviation, to first order, for each unit of volatility.
func (s Sum) Deviation() float64 {
	variance := 0.0
	for i, covariance := range s.covariances() {
		variance += s[i].weight * covariance
	}
	return math.Sqrt(max(variance, 0))
}

// covariances returns Cov(W(time), Σ weight·W(time)) at each term, for a Brownian motion W.
func (s Sum) covariances() []float64 {
	remaining := 0.0
	for _, t := range s {
		remaining += t.weight
	}
	out := make([]float64, len(s))
	covariance, last := 0.0, 0.0
	for i, t := range s {
		covariance += remaining * (t.time - last)
		out[i], last, remaining = covariance, t.time, remaining-t.weight
	}
	return out
}

// Price approximates E[max(slope·sum + intercept, 0)] under Black-Scholes from below, by
// conditioning on the Gaussian factor that moves the sum most (Curran 1994; Rogers and Shi 1995).
func (s Sum) Price(sigma, slope, intercept float64) float64 {
	loadings, deviation := s.covariances(), s.Deviation()
	low, high := -tail, tail
	for i := range loadings {
		loadings[i] *= sigma / max(deviation, math.SmallestNonzeroFloat64)
		low, high = min(low, loadings[i]-tail), max(high, loadings[i]+tail)
	}
	given := func(z float64) float64 {
		mean := intercept
		for i, b := range loadings {
			mean += slope * s[i].weight * math.Exp(min(b*(z-b/2), 500))
		}
		return mean
	}
	// above integrates given over the factor's values beyond z.
	above := func(z float64) float64 {
		total := intercept * normalTail(z)
		for i, b := range loadings {
			total += slope * s[i].weight * normalTail(z-b)
		}
		return total
	}
	price, paying := 0.0, given(low) > 0
	if paying {
		price = above(math.Inf(-1))
	}
	const cells = 24
	for i, width := 0.0, (high-low)/cells; i < cells; i++ {
		from, to := low+i*width, low+(i+1)*width
		if given(to) > 0 == paying {
			continue
		}
		edge := above(Root(given, from, to))
		if paying {
			edge = -edge
		}
		price, paying = price+edge, !paying
	}
	return price
}

// tail is the number of standard deviations beyond which a normal has no mass that matters.
const tail = 9.0

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

// Root returns a zero of f, whose signs at a and b differ, by Ridders' method.
func Root(f func(float64) float64, a, b float64) float64 {
	fa, fb := f(a), f(b)
	root := a
	for range 60 {
		middle := (a + b) / 2
		fm := f(middle)
		spread := math.Hypot(fm, math.Sqrt(math.Abs(fa))*math.Sqrt(math.Abs(fb)))
		if spread == 0 {
			return middle
		}
		next := middle + (middle-a)*math.Copysign(1, fa-fb)*fm/spread
		fn := f(next)
		if fn == 0 || math.Abs(next-root) <= 1e-14*math.Abs(next) && next != a && next != b {
			return next
		}
		switch root = next; {
		case fm > 0 != (fn > 0):
			a, fa, b, fb = middle, fm, next, fn
		case fa > 0 != (fn > 0):
			b, fb = next, fn
		default:
			a, fa = next, fn
		}
		if math.Abs(b-a) <= 1e-14*math.Abs(root) {
			break
		}
	}
	return root
}
