package curran

import (
	"math"

	"github.com/asianmc/asianmc/internal/num/vec"
)

// A Spread describes A where L is at a threshold. To second order the smoothed remainder of a call is
//
//	½·φ(z)·(A − strike)²/A′(z),
//
// with z the standardised threshold, and under lognormal prices the mean of that is closed form.
type Spread struct {
	// Z is the standardised threshold, and Slope the derivative of E[A | Z] there.
	Z, Slope       float64
	Mean, Variance float64
}

// Spreads returns one for each threshold. Its time grows with the square of the number of terms.
func (n *Normal) Spreads(thresholds []float64) []Spread {
	mean, _ := n.given(0)
	var rows []int
	var loadings []float64
	for row, coef := range n.Coef {
		if coef != 0 {
			rows, loadings = append(rows, row), append(loadings, mean.Loadings[row])
		}
	}
	spreads, terms := make([]Spread, len(thresholds)), make([][]float64, len(thresholds))
	for k, threshold := range thresholds {
		s := &spreads[k]
		s.Z, s.Mean, terms[k] = (threshold-n.Mean)/n.Deviation, n.Today, make([]float64, len(n.Coef))
		n.termsGiven(terms[k], mean.Loadings, s.Z)
		for i, row := range rows {
			terms[k][i] = terms[k][row]
			s.Mean += terms[k][i]
			s.Slope += terms[k][i] * loadings[i]
		}
	}
	// Var A = Σ_ij term_i·term_j·(exp(Cov(log X_i, log X_j given Z)) − 1), by rows of the upper triangle.
	assets := n.assets()
	withAsset, factors, products := make([]float64, assets), make([]float64, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		for b := range withAsset {
			withAsset[b] = n.covariance(row%assets, b, n.Times[row/assets+1])
		}
		later := factors[:len(rows)-i]
		if vec.Affine(later, loadings[i:], -loadings[i], withAsset[0]); assets > 1 {
			for j, other := range rows[i:] {
				later[j] += withAsset[uint32(other)%uint32(assets)] - withAsset[0]
			}
		}
		vec.Exp(later, later)
		vec.Affine(later, later, 2, -2)
		later[0] /= 2
		for k := range spreads {
			vec.Mul(products[:len(later)], later, terms[k][i:])
			spreads[k].Variance += terms[k][i] * vec.Sum(products[:len(later)])
		}
	}
	return spreads
}

// Curvature returns ½·φ(z)/A′(z).
func (s Spread) Curvature() float64 {
	return math.Exp(-s.Z*s.Z/2) / (2 * math.Sqrt(2*math.Pi) * s.Slope)
}
