package pricing_test

import (
	"math"
	"testing"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/models"
	"github.com/asianmc/asianmc/pricing"
)

func TestOwnProcessGivesBacheliersPrice(t *testing.T) {
	exact, _ := models.NewExact(func(x, _, dt, z float64, _ *core.Stream) float64 { return x + 0.2*math.Sqrt(dt)*z })
	stepped, _ := models.NewDiffusion(func(_, _ float64) float64 { return 0.2 }, core.Euler)
	// The mean of 12 monthly values of a Brownian motion has variance 13·25/(6·144).
	want := 2 * 0.2 * math.Sqrt(13*25/(6*144.0)/(2*math.Pi))
	r := request(t, paperCase, `{"model": null, "market": {"rate": 0}, "option": {"maturity": 1, "fixings": 12}, "stop": {"cost": 5e5}}`)
	for _, process := range []core.Process{exact, stepped} {
		for _, r.Method = range plan(t, request(t, paperCase, `{"model": null}`), pricing.WithProcess(process)).Methods() {
			got := price(t, r, pricing.WithProcess(process))
			near(t, r.Method+"'s price", got.Price, want, 4*got.StdError)
		}
	}
	_, err := pricing.NewPlan(request(t, paperCase), pricing.WithProcess(exact))
	refused(t, err, "model", "own process")
}

func TestOwnPayoffIsACallSpread(t *testing.T) {
	capped := pricing.WithPayoff(pricing.PayoffFunc(func(average float64) float64 { return min(max(average-2, 0), 0.5) }))
	const seasoned = `{"option": {"fixings": 12, "include_spot": true, "past": {"count": 3, "average": 2.2}, "payment": 2.5}}`
	calls := price(t, request(t, paperCase, seasoned, `{"option": {"strikes": [2, 2.5]}}`)).Strikes
	r := request(t, paperCase, seasoned, `{"option": {"strike": null}, "stop": {"cost": 5e5}}`)
	for _, r.Method = range plan(t, r, capped).Methods() {
		agree(t, price(t, r, capped), pricing.Result{Price: calls[0].Price - calls[1].Price, StdError: calls[0].StdError + calls[1].StdError})
	}
	_, err := pricing.NewPlan(request(t, paperCase), capped)
	refused(t, err, "option.strike", "own payoff")
}
