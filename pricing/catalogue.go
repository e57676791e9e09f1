package pricing

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
)

// ModelInfo describes a model.
type ModelInfo struct {
	Name    string `json:"name"`
	Title   string `json:"title"`
	Summary string `json:"summary"`
	// Parameters have paths such as "model.sigma". The examples of those marked Common make a
	// sensible model for a spot near 2.
	Parameters []Key `json:"parameters"`
	// Schemes has the default first.
	Schemes []string `json:"schemes"`
}

// Models returns the catalogue of models.
func Models() []ModelInfo {
	infos := make([]ModelInfo, len(catalogue))
	for i, model := range catalogue {
		infos[i] = model.ModelInfo
		infos[i].Parameters, infos[i].Schemes = cloneKeys(model.Parameters), slices.Clone(model.Schemes)
	}
	return infos
}

// An entry is all that pricing knows of a model.
type entry struct {
	ModelInfo
	build func(inputs) (core.Process, error)
	// volatility returns the root of the mean variance rate of X until the horizon, roughly, and 0
	// only if nothing is random. A [core.Levy] process needs none.
	volatility func(inputs) float64
	// local is true if the law of X depends on the forward, and so on the spot.
	local bool
	// effort is the time of a simulated price, as a multiple of a Black-Scholes one.
	effort func(inputs) float64
}

var catalogue = []entry{{
	ModelInfo: ModelInfo{
		Name: blackScholes, Title: "Black-Scholes", Summary: "Lognormal prices.",
		Schemes: []string{exact, milstein, euler},
		Parameters: []Key{
			optional(volatility("0.5")),
			pointsKey("model.sigma_curve", "Volatility curve", "Implied volatilities by expiry, in place of sigma.",
				`[{"time":1,"value":0.55},{"time":2,"value":0.5}]`,
				Key{Title: "Volatility", Meaning: "The implied volatility to this expiry, as a decimal.", Range: sigmaRange, Percent: true}),
		},
	},
	build: buildBlackScholes, volatility: blackScholesVolatility, effort: fixedEffort(1),
}, {
	ModelInfo: ModelInfo{
		Name: "merton", Title: "Merton", Summary: "Black-Scholes with lognormal jumps.",
		Schemes: []string{exact},
		Parameters: []Key{
			volatility("0.1765"), jumpRate("0.089"),
			parameter("jump_mean", "Jump mean", "The mean of the log jump.", between(-10, 2), "-0.8898"),
			parameter("jump_std", "Jump deviation", "The standard deviation of the log jump.", between(0, 3), "0.4505"),
		},
	},
	build: func(in inputs) (core.Process, error) {
		return models.NewMerton(in.sigma(), in.params["lambda"], in.params["jump_mean"], in.params["jump_std"])
	},
	effort: jumpEffort,
}, {
	ModelInfo: ModelInfo{
		Name: "kou", Title: "Kou", Summary: "Black-Scholes with double-exponential jumps.",
		Schemes: []string{exact},
		Parameters: []Key{
			volatility("0.16"), jumpRate("1"),
			parameter("p_up", "Chance of a rise", "The probability that a jump is upward.", between(0, 1), "0.4"),
			parameter("eta_up", "Upward rate", "The rate of upward log jumps; a finite second moment needs eta_up > 2.", positive(1e6), "10"),
			parameter("eta_down", "Downward rate", "The rate of downward log jumps.", between(1e-3, 1e6), "5"),
		},
	},
	build: func(in inputs) (core.Process, error) {
		return models.NewKou(in.sigma(), in.params["lambda"], in.params["p_up"], in.params["eta_up"], in.params["eta_down"])
	},
	effort: jumpEffort,
}, {
	ModelInfo: ModelInfo{
		Name: "variance-gamma", Title: "Variance gamma", Summary: "Brownian motion with drift, run on a gamma clock.",
		Schemes: []string{exact},
		Parameters: []Key{
			volatility("0.12"),
			parameter("nu", "Clock variance", "The variance of the gamma clock after one year.", between(1e-8, 100), "0.2"),
			parameter("theta", "Drift", "The drift of the Brownian motion, which sets the skew.", between(-100, 100), "-0.14"),
		},
	},
	build: func(in inputs) (core.Process, error) {
		return models.NewVarianceGamma(in.sigma(), in.params["nu"], in.params["theta"])
	},
	effort: fixedEffort(4),
}, {
	ModelInfo: ModelInfo{
		Name: "nig", Title: "Normal inverse Gaussian", Summary: "Brownian motion with drift, run on an inverse Gaussian clock.",
		Schemes: []string{exact},
		Parameters: []Key{
			parameter("alpha", "Tail decay", "How fast the tails fall.", positive(1e6), "15"),
			parameter("beta", "Skew", "The asymmetry; a finite second moment needs |beta| < alpha and |beta + 2| < alpha.", between(-1e6, 1e6), "-5"),
			parameter("delta", "Scale", "The scale of one year's move.", between(1e-8, 1e6), "0.5"),
		},
	},
	build: func(in inputs) (core.Process, error) {
		return models.NewNIG(in.params["alpha"], in.params["beta"], in.params["delta"])
	},
	effort: fixedEffort(3),
}, {
	ModelInfo: ModelInfo{
		Name: "square-root", Title: "Square-root", Summary: "dF = sigma √F dW on the forward for maturity, absorbed at 0.",
		Schemes:    []string{exact},
		Parameters: []Key{parameter("sigma", "Sigma", "The factor of √F: about the volatility times √spot.", between(0, 1e8), "0.4")},
	},
	build:      func(in inputs) (core.Process, error) { return models.NewSquareRoot(in.sigma(), in.forward) },
	volatility: func(in inputs) float64 { return in.sigma() / math.Sqrt(in.forward) },
	local:      true, effort: fixedEffort(3),
}, {
	ModelInfo: ModelInfo{
		Name: basket, Title: "Basket", Summary: "A weighted sum of correlated lognormal assets.",
		Schemes: []string{exact},
		Parameters: []Key{{
			Path: "model.assets", Type: TypeTable, Title: "Assets", Meaning: "The members of the basket.",
			MaxItems: maxAssets, Required: true, Common: true,
			Example: `[{"spot":2,"sigma":0.3,"yield":0.01,"weight":0.5},{"spot":2,"sigma":0.4,"yield":0.02,"weight":0.5}]`,
			Columns: []Key{
				{Path: "spot", Type: TypeNumber, Title: "Spot", Meaning: "Today's price.", Range: spotRange, Required: true},
				{Path: "sigma", Type: TypeNumber, Title: "Volatility", Meaning: "As a decimal.", Range: sigmaRange, Required: true, Percent: true},
				{Path: "yield", Type: TypeNumber, Title: "Yield", Meaning: "As a decimal.", Range: rateRange, Default: "0", Percent: true},
				{Path: "weight", Type: TypeNumber, Title: "Weight", Meaning: "The units held; negative for a spread.", Range: between(-1e9, 1e9), Required: true},
			},
		}, {
			Path: "model.correlation", Type: TypeMatrix, Title: "Correlation", Meaning: "The assets' correlation matrix, positive semidefinite.",
			Range: between(-1, 1), MaxItems: maxAssets, Required: true, Common: true, Example: "[[1,0.5],[0.5,1]]",
		}},
	},
	build: buildBasket, volatility: basketVolatility, effort: basketEffort,
}, {
	ModelInfo: ModelInfo{
		Name: "cev", Title: "Constant elasticity of variance", Summary: "dF = sigma F^gamma dW on the forward for maturity, absorbed at 0.",
		Schemes: []string{milstein, euler},
		Parameters: []Key{
			parameter("sigma", "Sigma", "The factor of F^gamma: about the volatility times spot^(1 − gamma).", between(0, 1e8), "0.4"),
			parameter("gamma", "Elasticity", "The power of the forward: 0.5 is the square-root model and 1 is Black-Scholes.", between(0.5, 1), "0.75"),
		},
	},
	build: func(in inputs) (core.Process, error) {
		return models.NewCEV(in.sigma(), in.params["gamma"], in.forward, in.scheme)
	},
	volatility: func(in inputs) float64 { return in.sigma() * math.Pow(in.forward, in.params["gamma"]-1) },
	local:      true, effort: fixedEffort(3),
}, {
	ModelInfo: ModelInfo{
		Name: "heston", Title: "Heston", Summary: "Stochastic variance that reverts to a mean.",
		Schemes: []string{euler},
		Parameters: []Key{
			parameter("v0", "Initial variance", "Today's variance: the volatility squared.", between(0, 100), "0.04"),
			parameter("kappa", "Mean reversion", "How fast the variance reverts, a year.", between(0, 1000), "1.5"),
			parameter("theta", "Long-run variance", "The level to which the variance reverts.", between(0, 100), "0.04"),
			parameter("xi", "Volatility of variance", "The factor of √variance in the variance's noise.", between(0, 100), "0.3"),
			parameter("rho", "Correlation", "The correlation of the price with its variance.", between(-1, 1), "-0.7"),
		},
	},
	build: func(in inputs) (core.Process, error) {
		return models.NewHeston(in.params["v0"], in.params["kappa"], in.params["theta"], in.params["xi"], in.params["rho"], in.horizon)
	},
	volatility: hestonVolatility, effort: fixedEffort(2),
}}

