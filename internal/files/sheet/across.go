package sheet

import (
	"fmt"
	"math"
	"slices"

	"github.com/asianmc/asianmc/pricing"
)

// This file reads a curve as treasuries and central banks publish it: tenors across the top, and
// one row a day.

func isRateCurve(key pricing.Key) bool {
	return key.Path == "market.rate_curve" || key.Path == "market.yield_curve"
}

func isCurve(key pricing.Key) bool {
	return isRateCurve(key) || key.Path == "market.forward_curve" || key.Path == "model.sigma_curve"
}

// IsNumber reports whether a cell is a number in any notation.
func IsNumber(cell string) bool {
	_, ok := scanNumber(cell)
	return ok
}

// isTenor recognises a time with its unit, such as 6M.
func isTenor(cell string) bool { return isValue(cell) && !IsNumber(cell) && !IsDate(cell) }

// isWrittenDate is false for a plain number, which could be a spreadsheet's count of days.
func isWrittenDate(cell string) bool { return IsDate(cell) && !IsNumber(cell) }

// findTenorsAcross makes a row of tenors or expiries the header, if the data starts below one.
func (g *grid) findTenorsAcross() bool {
	if g.header.Cells != nil {
		return g.header.count(isTenor) >= 2
	}
	for i, row := range g.rows[:max(len(g.rows)-1, 0)] {
		numbers := row.count(IsNumber)
		plainYears := numbers >= 2 && !isValue(row.lead()) && (speaksOfTime(row.lead()) || HasWord(row.lead(), "date"))
		switch {
		case numbers == 0 && max(row.count(isTenor), row.count(IsDate), row.count(isContractMonth)) >= 2 && g.rows[i+1].count(IsNumber) >= 2,
			plainYears && IsDate(g.rows[i+1].lead()):
			g.header, g.rows = row, g.rows[i+1:]
			return true
		case numbers > 0:
			return false
		}
	}
	return false
}

// turnCurve replaces the table with one of its rows, running down the page.
func (g *grid) turnCurve(key, value pricing.Key) error {
	if i := slices.IndexFunc(g.header.Cells, isContractMonth); i >= 0 && g.header.count(isValue) == 0 {
		return needExpiries(g.header.Line, "", g.header.Cells[i])
	}
	// Publishers give rates in percent without saying so. The whole table is the evidence.
	title, reading := "value", "taken"
	if largest := g.largestBare(); value.Percent && largest >= percentFrom(key) {
		title, reading = "value (%)", "read in percent"
		if isRateCurve(key) && largest < pricingDoubts {
			g.warning = fmt.Sprintf("The rates of %s were read in percent, although none is above %g. Write each with %% to be sure.", key.Path, largest)
		}
	}
	row, day, err := g.chooseRow(key)
	if err != nil {
		return err
	}
	meaning := map[bool]string{true: "continuously compounded zero rates; par yields differ a little", false: "the curve"}[isRateCurve(key)]
	g.note("line %d%s was %s, as %s", row.Line, day, reading, meaning)

	header := g.header
	g.header, g.rows = Row{Line: header.Line, Cells: []string{"tenor", title}}, nil
	for i, tenor := range header.Cells {
		switch {
		case Among(Fold(tenor), "on overnight"):
			tenor = "1D"
		case Fold(tenor) == "spot":
			tenor = "0"
		}
		if isValue(tenor) && !isNoQuote(row.Cell(i)) {
			kinds := Kinds([]byte{header.Kinds.At(i), row.Kinds.At(i)})
			g.rows = append(g.rows, Row{Line: row.Line, Cells: []string{tenor, row.Cell(i)}, Kinds: kinds})
		}
	}
	return g.check()
}

// staleDays is the age from which a curve is more than a long weekend old.
const staleDays = 5

