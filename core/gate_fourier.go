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

// fourierLaw is the gate's law under a Levy process, by Gil-Pelaez's inversion on the midpoint rule
// of Davies (1973). Its only errors are the mass further than period from the threshold, and the
// terms left out.
type fourierLaw struct {
	process Levy
	grid    *grid
	// ahead is L's loading on each step.
	ahead            []float64
	mean, sd, period float64
	// terms[k] belongs to the frequency (k + ½)·2π/period.
	terms []transform
}

// A transform holds the expectations of e^(iuL) times 1, A_l and A_(l−1).
type transform struct{ one, fine, coarse complex128 }

// fitFourierLaw doubles the period until that changes nothing. It returns nil if it cannot.
func fitFourierLaw(process Levy, g *grid) *fourierLaw {
	law := newFourierLaw(process, g, 0)
	for law != nil {
		wider := newFourierLaw(process, g, 2*law.period)
		if wider == nil || wider.revives() {
			break
		}
		a, b := law.tails(law.mean, 1), wider.tails(law.mean, 1)
		if math.Abs(a.probability-b.probability)+math.Abs(a.fine-b.fine)/g.track.size() < fourierTolerance {
			return wider
		}
		law = wider
	}
	return nil
}

// newFourierLaw returns nil if mostNodes terms are not enough. Period 0 asks for a first guess.
func newFourierLaw(process Levy, g *grid, period float64) *fourierLaw {
	law := &fourierLaw{process: process, grid: g, ahead: tailSums(g.whole.fine, 1), period: period}
	// The cumulant's first two derivatives at 0, along the imaginary axis.
	const h = 1.0 / 64
	near, variance := process.Cumulant(complex(0, h)), 0.0
	for i, loading := range law.ahead {
		dt := g.whole.times[i+1] - g.whole.times[i]
		law.mean += dt * loading * imag(near) / h
		variance -= dt * loading * loading * 2 * real(near) / (h * h)
	}
	// Six digits are plenty, and drop the rounding noise of the difference.
	law.sd = float64(float32(math.Sqrt(variance)))
	if !(law.sd > 0) {
		return nil
	}
	if period == 0 {
		law.period = 16 * law.sd
	}
	if !law.negligible(law.frequency(mostNodes)) {
		return nil
	}
	for k, quiet := 0, 0; quiet < 3 && k < mostNodes; k++ {
		term := law.transform(law.frequency(k))
		law.terms = append(law.terms, term)
		if quiet++; !term.negligible(g.track.size()) {
			quiet = 0
		}
	}
	return law
}

func (f *fourierLaw) frequency(k int) float64 { return (float64(k) + 0.5) * 2 * math.Pi / f.period }

func (f *fourierLaw) negligible(u float64) bool {
	return f.transform(u).negligible(f.grid.track.size())
}

func (t transform) negligible(size float64) bool {
	return cmplx.Abs(t.one)+(cmplx.Abs(t.fine)+cmplx.Abs(t.coarse))/size < fourierTolerance
}

// revives reports whether the transform comes back after the last term, as it does when jumps of
// one size put L on a lattice.
func (f *fourierLaw) revives() bool {
	size := f.grid.track.size()
	last := f.frequency(len(f.terms))
	for u := last; u < 32*last; u *= 1.02 {
		if real(f.process.Cumulant(complex(0, u*f.ahead[0]))-f.process.Cumulant(complex(0, last*f.ahead[0]))) > 0 &&
			!f.transform(u).negligible(100*size) {
			return true
		}
	}
	return false
}

// transform uses the independence of the increments: the factor X(t_j) tilts those up to t_j.
func (f *fourierLaw) transform(u float64) transform {
	seg := f.grid.whole
	plain := make([]complex128, len(f.ahead))
	var exponent complex128
	for i, loading := range f.ahead {
		plain[i] = f.process.Cumulant(complex(0, u*loading))
		exponent += complex(seg.times[i+1]-seg.times[i], 0) * plain[i]
	}
	t := transform{one: cmplx.Exp(exponent)}
	t.fine, t.coarse = complex(f.grid.fineToday, 0)*t.one, complex(f.grid.coarseToday, 0)*t.one
	for i, loading := range f.ahead {
		exponent += complex(seg.times[i+1]-seg.times[i], 0) * (f.process.Cumulant(complex(1, u*loading)) - plain[i])
		tilted := cmplx.Exp(exponent)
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
	half := f.grid.track.meanSum() / 2
	return tails{0.5 + sum.probability, half + sum.fine, half + sum.coarse}
}