// sharedMeanings describes, for [Keys], the parameters whose meaning depends on the model.
var sharedMeanings = map[string]string{
	"sigma": "The volatility, as a decimal; under square-root and cev, the factor of √F or F^gamma.",
	"theta": "Under heston the long-run variance; under variance-gamma the drift, which sets the skew.",
}

func parameter(name, title, meaning string, allowed *Range, example string) Key {
	return Key{
		Path: "model." + name, Type: TypeNumber, Title: title, Meaning: meaning,
		Range: allowed, Example: example, Required: true, Common: true,
	}
}

func volatility(example string) Key {
	key := parameter("sigma", "Volatility", "The volatility, as a decimal.", sigmaRange, example)
	key.Percent = true
	return key
}

func jumpRate(example string) Key {
	return parameter("lambda", "Jump rate", "The expected number of jumps a year.", between(0, 1e4), example)
}

// optional marks a parameter for which another key can stand.
func optional(key Key) Key {
	key.Required = false
	return key
}

func modelNames() []string {
	names := make([]string, len(catalogue))
	for i, model := range catalogue {
		names[i] = model.Name
	}
	return names
}

// findModel returns nil for a name that is not in the catalogue.
func findModel(name string) *entry {
	for i := range catalogue {
		if catalogue[i].Name == name {
			return &catalogue[i]
		}
	}
	return nil
}