// chooseRow returns the latest row that is no later than the valuation date, and words for its day.
func (g *grid) chooseRow(key pricing.Key) (chosen Row, day string, err error) {
	// A holiday has a row without figures.
	g.rows = slices.DeleteFunc(g.rows, func(row Row) bool { return !g.hasFigures(row) })
	if err := g.check(); err != nil {
		return Row{}, "", err
	}
	when := column{key: pricing.Key{Type: pricing.TypeDate}, index: -1}
	for i := range g.width() {
		if when.index < 0 && !isValue(g.header.Cell(i)) && IsDate(g.firstFilled(i)) {
			when.index = i
		}
	}
	if when.index < 0 {
		return g.chooseByLabel()
	}
	notation, repeat := g.notation(when), 0
	for _, row := range g.rows {
		date, err := notation.date(row.Cell(when.index))
		switch {
		case err != nil:
			err.Line, err.Column = row.Line, g.title(when.index)
			return Row{}, "", err
		case date == day:
			repeat = row.Line
		case date > day && (g.options.ValuationDate == "" || date <= g.options.ValuationDate):
			chosen, day, repeat = row, date, 0
		}
	}
	switch days, known := g.options.daysUntil(day); {
	case day == "":
		return Row{}, "", fault("every row is later than the valuation date, %s", g.options.ValuationDate)
	case repeat > 0:
		return Row{}, "", faultAt(repeat, "%q is also on line %d; keep one", day, chosen.Line)
	case known && -days >= staleDays:
		g.warning = fmt.Sprintf("The latest row for %s is of %s, %d days before the valuation date.", key.Path, day, -days)
	}
	return chosen, ", of " + day + ",", nil
}

// chooseByLabel chooses among rows that are curves of one day, by the name in their first cell.
func (g *grid) chooseByLabel() (Row, string, error) {
	name := g.options.Underlying
	if g.hasRowsOf(0, g.options.Pick) {
		name, g.picked = g.options.Pick, true
	}
	if g.hasRowsOf(0, name) {
		if err := g.keepRows(0, name); err != nil {
			return Row{}, "", err
		}
	}
	if len(g.rows) > 1 {
		return Row{}, "", g.manySeries(g.header.Line, "the table has several curves", g.distinct(0))
	}
	return g.rows[0], "", nil
}

func (g *grid) hasFigures(row Row) bool {
	for i, tenor := range g.header.Cells {
		if isValue(tenor) && !isNoQuote(row.Cell(i)) {
			return true
		}
	}
	return false
}

// largestBare returns the largest size among the figures under the tenors that have no unit.
func (g *grid) largestBare() float64 {
	largest := 0.0
	for i, tenor := range g.header.Cells {
		if isValue(tenor) {
			low, high := g.bareRange(i)
			largest = max(largest, high, -low)
		}
	}
	return largest
}

// bareRange returns the least and the greatest of the numbers without a unit in column i.
func (g *grid) bareRange(i int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	notation := g.notation(column{key: pricing.Key{Type: pricing.TypeNumber}, index: i})
	for _, row := range g.rows {
		if text, ok := scanNumber(row.Cell(i)); ok && text.unit == 0 {
			// A rate such as 4,125 has a decimal comma, however few the other signs of one.
			if x, err := notation.of(row, i).number(row.Cell(i), -2); err == nil {
				x = math.Round(x*1e14) / 1e12
				low, high = min(low, x), max(high, x)
			}
		}
	}
	return low, high
}

const (
	// A curve that reaches oddRate, or spans oddSpread, is more likely in percent than in decimals.
	oddRate, oddSpread = 0.2, 0.08
	// pricingDoubts is the rate from which pricing itself asks whether percent was meant.
	pricingDoubts = 0.75
	oddVolatility = 2.5
)

func percentFrom(key pricing.Key) float64 {
	if isRateCurve(key) {
		return oddRate
	}
	return oddVolatility
}

// doubtRates warns of low rates in percent, which also make sense as decimals.
func (g *grid) doubtRates(key pricing.Key, rates column) {
	low, high := g.bareRange(rates.index)
	largest := high
	if -low > high {
		largest = low
	}
	if size := math.Abs(largest); rates.exponent == 0 && size < pricingDoubts && (size >= oddRate || high-low >= oddSpread) {
		g.warning = fmt.Sprintf("%s has the rate %g, which was read as %.6g%%. Was percent meant? If so, add (%%) to the title of %s.",
			key.Path, largest, 100*largest, g.title(rates.index))
	}
}
