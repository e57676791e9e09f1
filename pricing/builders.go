package pricing

import (
	"math"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
)

// inputs are what an entry of the catalogue builds a process from.
type inputs struct {
	params      map[string]float64
	sigmaCurve  []knot
	assets      []Asset
	correlation [][]float64
	scheme      core.Scheme
	// forward is today's forward for the maturity, and horizon the last date to simulate.
	forward, horizon float64
	// bump is added to every sigma.
	bump float64
}

func (in inputs) sigma() float64 { return in.params["sigma"] + in.bump }

func buildBlackScholes(in inputs) (core.Process, error) {
	if in.sigmaCurve == nil {
		return models.NewBlackScholes(in.sigma(), in.scheme)
	}
	var times, sigmas []float64
	for _, k := range in.sigmaCurve {
		times, sigmas = append(times, k.years), append(sigmas, k.value+in.bump)
	}
	return models.NewBlackScholesCurve(times, sigmas, in.scheme)
}

func blackScholesVolatility(in inputs) float64 {
	if in.sigmaCurve == nil {
		return in.sigma()
	}
	variances := make([]knot, len(in.sigmaCurve))
	for i, k := range in.sigmaCurve {
		variances[i] = knot{k.moment, k.value * k.value}
	}
	return math.Sqrt(max(zeroCurve(variances).at(in.horizon), 0) / in.horizon)
}

// buildBasket checks the whole basket, and then simulates only the assets that are held.
func buildBasket(in inputs) (core.Process, error) {
	var all, kept []models.Asset
	var indexes []int
	for i, asset := range in.assets {
		all = append(all, models.Asset{Sigma: asset.Sigma + in.bump, Exposure: asset.Weight * asset.Spot})
		if held(asset) {
			kept, indexes = append(kept, all[i]), append(indexes, i)
		}
	}
	process, err := models.NewBasket(all, in.correlation)
	if err != nil || len(kept) == len(all) {
		return process, err
	}
	correlation := make([][]float64, len(kept))
	for row, i := range indexes {
		for _, j := range indexes {
			correlation[row] = append(correlation[row], in.correlation[i][j])
		}
	}
	return models.NewBasket(kept, correlation)
}

// basketVolatility is that of the basket over its gross value. Assets that hedge each other to
// first order still leave some risk, so it is no less than a tenth of their mean volatility.
func basketVolatility(in inputs) float64 {
	var gross, risk, variance float64
	for i, a := range in.assets {
		if !held(a) {
			continue
		}
		gross += math.Abs(a.Weight) * a.Spot
		risk += math.Abs(a.Weight) * a.Spot * a.Sigma
		for j, b := range in.assets {
			variance += a.Weight * a.Spot * a.Sigma * b.Weight * b.Spot * b.Sigma * in.correlation[i][j]
		}
	}
	return max(math.Sqrt(max(variance, 0)), risk/10) / gross
}

func hestonVolatility(in inputs) float64 {
	// memory is the mean of exp(−kappa·t) until the horizon.
	memory := 1.0
	if decay := in.params["kappa"] * in.horizon; decay > 0 {
		memory = -math.Expm1(-decay) / decay
	}
	return math.Sqrt(in.params["v0"]*memory + in.params["theta"]*max(1-memory, 0))
}

func fixedEffort(multiple float64) func(inputs) float64 {
	return func(inputs) float64 { return multiple }
}

// jumpEffort counts a coarse step's jumps, up to the number at which their sum is drawn at once.
func jumpEffort(in inputs) float64 { return 1.2 + min(2*in.params["lambda"]*in.horizon, 20) }

// basketEffort counts a draw for each asset, and the products that correlate them.
func basketEffort(in inputs) float64 {
	assets := float64(len(in.assets))
	return assets * (1 + assets/20)
}
