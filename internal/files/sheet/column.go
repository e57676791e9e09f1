package sheet

import (
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// A column is one that a table should have.
type column struct {
	key pricing.Key
	// names are the headings that it goes by, the most telling first.
	names []string
	// isWhen marks the column of dates or times, whose key is settled by its cells.
	isWhen bool
	// index is its place in the table, or −1.
	index, exponent int
}

const whenNames = "exdate exdividenddate fixingdate fixingdates observationdate date dates datum fecha holiday holidays " +
	"time times fixingtime t maturity maturitydate expiry expirydate delivery deliverydate tenor term years"

// valueNames holds the other headings of a column, by the path of its list and its own.
var valueNames = map[string]string{
	"option.past.fixings.value":  "fixing price close settle settlement",
	"market.rate_curve.value":    "zerorate zero rate yield",
	"market.yield_curve.value":   "yield dividendyield foreignrate zerorate rate",
	"market.dividends.value":     "amount dividend cash",
	"market.forward_curve.value": "forward forwardprice price future futures settle settlement",
	"model.sigma_curve.value":    "sigma volatility vol impliedvol impliedvolatility",
	"model.assets.spot":          "price",
	"model.assets.sigma":         "volatility vol",
	"model.assets.yield":         "dividendyield",
	"model.assets.weight":        "units quantity",
}

// columnsOf returns what a table for key holds, the dates or times first.
func columnsOf(key pricing.Key) []column {
	when := column{key: pricing.Key{Path: "date", Type: pricing.TypeDate, Required: true}, names: strings.Fields(whenNames), isWhen: true}
	switch {
	case isSchedule(key):
		return []column{when, {key: pricing.Key{Path: "weight", Type: pricing.TypeNumber}, names: []string{"weight", "weights"}}}
	case key.Type == pricing.TypeDates:
		return []column{when}
	case key.Type == pricing.TypeNumbers:
		names := []string{key.Name(), strings.TrimSuffix(key.Name(), "s")}
		return []column{{key: pricing.Key{Path: names[1], Type: pricing.TypeNumber, Range: key.Range, Required: true}, names: names}}
	}
	var columns []column
	for _, member := range key.Columns {
		switch member.Path {
		case "time": // shares the column of the date
		case "date":
			columns = append(columns, when)
		default:
			columns = append(columns, column{key: member, names: strings.Fields(member.Path + " " + valueNames[key.Path+"."+member.Path])})
		}
	}
	return columns
}

func isSchedule(key pricing.Key) bool {
	return key.Path == "option.times" || key.Path == "option.dates"
}

// place finds each column by its heading or, failing that, by elimination.
func (g *grid) place(columns []column) error {
	for i := range columns {
		if err := g.placeByName(&columns[i]); err != nil {
			return err
		}
	}
	if when := &columns[0]; when.isWhen && when.index < 0 {
		spare := g.spare(columns)
		if len(spare) == 0 {
			return faultAt(g.rows[0].Line, "%s holds no date or time; write them like 2027-01-31 or 0.5", Quote(strings.Join(g.rows[0].Cells, " ")))
		}
		when.index = spare[max(0, slices.IndexFunc(spare, func(i int) bool { return isDate(g.rows[0].Cell(i)) }))]
	}
	if err := g.placeByElimination(columns); err != nil {
		return err
	}
	for _, i := range g.spare(columns) {
		g.note("%s was not used", g.title(i))
	}
	for i := range columns {
		if c := &columns[i]; c.index >= 0 {
			c.exponent = ParseHeading(g.header.Cell(c.index)).Exponent
		}
	}
	return nil
}

func (g *grid) placeByName(c *column) error {
	c.index = -1
	for _, name := range c.names {
		named := func(title string) bool { return ParseHeading(title).Name == name }
		if g.header.count(named) > 1 {
			return faultAt(g.header.Line, "more than one column is named %q; keep one", name)
		}
		if c.index = slices.IndexFunc(g.header.Cells, named); c.index >= 0 {
			break
		}
	}
	return nil
}

// firstFilled returns the first cell of column i that is not blank.
func (g *grid) firstFilled(i int) string {
	return g.rows[max(0, slices.IndexFunc(g.rows, func(row Row) bool { return !IsBlank(row.Cell(i)) }))].Cell(i)
}

// spare returns the columns that start with a number or a date and have no use yet.
func (g *grid) spare(columns []column) []int {
	var spare []int
	for i := range g.rows[0].Cells {
		if isValue(g.firstFilled(i)) && !slices.ContainsFunc(columns, func(c column) bool { return c.index == i }) {
			spare = append(spare, i)
		}
	}
	return spare
}

func (g *grid) placeByElimination(columns []column) error {
	spare, headed := g.spare(columns), g.header.Cells != nil
	var open []*column
	for i := range columns {
		// An optional column is taken unnamed only if every column is.
		if c := &columns[i]; c.index < 0 && (c.key.Required || !headed && len(spare) == countUnplaced(columns)) {
			open = append(open, c)
		}
	}
	switch {
	case len(open) == 0 && (headed || len(spare) == 0):
		return nil
	case len(open) != len(spare) && !headed:
		return faultAt(g.rows[0].Line, "%s does not fit the columns %s; add a header if the table has others",
			Quote(strings.Join(g.rows[0].Cells, " ")), columnNames(columns))
	case headed && (len(spare) != 1 || len(open) != 1 || len(columns) > 2 || isDiscountFactor(g.header.Cell(spare[0]))):
		return faultAt(g.header.Line, "no column is named %s", strings.Join(open[0].names[:min(3, len(open[0].names))], " or "))
	}
	for i, c := range open {
		if c.index = spare[i]; headed {
			g.note("%s was taken for the %s", g.title(c.index), c.key.Path)
		}
	}
	return nil
}

func countUnplaced(columns []column) int {
	return len(slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.index >= 0 }))
}

func columnNames(columns []column) string {
	var names []string
	for _, c := range columns {
		if c.isWhen {
			c.key.Path = "date or time"
		}
		names = append(names, c.key.Path)
	}
	return strings.Join(names, ", ")
}

// isDiscountFactor recognises the other way to write a curve, which would pass for rates of 99%.
func isDiscountFactor(title string) bool {
	name := ParseHeading(title).Name
	return name == "df" || strings.Contains(name, "discount") || strings.Contains(name, "factor")
}

// chooseTimes turns the column of dates into one of years, if that is what it holds.
func (g *grid) chooseTimes(when *column) error {
	hasValue := func(row Row) bool { return isValue(row.Cell(when.index)) }
	name, first := ParseHeading(g.header.Cell(when.index)).Name, g.rows[max(0, slices.IndexFunc(g.rows, hasValue))].Cell(when.index)
	mentions := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	if isDate(first) || !isValue(first) || mentions("date", "datum", "fecha") {
		return nil
	}
	if _, bare := scanNumber(first); bare && mentions("day", "week", "month") {
		return faultAt(g.header.Line, "%s is not in years; give years, tenors such as 6M, or dates", g.title(when.index))
	}
	when.key = pricing.Key{Path: "time", Type: pricing.TypeNumber, Required: true}
	return nil
}
