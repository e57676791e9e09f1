package models

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/asianmc/asianmc/core"
)

func TestBasketHasItsCovariances(t *testing.T) {
	assets := []Asset{{0.3, 1}, {0.2, -2}, {0.5, 0}}
	correlation := [][]float64{{1, 0.8, -0.1}, {0.8, 1, 0.3}, {-0.1, 0.3, 1}}
	p := must(NewBasket(assets, correlation))
	for _, shape := range []tile{wide, narrow} {
		logs := finalValues(p, []float64{1, 1.5, 1.6, 3}, 100_000, shape)
		for a := range assets {
			checkMean(t, fmt.Sprint("mean of asset ", a), apply(logs[a], math.Exp), 1)
			for b := range a + 1 {
				products := make([]float64, len(logs[a]))
				for i := range products {
					products[i] = (logs[a][i] + square(assets[a].Sigma)) * (logs[b][i] + square(assets[b].Sigma))
				}
				checkMean(t, fmt.Sprint("covariance ", a, b), products, 2*correlation[a][b]*assets[a].Sigma*assets[b].Sigma)
			}
		}
	}
}

// randomCorrelation returns the correlations of n random unit vectors with rank coordinates.
func randomCorrelation(n, rank int, r *core.Stream) [][]float64 {
	vectors, matrix := make([][]float64, n), make([][]float64, n)
	for a := range vectors {
		vectors[a] = make([]float64, rank)
		r.Normals(vectors[a])
	}
	for a, x := range vectors {
		for _, y := range vectors {
			matrix[a] = append(matrix[a], dot(x, y)/math.Sqrt(dot(x, x)*dot(y, y)))
		}
	}
	return matrix
}

func TestBasketFactorsAnySemidefiniteMatrixAndAimsItsFirstFactor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 30).Draw(t, "assets")
		rank, r := rapid.IntRange(1, n).Draw(t, "rank"), stream(rapid.Uint64().Draw(t, "seed"))
		correlation, assets := randomCorrelation(n, rank, r), make([]Asset, n)
		for a := range assets {
			assets[a] = Asset{r.Uniform(), r.Normal()}
		}
		m := must(NewBasket(assets, correlation)).(*basket)
		if m.Traits().Factors > rank {
			t.Fatalf("%d factors for rank %d", m.factors, rank)
		}
		exposures := make([]float64, m.factors)
		for a, asset := range assets {
			for b := range assets {
				if got, want := m.Covariance(a, b, 2), 2*correlation[a][b]*asset.Sigma*assets[b].Sigma; !near(got, want, 1e-8) {
					t.Fatalf("covariance %d, %d = %v, want %v", a, b, got, want)
				}
			}
			for f := range exposures {
				exposures[f] += asset.Exposure * m.loadings[a*m.factors+f]
			}
		}
		if exposures[0] < 0 || dot(exposures[1:], exposures[1:]) > 1e-20 {
			t.Fatalf("the basket's exposures to the factors are %v", exposures)
		}
	})
}

func TestBasketAcceptsExactlyTheSemidefiniteMatrices(t *testing.T) {
	r, accepted := stream(1), 0
	for range 2000 {
		const n = 4
		symmetric, matrix := mat.NewSymDense(n, nil), make([][]float64, n)
		for a := range n {
			symmetric.SetSym(a, a, 1)
			for b := range a {
				// Halves make many singular matrices, and zero pivots in indefinite ones.
				symmetric.SetSym(a, b, math.Round(4*r.Uniform()-2)/2)
			}
		}
		for a := range n {
			matrix[a] = mat.Row(nil, a, symmetric)
		}
		var eigen mat.EigenSym
		eigen.Factorize(symmetric, false)
		_, err := NewBasket(make([]Asset, n), matrix)
		if least := eigen.Values(nil)[0]; (err == nil) != (least > -1e-12) {
			t.Fatalf("%v has the eigenvalue %v, but the error is %v", matrix, least, err)
		}
		if err == nil {
			accepted++
		}
	}
	if accepted < 100 || accepted > 1900 {
		t.Errorf("%d of 2000 matrices were accepted: too one-sided a test", accepted)
	}
}

// Principal components would swap or turn here, where the eigenvalues are equal.
func TestBumpedBasketKeepsItsFactors(t *testing.T) {
	identity := [][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	down := must(NewBasket([]Asset{{0.1999, 1}, {0.2, 1}, {0.2, 1}}, identity)).(*basket)
	up := must(NewBasket([]Asset{{0.2001, 1}, {0.2, 1}, {0.2, 1}}, identity)).(*basket)
	for i := range up.loadings {
		if !near(up.loadings[i], down.loadings[i], 1e-3) {
			t.Fatalf("loadings moved from %v to %v", down.loadings, up.loadings)
		}
	}
}
