package pricing

import (
	"fmt"
	"math"
)

// From these sizes on, a figure is more likely to be in percent than to be meant.
const (
	suspectRate       = 0.75
	suspectVolatility = 2.5
)

// percentWarnings asks about rates and volatilities that look like percentages.
func percentWarnings(r Request, d *dynamics) []string {
	var warnings []string
	ask := func(path string, value, suspect float64) {
		if math.Abs(value) >= suspect {
			warnings = append(warnings, fmt.Sprintf("%s is %s, which means %s%%. Was percent meant? Write %s%% as %s.",
				path, number(value), number(100*value), number(value), number(value/100)))
		}
	}
	askOfCurve := func(path string, points []Point, suspect float64) {
		for i, point := range points {
			if math.Abs(point.Value) >= suspect {
				ask(indexed(path, i)+".value", point.Value, suspect)
				return
			}
		}
	}
	if r.Market.Rate != nil {
		ask("market.rate", *r.Market.Rate, suspectRate)
	}
	ask("market.yield", r.Market.Yield, suspectRate)
	askOfCurve("market.rate_curve", r.Market.RateCurve, suspectRate)
	askOfCurve("market.yield_curve", r.Market.YieldCurve, suspectRate)

	beforeModel := len(warnings)
	askOfCurve("model.sigma_curve", r.Model.SigmaCurve, suspectVolatility)
	for _, key := range d.Parameters {
		if key.Percent {
			ask(key.Path, r.Model.Params[key.Name()], suspectVolatility)
		}
	}
	for i, asset := range r.Model.Assets {
		ask(indexed("model.assets", i)+".sigma", asset.Sigma, suspectVolatility)
		ask(indexed("model.assets", i)+".yield", asset.Yield, suspectRate)
	}
	// Elsewhere the volatility follows from several parameters, or from the spot as well.
	if len(warnings) == beforeModel && r.Quote == nil && d.volatility >= 0.8*suspectVolatility && d.Name != blackScholes {
		warnings = append(warnings, fmt.Sprintf("The parameters of %s amount to a volatility of %.0f%% a year. Was percent meant for one of them?",
			d.Name, 100*d.volatility))
	}
	return warnings
}
