package batch

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// FuzzBook takes any text as far as a plan for each row, and writes the rows in both formats.
func FuzzBook(f *testing.F) {
	f.Add("id,spot,rate,sigma,strike,maturity,fixings,greeks\n=a,100,5%,0.2,\"1,000.5\",6M,12,delta\n\"b,1\n")
	f.Add("Book\r\n\r\nSpot;Vol (%);Dates;Past fixings;Valuation date;Strike;r\r\n80,5;20;29.01.2027 26.02.2027;past.csv;15.02.2027;80;0\r\n")
	f.Add("spot\tprice\tstd_error\tci95_low\tci95_high\tbias\tstopped_by\twarnings\terror\n1\t2\n")
	f.Add(`{"id":1,"market":{"spot":2,"rate":0},"model":{"name":"cev","sigma":0.5,"gamma":0.7},"option":{"strike":2,"times":[1,2]}}` + "\n" +
		`{"request":{"seed":1},"line":1,"error":""}` + "\n" + `{"spot":"1,5","times":[1],"rate":null,"strikes":"1 2"}` + "\n{")
	f.Add("Underlying,Side,Qty,Strike,Start date,First fixing,End date,Cap,Fixings,Valuation date,Spot,Rate,Vol\nA,sell,\"1,000\",80,2027-04-01,2027-04-05,2027-05-31,0,5,2027-03-01,80,0,20%\nTotal,,5\n")
	options := Options{Folder: fstest.MapFS{"past.csv": {Data: []byte("2027-01-29,81\n")}}}
	f.Fuzz(func(t *testing.T, text string) {
		book, err := Open(t.Context(), io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))), options)
		if err != nil {
			if !errors.As(err, new(*sheet.Error)) {
				t.Fatalf("got %#v, want a *sheet.Error", err)
			}
			return
		}
		rows := planned(t, book)
		table, err := csv.NewReader(strings.NewReader(written(t, book.Layout, CSV, rows))).ReadAll()
		if err != nil || len(table) != 1+book.Rows {
			t.Fatalf("%d lines of CSV for %d rows: %v", len(table), book.Rows, err)
		}
		for _, cells := range table {
			for _, cell := range cells {
				if strings.HasPrefix(cell, "=") || strings.HasPrefix(cell, "@") {
					t.Fatalf("the formula %q is live", cell)
				}
			}
		}
		for line := range strings.Lines(written(t, book.Layout, JSONLines, rows)) {
			if !json.Valid([]byte(line)) {
				t.Fatalf("%q is not JSON", line)
			}
		}
	})
}

// planned runs the rows with a context that has ended, so that nothing is simulated.
func planned(t *testing.T, book *Book) []Row {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var rows []Row
	for task, err := range book.tasks(Run{Workers: 1}) {
		if err != nil {
			t.Fatal(err)
		}
		row := book.price(ctx, Run{}, task)
		if (row.Error == "") == (row.Result == nil) || row.Result != nil && row.Result.StoppedBy != pricing.StoppedExact {
			t.Fatalf("got %+v", row)
		}
		rows = append(rows, row)
	}
	return rows
}

func written(t *testing.T, layout Layout, format Format, rows []Row) string {
	var text strings.Builder
	layout.Format = format
	write, err := NewWriter(&text, layout)
	for _, row := range rows {
		err = errors.Join(err, write(row))
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}
