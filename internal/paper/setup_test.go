package paper_test

import (
	"fmt"
	"testing"

	"github.com/asianmc/asianmc/internal/paper"
	"github.com/asianmc/asianmc/pricing"
)

// BenchmarkSetUp takes Table 3's first row from its request to its first thousand replications.
func BenchmarkSetUp(b *testing.B) {
	request := paper.Tables()[2].Rows[0].Request
	request.Stop.Replications = 1000
	for _, m := range []int{1e5, 1e6, 1e7} {
		request.Option.Fixings = m
		b.Run(fmt.Sprintf("m=%d", m), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := pricing.Price(b.Context(), request, pricing.Workers(1)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
