package batch

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// A sum adds up figures with their standard errors.
//
// Rows with one seed share their random draws, so their errors are correlated by an amount that no row
// knows. Their standard errors are added, which is right for any correlation. Different seeds are
// independent, so there the variances are added. A deterministic method's error is a bound, and is added too.
type sum struct {
	value, bound float64
	bySeed       map[uint64]float64
}

// seedClasses bounds the memory of a sum. Seeds of one class count as one seed, which can only widen the error bar.
const seedClasses = 4096

func (s *sum) add(row Row, units, value, stdError float64) {
	s.value += units * value
	if stdError *= math.Abs(units); row.Result.Replications == 0 {
		s.bound += stdError
		return
	}
	seed, given := valueOf(row.Seed)
	if !given {
		seed = 1
	}
	if s.bySeed == nil {
		s.bySeed = map[uint64]float64{}
	}
	s.bySeed[seed%seedClasses] += stdError
}

func (s *sum) stdError() float64 {
	sampling := 0.0
	for _, seed := range slices.Sorted(maps.Keys(s.bySeed)) {
		sampling = math.Hypot(sampling, s.bySeed[seed])
	}
	return s.bound + sampling
}

// A group is the rows that agree in the columns of --group-by, or else the whole book.
type group struct {
	labels       []string
	rows, warned int
	// leftOut counts the rows without a price or a position, of which lines has the first few.
	leftOut int
	lines   []string
	// sums and counts are in the order of the layout's figures.
	sums       []sum
	counts     []int
	bias       float64
	currencies []string

	buckets     map[bucketName]*sum
	bucketOrder []bucketName
}

type bucketName struct{ underlying, greek, label string }

// Totals add up the positions of a book as its rows go by. Their memory grows only with the groups.
type Totals struct {
	layout  Layout
	figures []string
	// by holds the places of the columns that make the groups; underlying and currency are −1 if absent.
	by                   []int
	underlying, currency int

	whole  *group
	groups []*group
	byID   map[string]*group
}

// NewTotals groups rows by the columns with the given titles, if any.
func NewTotals(layout Layout, groupBy []string) (*Totals, error) {
	t := &Totals{layout: layout, figures: layout.positionFigures(), byID: map[string]*group{}}
	place := func(names string) int {
		return slices.IndexFunc(layout.Titles, func(title string) bool { return sheet.Among(sheet.Fold(title), names) })
	}
	t.underlying, t.currency = place(sheet.Fold(layout.Underlying)), place("currency ccy")
	for _, title := range groupBy {
		i := place(sheet.Fold(title))
		if i < 0 && sheet.Fold(title) == string(underlyingRole) {
			i = t.underlying
		}
		if i < 0 {
			return nil, fault("--group-by: the book has no column %s; it has %s", sheet.Quote(title), sheet.QuoteAll(layout.Titles))
		}
		if !slices.Contains(t.by, i) {
			t.by = append(t.by, i)
		}
	}
	t.whole = t.newGroup(make([]string, len(t.by)))
	if len(t.by) > 0 {
		t.whole.labels[0] = "Total"
	}
	return t, nil
}

func (t *Totals) newGroup(labels []string) *group {
	return &group{labels: labels, sums: make([]sum, len(t.figures)), counts: make([]int, len(t.figures))}
}

// Add counts a row, priced or not.
func (t *Totals) Add(row Row) {
	cells := row.table(t.layout.Titles)
	t.add(t.whole, row, cells)
	if len(t.by) == 0 {
		return
	}
	labels := make([]string, len(t.by))
	for i, place := range t.by {
		labels[i] = strings.Clone(sheet.Clean(cells.Cell(place)))
	}
	id := sheet.Identity(strings.Join(labels, "\x01"))
	if t.byID[id] == nil {
		t.byID[id] = t.newGroup(labels)
		t.groups = append(t.groups, t.byID[id])
	}
	t.add(t.byID[id], row, cells)
}

func (t *Totals) add(g *group, row Row, cells sheet.Row) {
	const mostNamed = 10
	units, held := valueOf(row.Units)
	if !t.layout.Positions {
		units, held = 1, true
	}
	if row.Result == nil || !held {
		if g.leftOut++; g.leftOut <= mostNamed {
			g.lines = append(g.lines, strconv.Itoa(row.Line))
		}
		return
	}
	if g.rows++; len(row.Result.Warnings) > 0 {
		g.warned++
	}
	for i, name := range t.figures {
		if estimate, ok := estimateOf(row.Result, name); ok {
			g.sums[i].add(row, units, estimate.Value, estimate.StdError)
			g.counts[i]++
		}
	}
	bias, _ := valueOf(row.Result.Bias)
	g.bias += math.Abs(units * bias)
	currency := strings.ToUpper(sheet.Clean(cells.Cell(t.currency)))
	if currency != "" && len(g.currencies) < mostNamed && !slices.Contains(g.currencies, currency) {
		g.currencies = append(g.currencies, currency)
	}
	for _, greek := range bucketedGreeks {
		for _, bucket := range bucketsOf(row.Result, greek) {
			g.bucket(sheet.Clean(cells.Cell(t.underlying)), greek, bucket.label).add(row, units, bucket.value, bucket.stdError)
		}
	}
}

