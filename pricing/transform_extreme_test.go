package pricing_test

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

// On extreme requests the transform must refuse, or give finite figures that agree with a finer run.
// Every other request is on a geometric average, which Monte Carlo must survive too.
func TestExtremeRequestsByTransform(t *testing.T) {
	requests, priced := size[uint64](600, 6000), 0
	for seed := range requests {
		r := extremeRequest(seed / 2)
		if r.Method, r.Scheme, r.Stop = "transform", "", (pricing.Stop{Cost: 1}); seed%2 == 1 {
			r.Option.Mean = "geometric"
		}
		r.Approximations = r.Quote == nil && (r.Model.Name == "black-scholes" || r.Model.Assets != nil || r.Model.Contracts != nil)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			run := func() (pricing.Result, bool) {
				if err := planErr(r); err != nil {
					isRefusal(t, err)
					return pricing.Result{}, false
				}
				text, _ := json.Marshal(r)
				got, err := pricing.Price(t.Context(), r, pricing.Workers(1))
				if _, unfit := json.Marshal(got); err != nil || unfit != nil || !got.HasEstimate() {
					t.Fatalf("%v, %v\n%s", err, unfit, text)
				}
				return got, true
			}
			if short, ok := run(); ok {
				r.Stop.Cost = 5e5
				long, _ := run()
				if priced++; !(math.Abs(short.Price-long.Price) <= short.StdError+long.StdError) {
					text, _ := json.Marshal(r)
					t.Errorf("%g ± %g, but a finer run gives %g ± %g\n%s", short.Price, short.StdError, long.Price, long.StdError, text)
				}
			}
			if r.Method, r.Stop.Cost = "rmlmc", 1e4; r.Option.Mean != "" {
				run()
			}
		})
	}
	if t.Logf("%d requests gave %d prices", requests, priced); 4*priced < int(requests) {
		t.Error("too many requests were refused for the test to mean much")
	}
}
