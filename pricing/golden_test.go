package pricing_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

// Every build must give these results, so that a change of stream or of estimator is a decision.
// Make it with: go test ./pricing -run Golden -update
func TestGoldenResults(t *testing.T) {
	const path = "testdata/golden.json"
	golden, lines := map[string][]float64{}, []string{}
	if !*update {
		if err := json.Unmarshal([]byte(readFile(t, path)), &golden); err != nil {
			t.Fatal(err)
		}
	}
	check := func(t *testing.T, r pricing.Request, seed uint64) {
		r.Seed = &seed
		name, got := fmt.Sprint(strings.TrimPrefix(t.Name(), "TestGoldenResults/"), "/", seed), figures(price(t, r))
		text, _ := json.Marshal(got)
		lines = append(lines, fmt.Sprintf("%q: %s", name, text))
		// The standard error is a difference of near numbers, so it is held to the price's size.
		if !*update && !slices.EqualFunc(got, golden[name], func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(b), got[0]) }) {
			t.Errorf("seed %d gives %v, want %v", seed, got, golden[name])
		}
	}
	eachEstimator(t, func(t *testing.T, r pricing.Request) {
		r.Stop = pricing.Stop{Cost: 1e5}
		check(t, r, 1)
		r.Option.Type, r.Option.Fixings, r.Stop = "put", 30, pricing.Stop{StdError: 3e-3}
		check(t, r, 2)
		if r.Option.Average, r.Option.Strike, r.Stop = "strike", nil, (pricing.Stop{Replications: 100}); r.Method != "plain-geometric" {
			check(t, r, 3)
		}
	})
	for name, r := range map[string]pricing.Request{
		"paper":       request(t, paperCase),
		"ten-million": request(t, paperCase, `{"option": {"fixings": 1e7}}`),
		"greeks":      request(t, datedCase, allGreeks),
	} {
		t.Run(name, func(t *testing.T) { check(t, r, math.MaxUint64) })
	}
	if slices.Sort(lines); *update {
		writeFile(t, path, "{\n"+strings.Join(lines, ",\n")+"\n}\n")
	}
}

// figures lists the price, its standard error, the replications, the cost and any Greeks.
func figures(r pricing.Result) []float64 {
	all := []float64{r.Price, r.StdError, float64(r.Replications), r.Cost}
	for _, name := range slices.Sorted(maps.Keys(r.Greeks)) {
		all = append(all, r.Greeks[name].Value)
	}
	return all
}
