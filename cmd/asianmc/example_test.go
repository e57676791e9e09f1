package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	exampleDesk = "../../examples/desk/"
	exampleRisk = " --greeks delta,vega --buckets --group-by desk "
)

func inExampleDesk(t *testing.T) {
	t.Helper()
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(exampleDesk)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
}

func TestTheExampleIsMarkedOnBothDays(t *testing.T) {
	docs := contentOf(t, "../../docs/books.md")
	inExampleDesk(t)
	// The swap O-105 pays the mean of its 63 fixings less 77.5, and 14, 22, 21 and 6 of them take each contract.
	for day, prices := range map[string][4]float64{"0318": {79.4, 78.9, 78.3, 77.8}, "0319": {79.97, 79.44, 78.81, 78.28}} {
		o := shell(t, "batch trades.csv --replications 4096 --totals totals.csv --bucket-totals buckets.csv --market market-"+day+".csv"+exampleRisk)
		book, totals, buckets := readPriced(t, o.done(t)), readPriced(t, contentOf(t, "totals.csv")), readPriced(t, contentOf(t, "buckets.csv"))
		totals.has(t, "warnings", "", "", "")
		totals.has(t, "rows", "6", "3", "9")
		mean := (14*prices[0] + 22*prices[1] + 21*prices[2] + 6*prices[3]) / 63
		if discount := book.number(t, "price", 4) / (mean - 77.5); math.Abs(discount-book.number(t, "delta", 4)) > 1e-6 || math.Abs(discount-0.9878) > 2e-4 {
			t.Errorf("%s: the swap is worth %s, with delta %s", day, book["price"][4], book["delta"][4])
		}
		delta := 0.0
		for i, greek := range buckets["greek"] {
			if greek == "delta" && buckets["Desk"][i] == "Oil" {
				delta += buckets.number(t, "position", i)
			}
		}
		if want := totals.number(t, "position_delta", 0); math.Abs(delta-want) > 4*totals.number(t, "position_delta_std_error", 0)+1e-6 {
			t.Errorf("%s: the oil desk's buckets add up to %v, but its delta is %v", day, delta, want)
		}
		checkQuotedTotals(t, docs, day, totals)
	}
}

// checkQuotedTotals holds the docs' table, which is rounded to thousands, to the marks.
func checkQuotedTotals(t *testing.T, docs, day string, totals priced) {
	t.Helper()
	for i, desk := range totals["Desk"] {
		_, rest, _ := strings.Cut(docs, fmt.Sprintf("| %s March | %s | ", day[2:], desk))
		quoted, _, _ := strings.Cut(rest, " |")
		pv := decode[float64](t, strings.NewReplacer(",", "", "−", "-").Replace(quoted))
		if math.Abs(pv-totals.number(t, "pv", i)) > 500+4*totals.number(t, "pv_std_error", i) {
			t.Errorf("%s: the docs give %s a value of %v, not %s", day, desk, pv, totals["pv"][i])
		}
	}
}

// LibreOffice wrote desk.xlsx, with real dates, percent formats and two formulas.
func TestTheExamplesWorkbookGivesTheSameMarks(t *testing.T) {
	inExampleDesk(t)
	want := readPriced(t, shell(t, "batch trades.csv --market market-0318.csv"+quickly).done(t))
	for _, book := range []string{"desk.xlsx", "desk.xlsx#trades", "desk.xlsx --sheet Trades"} {
		readPriced(t, shell(t, "batch "+book+" --market desk.xlsx#Market"+quickly).done(t)).has(t, "pv", want["pv"]...)
	}
	const terms = "--valuation-date 2027-03-18 --beta 0.2 --strike 79 --every business-day --from 2027-03-01 --to 2027-03-31 --payment 2027-04-07 "
	got := priceOf(t, terms+"--contracts desk.xlsx --sheet Strips --pick WTI --past-fixings desk.xlsx#Settlements --rate-curve desk.xlsx#Rates --holidays desk.xlsx#Holidays")
	if got != want["price"][1] {
		t.Errorf("as flags, O-102 is worth %s, not %s", got, want["price"][1])
	}
}

func TestLibreOfficeOpensTheMarks(t *testing.T) {
	inExampleDesk(t)
	save(t, "trades.csv", strings.NewReplacer("O-101", "=1+1", "O-102", "007", "O-103", "<a> & é_x0041_").Replace(contentOf(t, "trades.csv")))
	const command = "batch trades.csv --market market-0318.csv" + exampleRisk + quickly
	want := readPriced(t, shell(t, command+"--totals totals.csv").done(t))
	shell(t, command+"-o marks.xlsx").done(t)

	profile, _ := filepath.Abs("profile")
	// The filter writes every sheet as UTF-8, with the values rather than their formatted text.
	const filter = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,false,false,false,-1"
	calc := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation=file://"+profile, "--headless", "--convert-to", filter, "marks.xlsx")
	if said, err := calc.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	got := readPriced(t, contentOf(t, "marks-Prices.csv"))
	if !slices.Equal(got["Trade"][:3], []string{"=1+1", "007", "<a> & é_x0041_"}) {
		t.Errorf("the text became %q", got["Trade"])
	}
	got.has(t, "Payoff", want["Payoff"]...)
	got.has(t, "Payment date", want["Payment date"]...)
	for i := range want["pv"] {
		near(t, "pv", got.number(t, "pv", i), want.number(t, "pv", i))
	}
	near(t, "the total", readPriced(t, contentOf(t, "marks-Totals.csv")).number(t, "pv", 2), readPriced(t, contentOf(t, "totals.csv")).number(t, "pv", 2))
	mustContain(t, contentOf(t, "marks-Buckets.csv"), "Gas,Henry Hub,vega,2027-12-29,")
}
