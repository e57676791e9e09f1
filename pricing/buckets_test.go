package pricing_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

// items returns the prices or the sigmas that a request's buckets are of, in the request's order.
func items(r *pricing.Request, greek string) (items []*float64) {
	pick := func(price, sigma *float64) {
		items = append(items, map[string]*float64{"delta": price, "vega": sigma}[greek])
	}
	for i := range r.Model.Contracts {
		pick(&r.Model.Contracts[i].Price, &r.Model.Contracts[i].Sigma)
	}
	for i := range r.Model.Assets {
		pick(&r.Model.Assets[i].Spot, &r.Model.Assets[i].Sigma)
	}
	curve := map[string][]pricing.Point{"delta": r.Market.ForwardCurve, "vega": r.Model.SigmaCurve}[greek]
	for i := range curve {
		items = append(items, &curve[i].Value)
	}
	return items
}

const curvesCase = `{
	"market": {"rate": 0.04, "forward_curve": [{"time": 0.5, "value": 78}, {"time": 0.1, "value": 80}, {"time": 0.9, "value": 84}, {"time": 2, "value": 70}, {"time": 3, "value": 71}]},
	"model": {"name": "black-scholes", "sigma_curve": [{"time": 0.25, "value": 0.4}, {"time": 1.5, "value": 0.3}, {"time": 0.6, "value": 0.35}, {"time": 3, "value": 0.3}]},
	"option": {"strike": 80, "maturity": 1, "fixings": 8, "include_spot": true}
}`

func TestBucketsAgreeWithMovingEachItemAlone(t *testing.T) {
	const spread = `{"market": {"spot": null}, "option": {"strike": 0.5, "fixings": 4}, "model": {"name": "basket", "sigma": null,
		"correlation": [[1, 0, 0.5], [0, 1, 0], [0.5, 0, 1]],
		"assets": [{"spot": 3, "sigma": 0.3, "weight": 1}, {"spot": 9, "sigma": 0.3, "weight": 0}, {"spot": 1, "sigma": 0.2, "weight": -2}]}}`
	const weekly, floating = `{"option": {"schedule": {"every": "week"}}}`, `{"option": {"strike": null, "average": "strike", "type": "put"}}`
	for name, r := range map[string]pricing.Request{
		"futures":         request(t, futuresCase, weekly),
		"futures put":     request(t, futuresCase, weekly, `{"option": {"type": "put"}, "model": {"beta": 5}}`),
		"futures collar":  request(t, futuresCase, weekly, `{"option": {"strike": null, "payoff": "max(A - 78, 0) - max(72 - A, 0) + A/10"}}`),
		"futures strike":  request(t, futuresCase, weekly, floating, `{"option": {"schedule": {"to": "2027-04-20"}}}`),
		"curves":          request(t, curvesCase),
		"curves, stepped": request(t, curvesCase, `{"market": {"spot": 79, "forward_interpolation": "step"}}`),
		"curves, strike":  request(t, curvesCase, floating),
		"transform":       request(t, curvesCase, `{"method": "transform"}`),
		"spread":          request(t, paperCase, spread),
	} {
		t.Run(name, func(t *testing.T) {
			r.Stop.Cost, r.Buckets = 2e5, true
			got := price(t, r)
			r.Buckets = false
			for greek, whole := range got.Greeks {
				moved, gross := items(&r, greek), 0.0
				for _, bucket := range *whole.Buckets {
					gross += math.Abs(bucket.Value)
				}
				if len(*whole.Buckets) != len(moved) {
					t.Fatalf("%s has %d buckets for %d items", greek, len(*whole.Buckets), len(moved))
				}
				for i, bucket := range *whole.Buckets {
					was, step := *moved[i], 0.005**moved[i]
					*moved[i] = was + step
					up := price(t, r)
					*moved[i] = was - step
					down := price(t, r)
					*moved[i] = was
					noise, want := math.Hypot(up.StdError, down.StdError)/(2*step), (up.Price-down.Price)/(2*step)
					near(t, greek+" to "+bucket.Label, bucket.Value, want, 4*math.Hypot(noise, bucket.StdError)+1e-3*math.Abs(want))
					near(t, "its error", bucket.StdError, 0, 0.02*gross)
				}
			}
		})
	}
}

