// Package examples_test keeps the request files in this folder working.
package examples_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read(file string) pricing.Request { return must(pricing.Parse(must(os.ReadFile(file)))) }

func TestEveryRequestIsPricedWithoutAWarning(t *testing.T) {
	for _, file := range must(filepath.Glob("*.json")) {
		t.Run(file, func(t *testing.T) {
			r := read(file)
			r.Stop.StdError *= 10
			if got := must(pricing.Price(t.Context(), r)); !(got.Price > 10*got.StdError) || len(got.Warnings) > 0 {
				t.Errorf("got %g ± %g, %q", got.Price, got.StdError, got.Warnings)
			}
		})
	}
}

// check_quantlib.py wrote the figures; make quantlib writes them again.
func TestDatedRequestsAgreeWithQuantLib(t *testing.T) {
	for line := range bytes.Lines(must(os.ReadFile("testdata/quantlib.jsonl"))) {
		var want struct {
			File         string
			Price, Error float64
			Fixings      int
			LastDate     pricing.Date `json:"last_date"`
		}
		if err := json.Unmarshal(line, &want); err != nil {
			t.Fatal(err)
		}
		got := must(pricing.Price(t.Context(), read(want.File)))
		t.Logf("%s: %.7g ± %.1e, QuantLib %.7g ± %.1e", want.File, got.Price, got.StdError, want.Price, want.Error)
		if math.Abs(got.Price-want.Price) > 4*got.StdError+want.Error {
			t.Errorf("%s: the prices differ", want.File)
		}
		if terms := got.Contract; terms.PastFixings+terms.FutureFixings != want.Fixings || terms.LastDate != want.LastDate {
			t.Errorf("%s: got %+v, want %d fixings until %s", want.File, terms, want.Fixings, want.LastDate)
		}
	}
}
