package pricing_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/asianmc/asianmc/internal/reference"
	"github.com/asianmc/asianmc/pricing"
)

func spotOf(r pricing.Request) float64 {
	spot := r.Market.Spot
	for _, asset := range r.Model.Assets {
		spot += asset.Weight * asset.Spot
	}
	return spot
}

func eachReference(t *testing.T, check func(*testing.T, reference.Case, pricing.Request)) {
	t.Helper()
	for _, row := range slices.Concat(reference.Prices(), reference.CornerCases()) {
		t.Run(row.Name, func(t *testing.T) { check(t, row, request(t, string(row.Request))) })
	}
}

func TestAutoGivesEveryReferencePrice(t *testing.T) {
	eachReference(t, func(t *testing.T, row reference.Case, r pricing.Request) {
		if r.Stop.StdError = 2e-5 * spotOf(r); r.Model.Name == "heston" {
			r.Stop.StdError *= 10
		}
		got := price(t, r)
		near(t, "the price", got.Price, row.Price, 4*got.StdError+row.Error)
		if got.StdError > r.Stop.StdError {
			t.Errorf("the standard error is %g, above the target %g", got.StdError, r.Stop.StdError)
		}
	})
}

func TestThePapersMethodsGiveEveryReferencePrice(t *testing.T) {
	for _, method := range []string{"rmlmc", "mlmc"} {
		t.Run(method, func(t *testing.T) {
			eachReference(t, func(t *testing.T, row reference.Case, r pricing.Request) {
				if !slices.Contains(plan(t, r).Methods(), method) {
					return
				}
				// One mlmc replication costs 30m. These rows are near enough to continuous averaging
				// that m = 1e5 moves them by under 3e-6, a fiftieth of the standard error.
				if method == "mlmc" {
					r.Option.Fixings = min(r.Option.Fixings, 100_000)
				}
				r.Method, r.Stop.Cost = method, 2e6
				got := price(t, r)
				near(t, "the price", got.Price, row.Price, 4*got.StdError+row.Error)
			})
		})
	}
}

func TestGreeksMatchTheReferences(t *testing.T) {
	for _, row := range reference.Prices() {
		if row.Greeks == nil {
			continue
		}
		t.Run(row.Name, func(t *testing.T) {
			r := request(t, string(row.Request))
			r.Greeks, r.Stop.StdError = slices.Sorted(maps.Keys(row.Greeks)), 1e-5*r.Market.Spot
			got := price(t, r)
			near(t, "the price", got.Price, row.Price, 4*got.StdError+row.Error)
			for name, want := range row.Greeks {
				greek, share := got.Greeks[name], 0.01
				// The references are finite differences too, given to eight decimals.
				near(t, name, greek.Value, want, 4*greek.StdError+1e-6*math.Abs(want)+1e-8)
				if name == "gamma" {
					share = 0.03
				}
				if greek.StdError > share*math.Abs(want) {
					t.Errorf("%s is %g with a standard error of %g, above %g of it", name, want, greek.StdError, share)
				}
				t.Logf("%s: z %.2f, relative error %.1e", name, (greek.Value-want)/greek.StdError, greek.StdError/want)
			}
		})
	}
}
