package pricing_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/asianmc/asianmc/pricing"
)

// futuresBook makes up daily averages of a month, a quarter or a year on a strip of two years.
func futuresBook(trades int) (book []pricing.Request) {
	random := rand.New(rand.NewPCG(1, 0))
	day := func(month, day int) pricing.Date {
		return pricing.Date(time.Date(2027, time.Month(month), day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly))
	}
	model := pricing.Model{Name: "futures", Params: map[string]float64{"beta": 0.3}}
	for month := 1; month <= 26; month++ {
		model.Contracts = append(model.Contracts, pricing.Future{Date: day(month, 20), Price: 80 - 0.3*float64(month), Sigma: 0.25 + 0.2/float64(month)})
	}
	for range trades {
		first, months := 2+random.IntN(12), pick(random, 1, 1, 3, 3, 12)
		book = append(book, pricing.Request{
			ValuationDate: day(1, 4), Market: pricing.Market{Rate: new(0.04)}, Model: model,
			Option: pricing.Contract{
				Type: pick(random, "call", "put"), Strike: new(65 + 25*random.Float64()),
				Schedule: &pricing.Schedule{Every: "business-day", From: day(first, 1), To: day(first+months, 0)},
			},
		})
	}
	return book
}

// BenchmarkBuckets reports the time of a book with delta and vega buckets over that of its prices
// alone. The two take turns, trade by trade, on one goroutine.
func BenchmarkBuckets(b *testing.B) {
	book, took := futuresBook(1000), map[bool]time.Duration{}
	for b.Loop() {
		for _, r := range book {
			for _, r.Buckets = range []bool{false, true} {
				start := time.Now()
				price(b, r, pricing.Workers(1))
				took[r.Buckets] += time.Since(start)
			}
		}
	}
	b.ReportMetric(took[false].Seconds()*1000/float64(b.N*len(book)), "ms/price")
	b.ReportMetric(float64(took[true])/float64(took[false]), "buckets/price")
}
