package core

// fitLevyLaw returns nil if the law cannot be inverted.
func fitLevyLaw(process Levy, g *grid) *fourierLaw {
	// The increments are independent, so the factor X(t_j) tilts those up to t_j and no others.
	cumulants := func(tilted []complex128, times, frequencies []float64) complex128 {
		var plain, tilt complex128
		for i, u := range frequencies {
			dt, step := complex(times[i+1]-times[i], 0), process.Cumulant(complex(0, u))
			plain, tilt = plain+dt*step, tilt+dt*(process.Cumulant(complex(1, u))-step)
			tilted[i] = tilt
		}
		for i := range tilted {
			tilted[i] += plain
		}
		return plain
	}
	law := inversion{cumulants: cumulants, tolerance: fourierTolerance}.fit(g)
	if law == nil || revives(law, process) {
		return nil
	}
	return law
}

// revives reports whether the transform comes back after the last term, as it does when jumps of
// one size put L on a lattice.
func revives(f *fourierLaw, process Levy) bool {
	last := f.frequency(len(f.terms))
	for u := last; u < 32*last; u *= 1.02 {
		if real(process.Cumulant(complex(0, u*f.ahead[0]))-process.Cumulant(complex(0, last*f.ahead[0]))) > 0 &&
			!f.negligible(f.transform(u), 100) {
			return true
		}
	}
	return false
}
