package experiment

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"sync"

	"github.com/asianmc/asianmc/internal/reference"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/format"
)

var knownCases = sync.OnceValue(func() []reference.Case {
	return slices.Concat(reference.Prices(), reference.CornerCases())
})

// knownKeys caches the contractKey of each known case that has been looked at.
var knownKeys = map[string]string{}

// knownPrice returns the published or independently computed price of the request's contract, or nil.
func knownPrice(request pricing.Request) *reference.Case {
	key, cases := contractKey(request), knownCases()
	for i, known := range cases {
		// Parsing them all would hold up the first estimate.
		if !bytes.Contains(known.Request, []byte(`"`+request.Model.Name+`"`)) {
			continue
		}
		if knownKeys[known.Name] == "" {
			parsed, _ := pricing.Parse(known.Request)
			knownKeys[known.Name] = contractKey(parsed)
		}
		if knownKeys[known.Name] == key {
			return &cases[i]
		}
	}
	return nil
}

// contractKey is the same for requests that differ only in how they estimate the price.
func contractKey(request pricing.Request) string {
	r := priceOnly(request)
	r.Option.Average, r.Option.Type = cmp.Or(r.Option.Average, "price"), cmp.Or(r.Option.Type, "call")
	key, _ := json.Marshal(pricing.Request{ValuationDate: r.ValuationDate, Market: r.Market, Model: r.Model, Option: r.Option})
	return string(key)
}

func writeKnown(known *reference.Case) string {
	return format.Measured(known.Price, max(10*known.Error, known.Price*1e-4))
}

func knownRule(known *reference.Case) []chart.Rule {
	if known == nil {
		return nil
	}
	return []chart.Rule{{Name: "Reference", Tone: chart.Ink, Y: known.Price}}
}
