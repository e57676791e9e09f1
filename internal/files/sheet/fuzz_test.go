package sheet

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

// checkOutcome demands valid JSON, which has no NaN, or else an Error.
func checkOutcome(t *testing.T, err error, values ...Value) {
	t.Helper()
	if err != nil {
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Message == "" {
			t.Fatalf("got %#v, want an *Error", err)
		}
		return
	}
	for _, value := range values {
		if !json.Valid(value.JSON) {
			t.Fatalf("%s is not JSON: %s", value.Path, value.JSON)
		}
	}
}

func FuzzLoad(f *testing.F) {
	keys := slices.DeleteFunc(pricing.Keys(), func(key pricing.Key) bool { return key.MaxItems == 0 })
	for _, text := range savedFixings {
		for i := range keys {
			f.Add(text, uint8(i))
		}
	}
	for i := range keys {
		f.Add("Date,6M,1Y\n2027-03-18,4,3.9\n", uint8(i))
		f.Add("Ticker,Month,Expiry,Settle,Vol\nUnit:,,,USD,%\nA,JAN 27,2027-01-20,70,30\nB,F27,2027-01-20,3,60\n", uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, which uint8) {
		options := Options{ValuationDate: "2027-03-18", Pick: []string{"", "a"}[len(text)%2]}
		loaded, err := Load(keys[int(which)%len(keys)], strings.NewReader(text), options)
		checkOutcome(t, err, loaded.Values...)
	})
}

func FuzzValue(f *testing.F) {
	keys := pricing.Keys()
	for i, key := range keys {
		f.Add(key.Example, uint8(i))
	}
	f.Fuzz(func(t *testing.T, cell string, which uint8) {
		var notation Notation
		key := keys[int(which)%len(keys)]
		notation.See(key, cell)
		value, err := notation.Value(key, cell, 0)
		checkOutcome(t, err, value)
	})
}

func FuzzRowsWrittenByTheStandardLibrary(f *testing.F) {
	f.Add(`a "b"`, "c,\nd", " e ")
	f.Fuzz(func(t *testing.T, a, b, c string) {
		want := []string{"start", a, b, c}
		all := a + " " + b + " " + c
		if all != strings.ToValidUTF8(all, "") || strings.ContainsAny(all, "\r\uFEFF\x1a") || strings.Count(all, "\n") > maxRowLines {
			t.Skip("decoding changes such text")
		}
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll([][]string{want}); err != nil {
			t.Fatal(err)
		}
		row, err := readRow(NewLines(strings.NewReader(text.String()), MaxRowBytes), ',')
		if err != nil || row.Err != nil || !slices.Equal(row.Cells, want) {
			t.Fatalf("%q gave %q, %v, %v", text.String(), row.Cells, row.Err, err)
		}
	})
}