func (g *group) bucket(underlying, greek, label string) *sum {
	id := bucketName{sheet.Identity(underlying), greek, label}
	if g.buckets[id] == nil {
		if g.buckets == nil {
			g.buckets = map[bucketName]*sum{}
		}
		g.buckets[id], g.bucketOrder = &sum{}, append(g.bucketOrder, bucketName{underlying, greek, label})
	}
	return g.buckets[id]
}

// warnings says in what ways a group's sums are less than they seem.
func (t *Totals) warnings(g *group) string {
	var sentences []string
	if g.leftOut > 0 {
		lines := strings.Join(g.lines, ", ")
		if g.leftOut > len(g.lines) {
			lines += " and more"
		}
		sentences = append(sentences, fmt.Sprintf("Incomplete: leaves out %s without a price or a position, on %s %s.",
			count(g.leftOut, "row"), plural(g.leftOut, "line"), lines))
	}
	for i, name := range t.figures {
		if g.counts[i] < g.rows {
			sentences = append(sentences, fmt.Sprintf("%s covers only %d of %s.", positionName(name), g.counts[i], count(g.rows, "row")))
		}
	}
	if len(g.currencies) > 1 {
		sentences = append(sentences, "Adds up different currencies: "+strings.Join(g.currencies, ", ")+".")
	}
	if g.warned > 0 {
		sentences = append(sentences, "Includes "+count(g.warned, "row")+" with warnings.")
	}
	return strings.Join(sentences, " ")
}

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

func count(n int, noun string) string { return strconv.Itoa(n) + " " + plural(n, noun) }

// header starts with the columns of the groups, whose titles the added names must avoid.
func (t *Totals) header(names ...string) sheet.Row {
	var header sheet.Row
	for _, place := range t.by {
		header.Add(t.layout.Titles[place], sheet.Text)
	}
	own := slices.Clone(header.Cells)
	for _, name := range names {
		header.Add(freeName(name, own), sheet.Text)
	}
	return header
}

func (g *group) row() (row sheet.Row) {
	for _, label := range g.labels {
		row.Add(label, sheet.Text)
	}
	return row
}

func addSum(row *sheet.Row, s *sum) {
	row.Add(formatNumber(s.value), sheet.Number)
	row.Add(formatNumber(s.stdError()), sheet.Number)
}

// Table returns a header, a row for each group in the order of the book, and a last row for the whole book.
func (t *Totals) Table() []sheet.Row {
	names := []string{"rows", "rows_left_out"}
	for _, figure := range t.figures {
		names = append(names, positionName(figure), positionName(figure)+stdErrorSuffix)
	}
	table := []sheet.Row{t.header(append(names, "pv_bias", "warnings")...)}
	for _, g := range append(slices.Clip(t.groups), t.whole) {
		row := g.row()
		row.Add(strconv.Itoa(g.rows), sheet.Number)
		row.Add(strconv.Itoa(g.leftOut), sheet.Number)
		for i := range t.figures {
			if g.counts[i] > 0 {
				addSum(&row, &g.sums[i])
			} else { // no figure is not a figure of 0
				row.Add("", sheet.Text)
				row.Add("", sheet.Text)
			}
		}
		row.Add(formatNumber(g.bias), sheet.Number)
		row.Add(t.warnings(g), sheet.Text)
		table = append(table, row)
	}
	return table
}

// HasBuckets reports whether some row of the book asks for buckets.
func (l Layout) HasBuckets() bool { return l.has(extraBuckets) }

// Buckets returns a header, and then the position in each contract or point of each underlying: for each
// group, or for the whole book if there are none.
func (t *Totals) Buckets() []sheet.Row {
	groups, names := t.groups, []string{"greek", "bucket", "position", "position" + stdErrorSuffix, "warnings"}
	if len(t.by) == 0 {
		groups = []*group{t.whole}
	}
	named := t.underlying >= 0 && !slices.Contains(t.by, t.underlying)
	if named {
		names = slices.Insert(names, 0, string(underlyingRole))
	}
	table := []sheet.Row{t.header(names...)}
	for _, g := range groups {
		for _, name := range g.bucketOrder {
			row := g.row()
			if named {
				row.Add(name.underlying, sheet.Text)
			}
			row.Add(name.greek, sheet.Text)
			row.Add(name.label, sheet.Unknown)
			addSum(&row, g.bucket(name.underlying, name.greek, name.label))
			row.Add(t.warnings(g), sheet.Text)
			table = append(table, row)
		}
	}
	return table
}