func TestBucketsAreLabelledInTheRequestsOrder(t *testing.T) {
	for want, r := range map[string]pricing.Request{
		"[2027-04-20 2027-03-22 2027-05-20 2027-06-22] [2027-04-20 2027-03-22 2027-05-20 2027-06-22]": request(t, futuresCase),
		"[0.5 0.1 0.9 2 3] [0.25 1.5 0.6 3]": request(t, curvesCase),
		"[spot] [sigma]":                     request(t, paperCase),
	} {
		r.Buckets = true
		got, labels := price(t, r), map[string][]string{}
		for greek, whole := range got.Greeks {
			sum := 0.0
			for _, bucket := range *whole.Buckets {
				labels[greek], sum = append(labels[greek], bucket.Label), sum+bucket.Value
			}
			// Only a forward curve's delta is not to a parallel move.
			if greek == "vega" || r.Market.ForwardCurve == nil {
				near(t, "the sum of "+greek+"'s buckets", sum, whole.Value, 1e-5*whole.Value)
			}
		}
		if text := fmt.Sprint(labels["delta"], labels["vega"]); text != want {
			t.Errorf("the labels are %s, want %s", text, want)
		}
	}
}

func TestPathwiseBucketsChangeNoBitOfThePriceWhoeverRunsThem(t *testing.T) {
	r := request(t, futuresCase, `{"stop": {"cost": 5e5}}`)
	for _, r.Method = range plan(t, r).Methods() {
		r.Buckets = false
		alone := price(t, r)
		r.Buckets = true
		got := price(t, r, pricing.Workers(3))
		near(t, r.Method+"'s price", got.Price, alone.Price, 0)

		p := plan(t, r)
		run, worker := p.Start(), p.NewWorker()
		for !run.Done() {
			var tallies []pricing.Tally
			for chunk, ok := run.Next(); ok; chunk, ok = run.Next() {
				tallies = append(tallies, viaJSON(t, worker.Do(viaJSON(t, chunk))))
			}
			for _, tally := range slices.Backward(slices.Concat(tallies, tallies)) {
				if err := run.Add(tally); err != nil {
					t.Fatal(err)
				}
			}
		}
		if bits(t, run.Result()) != bits(t, got) {
			t.Errorf("%s: tallies in reverse give\n%s\nwant\n%s", r.Method, bits(t, run.Result()), bits(t, got))
		}
	}
}

// The transform has no noise and shares no code with the pathwise derivatives.
func TestPathwiseBucketsHoldTheirErrorBars(t *testing.T) {
	held, count, worst := 0.0, 0.0, 0.0
	for _, strike := range []float64{50, 80, 95, 160} {
		r := request(t, curvesCase, fmt.Sprintf(`{"buckets": true, "method": "transform", "option": {"strike": %v}}`, strike))
		want := price(t, r).Greeks
		r.Method, r.Stop.Replications = "plain", 2
		for seed := range uint64(100) {
			r.Seed = new(seed + uint64(1000*strike))
			for greek, whole := range price(t, r).Greeks {
				for i, got := range *whole.Buckets {
					if truth := (*want[greek].Buckets)[i]; got.StdError > 0 {
						z := math.Abs(got.Value-truth.Value) / math.Hypot(got.StdError, truth.StdError)
						if count, worst = count+1, max(worst, z); z < 1.96 {
							held++
						}
					}
				}
			}
		}
	}
	t.Logf("%.0f of %.0f intervals hold, and the worst misses by %.1f standard errors", held, count, worst)
	near(t, "the share of intervals that hold", held/count, 0.955, 0.025)
	near(t, "the worst z-score", worst, 0, 5)
}
