package vec

import "math"

// The kernels here move paths through the steps of a model. Each takes one row of z a step,
// updates state, and records it in the step's row of out.

// GeometricSteps multiplies by 1 + vol·z + correction·vol²·(z² − 1).
func GeometricSteps(out, state, z, vol []float64, correction float64) {
	n := len(state)
	for r, s := range vol {
		for p := range state {
			w := s * z[r*n+p]
			state[p] *= 1 + w + correction*(w*w-s*s)
			out[r*n+p] = state[p]
		}
	}
}

// PowerSteps is GeometricSteps with vol·x^(gamma−1) for vol. Paths at or below 0 stay put.
func PowerSteps(out, state, z, vol []float64, gamma, correction float64) {
	n := len(state)
	for r, v := range vol {
		for p, x := range state {
			if x > 0 {
				s := v * math.Exp((gamma-1)*math.Log(x))
				w := s * z[r*n+p]
				state[p] *= 1 + w + correction*(w*w-s*s)
			}
			out[r*n+p] = state[p]
		}
	}
}

// SquareRootSteps moves x to (√(x − 2·root²·e) + root·z)² + (root·y)², or to 0 if the square root
// is not of a positive number.
func SquareRootSteps(out, state, z, y, e, root []float64) {
	n := len(state)
	for r, s := range root {
		for p, x := range state {
			i := r*n + p
			state[p] = 0
			if rest := x - 2*s*s*e[i]; rest > 0 {
				along, across := math.Sqrt(rest)+s*z[i], s*y[i]
				state[p] = along*along + across*across
			}
			out[i] = state[p]
		}
	}
}

// Heston is dv = Kappa·(Theta − v) dt + √v·(Along dW₁ + Across dW₂), where W₁ drives the price.
type Heston struct{ Kappa, Theta, Along, Across float64 }

// HestonSteps takes full-truncation Euler steps of the log price and its variance, from two rows
// of z a step.
func HestonSteps(out, state, variance, z, dt []float64, h Heston) {
	n := len(state)
	for r, t := range dt {
		for p := range state {
			z1, z2 := z[2*r*n+p], z[(2*r+1)*n+p]
			spent := max(variance[p], 0) * t
			s := math.Sqrt(spent)
			state[p] += s*z1 - spent/2
			variance[p] += h.Kappa*(h.Theta*t-spent) + s*(h.Along*z1+h.Across*z2)
			out[r*n+p] = state[p]
		}
	}
}

// CorrelatedSteps adds root²·drift[a] + root·Σ_f loadings[a][f]·z[f] to each asset a. state and
// each step of out have a row an asset, and each step of z has a row a factor.
func CorrelatedSteps(out, state, z, root, drift, loadings []float64) {
	n, factors := len(state)/len(drift), len(loadings)/len(drift)
	for r, s := range root {
		for a, d := range drift {
			for p := range n {
				sum := s * d
				for f, loading := range loadings[a*factors:][:factors] {
					sum += loading * z[(r*factors+f)*n+p]
				}
				state[a*n+p] += s * sum
			}
		}
		copy(out[r*len(state):], state)
	}
}

// Subordinate sets dst[i] = theta·g[i] + sigma·√g[i]·z[i].
func Subordinate(dst, g, z []float64, theta, sigma float64) {
	for i := range dst {
		dst[i] = theta*g[i] + sigma*math.Sqrt(g[i])*z[i]
	}
}

// InverseGaussian turns normals z and uniforms u into inverse Gaussian draws of the given means
// and shapes mean², by Michael, Schucany and Haas (1976). It divides to get the smaller root, whose
// textbook form cancels when the mean is small. dst may be z.
func InverseGaussian(dst, z, u, mean []float64) {
	for i := range dst {
		m, h := mean[i], z[i]*z[i]/2
		large := m + h + math.Sqrt(h*(h+2*m))
		if dst[i] = m * m / large; u[i]*(m+large) > large {
			dst[i] = large
		}
	}
}
