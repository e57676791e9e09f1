package batch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

const extraStrikes, extraQuote = "strikes_price", "implied_sigma"

// allExtras is in the order of the output.
var allExtras = []string{"delta", "gamma", "vega", "rho", extraStrikes, extraQuote}

func (l *Layout) addExtra(name string) {
	if slices.Contains(allExtras, name) && !slices.Contains(l.Extras, name) {
		l.Extras = append(l.Extras, name)
	}
}

// A resultColumn is one that the output adds to a book. It holds either numbers or text.
type resultColumn struct {
	name    string
	numbers func(*pricing.Result) []float64
	text    func(*pricing.Result) string
}

func figure(name string, of func(*pricing.Result) float64) resultColumn {
	return resultColumn{name: name, numbers: func(r *pricing.Result) []float64 { return []float64{of(r)} }}
}

// The members that the output adds to a line of JSON. The last also ends a row of CSV.
const lineName, resultName, errorName = "line", "result", "error"

func (l Layout) resultColumns() []resultColumn {
	columns := []resultColumn{
		figure("price", func(r *pricing.Result) float64 { return r.Price }),
		figure("std_error", func(r *pricing.Result) float64 { return r.StdError }),
		figure("ci95_low", func(r *pricing.Result) float64 { return r.CI95[0] }),
		figure("ci95_high", func(r *pricing.Result) float64 { return r.CI95[1] }),
	}
	for _, extra := range allExtras {
		if slices.Contains(l.Extras, extra) {
			columns = append(columns, extraColumns(extra)...)
		}
	}
	bias := func(r *pricing.Result) []float64 {
		if r.Bias == nil {
			return nil
		}
		return []float64{*r.Bias}
	}
	return append(columns,
		resultColumn{name: "bias", numbers: bias},
		resultColumn{name: "stopped_by", text: func(r *pricing.Result) string { return r.StoppedBy }},
		resultColumn{name: "warnings", text: func(r *pricing.Result) string { return strings.Join(r.Warnings, " ") }})
}

// extraColumns returns a column of values and one of their standard errors.
func extraColumns(extra string) []resultColumn {
	column := func(name string, part func(pricing.Estimate) float64) resultColumn {
		return resultColumn{name: name, numbers: func(r *pricing.Result) (numbers []float64) {
			for _, estimate := range estimatesOf(r, extra) {
				numbers = append(numbers, part(estimate))
			}
			return numbers
		}}
	}
	return []resultColumn{
		column(extra, func(e pricing.Estimate) float64 { return e.Value }),
		column(extra+"_std_error", func(e pricing.Estimate) float64 { return e.StdError }),
	}
}

func estimatesOf(r *pricing.Result, extra string) []pricing.Estimate {
	var estimates []pricing.Estimate
	switch greek, isGreek := r.Greeks[extra]; {
	case isGreek:
		estimates = append(estimates, greek)
	case extra == extraQuote && r.ImpliedSigma != nil:
		estimates = append(estimates, *r.ImpliedSigma)
	case extra == extraStrikes:
		for _, s := range r.Strikes {
			estimates = append(estimates, pricing.Estimate{Value: s.Price, StdError: s.StdError})
		}
	}
	return estimates
}

// cell writes numbers with all their digits, so that they read back to the same bits.
func (c resultColumn) cell(r *pricing.Result, decimalMark string) string {
	switch {
	case r == nil:
		return ""
	case c.text != nil:
		return c.text(r)
	}
	var numbers []string
	for _, x := range c.numbers(r) {
		numbers = append(numbers, strings.Replace(strconv.FormatFloat(x, 'g', -1, 64), ".", decimalMark, 1))
	}
	return strings.Join(numbers, " ")
}

// ownPrefix goes before an added name that the book has already.
const ownPrefix = "asianmc_"

func freeName(name string, titles []string) string {
	for slices.ContainsFunc(titles, func(title string) bool { return strings.EqualFold(sheet.Clean(title), name) }) {
		name = ownPrefix + name
	}
	return name
}

func (l Layout) resultNames() []string {
	var names []string
	for _, c := range l.resultColumns() {
		names = append(names, c.name)
	}
	return append(names, errorName)
}

func (l Layout) clashes() []string {
	names := l.resultNames()
	if l.Format == JSONLines {
		names = []string{lineName, resultName, errorName}
	}
	var notes []string
	for _, name := range names {
		if free := freeName(name, l.Titles); free != name {
			notes = append(notes, fmt.Sprintf("the book has its own %q, so the output's is named %q", name, free))
		}
	}
	return notes
}

// earlierResults finds the columns that an earlier run added, so that its output can be mended
// and priced again.
func earlierResults(titles []string) (from, to int) {
	names := make([]string, len(titles))
	for i, title := range titles {
		names[i] = strings.ReplaceAll(title, ownPrefix, "")
	}
	from = slices.Index(names, "ci95_low") - 2
	if from < 0 {
		return 0, 0
	}
	want := Layout{Extras: names[from:]}.resultNames()
	if to = from + len(want); to > len(names) || !slices.Equal(names[from:to], want) {
		return 0, 0
	}
	return from, to
}

// withoutEarlierResult does the same for a line of JSON.
func withoutEarlierResult(members []Member) []Member {
	is := func(fromEnd int, name string) bool {
		return strings.ReplaceAll(members[len(members)-fromEnd].Name, ownPrefix, "") == name
	}
	if len(members) > 2 && is(2, lineName) && (is(1, resultName) || is(1, errorName)) {
		return members[:len(members)-2]
	}
	return members
}
