package core

import (
	"math"
	"math/cmplx"
)

const (
	// fourierTolerance bounds the inversion's errors, relative to Σ|w|.
	fourierTolerance = 1e-8
	// mostNodes is where a slowly decaying characteristic function is given up.
	mostNodes = 2048
)

// An inversion says how a law is had from its transform.
type inversion struct {
	// cumulants is as in [Affine].
	cumulants func(tilted []complex128, times, frequencies []float64) complex128
	// tolerance is relative to Σ|w|. A period of 0 asks for a first guess.
	tolerance, period float64
	// softness is the standard deviation of a normal that is added to L.
	softness float64
}

// fourierLaw is the gate's law by Gil-Pelaez's inversion on the midpoint rule of Davies (1973). Its
// only errors are the mass further than period from the threshold, and the terms left out.
type fourierLaw struct {
	inversion
	grid *grid
	// ahead is L's loading on each step.
	ahead    []float64
	mean, sd float64
	// terms[k] belongs to the frequency (k + ½)·2π/period.
	terms []transform

	frequencies []float64
	tilted      []complex128
}

// A transform holds the expectations of e^(iuL) times 1, A_l and A_(l−1).
type transform struct{ one, fine, coarse complex128 }

// fit doubles the period until that changes nothing. It returns nil if it cannot.
func (in inversion) fit(g *grid) *fourierLaw {
	law := in.invert(g)
	for law != nil {
		in.period = 2 * law.period
		wider := in.invert(g)
		if wider == nil {
			break
		}
		a, b := law.tails(law.mean, 1), wider.tails(law.mean, 1)
		if math.Abs(a.probability-b.probability)+math.Abs(a.fine-b.fine)/g.problem.size() < in.tolerance {
			return wider
		}
		law = wider
	}
	return nil
}

// outline returns a law that has its mean and standard deviation, but no terms yet.
func (in inversion) outline(g *grid) *fourierLaw {
	steps := g.whole.steps()
	law := &fourierLaw{
		inversion: in, grid: g, ahead: tailSums(g.whole.fine, 1),
		frequencies: make([]float64, steps), tilted: make([]complex128, steps),
	}
	// The cumulant's first two derivatives at 0, along the imaginary axis.
	h := 1 / (64 * g.problem.size())
	near := law.cumulant(h)
	// Six digits are plenty, and drop the rounding noise of the difference.
	law.mean, law.sd = imag(near)/h, sixDigits(math.Sqrt(-2*real(near))/h)
	return law
}

func sixDigits(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(float64(float32(fraction)), exponent)
}

// invert returns nil if mostNodes terms are not enough.
func (in inversion) invert(g *grid) *fourierLaw {
	law := in.outline(g)
	if !(law.sd > 0) {
		return nil
	}
	if in.period == 0 {
		law.period = 16 * law.sd
	}
	if !law.negligible(law.transform(law.frequency(mostNodes)), 1) {
		return nil
	}
	for k, quiet := 0, 0; quiet < 3 && k < mostNodes; k++ {
		term := law.transform(law.frequency(k))
		law.terms = append(law.terms, term)
		if quiet++; !law.negligible(term, 1) {
			quiet = 0
		}
	}
	return law
}

func (f *fourierLaw) frequency(k int) float64 { return (float64(k) + 0.5) * 2 * math.Pi / f.period }

// negligible discounts a term's sums by slack.
func (f *fourierLaw) negligible(t transform, slack float64) bool {
	return cmplx.Abs(t.one)+(cmplx.Abs(t.fine)+cmplx.Abs(t.coarse))/(slack*f.grid.problem.size()) < f.tolerance
}

// cumulant returns log E[e^(iuL)], and leaves those tilted by each date in f.tilted.
func (f *fourierLaw) cumulant(u float64) complex128 {
	for i, loading := range f.ahead {
		f.frequencies[i] = u * loading
	}
	return f.cumulants(f.tilted, f.grid.whole.times, f.frequencies)
}

func (f *fourierLaw) transform(u float64) transform {
	seg, damping := f.grid.whole, complex(f.softness*u*f.softness*u/2, 0)
	t := transform{one: cmplx.Exp(f.cumulant(u) - damping)}
	t.fine, t.coarse = complex(f.grid.fineToday, 0)*t.one, complex(f.grid.coarseToday, 0)*t.one
	for i, exponent := range f.tilted {
		tilted := cmplx.Exp(exponent - damping)
		t.fine += complex(seg.fine[i], 0) * tilted
		if f.grid.paired {
			t.coarse += complex(seg.coarse[i], 0) * tilted
		}
	}
	return t
}

func (f *fourierLaw) extent() (mean, sd, reach float64) { return f.mean, f.sd, f.period / f.sd / 2 }

func (f *fourierLaw) tails(threshold, side float64) tails {
	var sum tails
	phase := cmplx.Rect(1, -f.frequency(0)*threshold)
	turn := phase * phase
	for k, term := range f.terms {
		weight := side / (math.Pi * (float64(k) + 0.5))
		sum.probability += weight * imag(phase*term.one)
		sum.fine += weight * imag(phase*term.fine)
		sum.coarse += weight * imag(phase*term.coarse)
		phase *= turn
	}
	half := f.grid.problem.meanSum() / 2
	return tails{0.5 + sum.probability, half + sum.fine, half + sum.coarse}
}
