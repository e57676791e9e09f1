package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// manySeries refuses a table that needs [Options.Pick].
func (g *grid) manySeries(line int, what string, names []string) error {
	err := ambiguous(SeriesSetting, "%s: %s", what, QuoteAll(names))
	if g.options.Pick != "" && !g.picked {
		err = ambiguous(SeriesSetting, "no series is named %s; the table has %s", Quote(g.options.Pick), QuoteAll(names))
	}
	err.Line = line
	return err
}

// columnsCalled returns those of the columns to which some row of the header gives a name.
// Failing that, it returns those whose title has the name among its words.
func (g *grid) columnsCalled(name string, columns []int) []int {
	words, rows := " "+strings.Join(Words(name), " ")+" ", g.headerRows()
	for _, matches := range []func(title string) bool{
		func(title string) bool { return Fold(title) == Fold(name) },
		func(title string) bool { return strings.Contains(" "+strings.Join(Words(title), " ")+" ", words) },
	} {
		found := slices.DeleteFunc(slices.Clone(columns), func(i int) bool {
			return !slices.ContainsFunc(rows, func(row Row) bool { return matches(row.Cell(i)) })
		})
		if len(found) > 0 && Fold(name) != "" {
			return found
		}
	}
	return nil
}

// columnsOfUnderlying is stricter than columnsCalled, since nobody chose the name for this table:
// "Brent close" is Brent's, but "Brent-WTI" is not.
func (g *grid) columnsOfUnderlying(columns []int) []int {
	isOfUnderlying := func(title string) bool {
		title, _, _ = strings.Cut(title, " (") // a unit
		before, after, found := strings.Cut(Identity(title), Identity(g.options.Underlying))
		isOther := func(word string) bool { return !Among(word, figureWords+" close closing last mid fixing") }
		return found && !slices.ContainsFunc(Words(before+" "+after), isOther)
	}
	rows := g.headerRows()
	return slices.DeleteFunc(slices.Clone(columns), func(i int) bool {
		return g.options.Underlying == "" || !slices.ContainsFunc(rows, func(row Row) bool { return isOfUnderlying(row.Cell(i)) })
	})
}

// pickRows keeps one series of a table that has them one under another, with a column of their names.
func (g *grid) pickRows(key pricing.Key) error {
	for i := range g.width() {
		if !isValue(g.firstFilled(i)) && g.hasRowsOf(i, g.options.Pick) {
			g.picked = true
			return g.keepRows(i, g.options.Pick)
		}
	}
	for i := range g.width() {
		// The holidays of several markets add up, and a column of contract codes is one rolling series.
		if key.Path == holidays || !Among(ParseHeading(g.header.Cell(i)).Name, seriesNames) || isValue(g.firstFilled(i)) {
			continue
		}
		switch names := g.distinct(i); {
		case g.hasRowsOf(i, g.options.Underlying):
			return g.keepRows(i, g.options.Underlying)
		case g.options.Underlying != "" && len(names) > 0 && Fold(g.header.Cell(i)) == "underlying":
			return g.manySeries(g.header.Line, "no row is for "+Quote(g.options.Underlying)+"; the underlyings are", names)
		case len(names) > 1 && len(names) < len(g.rows) && slices.ContainsFunc(names, func(name string) bool { return !isContractMonth(name) }):
			return g.manySeries(g.header.Line, g.title(i)+" names several series", names)
		}
	}
	return nil
}

func (g *grid) hasRowsOf(i int, name string) bool {
	name = Identity(name)
	return name != "" && slices.ContainsFunc(g.rows, func(row Row) bool { return Identity(row.Cell(i)) == name })
}

// keepRows keeps the rows that have a name in column i. A row that lost its name would leave a gap in
// a curve unnoticed, so one without a name is refused, and one whose name stands alone is doubted.
func (g *grid) keepRows(i int, name string) error {
	counts := map[string]int{}
	for _, row := range g.rows {
		counts[Identity(row.Cell(i))]++
	}
	name = Identity(name)
	for _, row := range g.rows {
		switch other := Identity(row.Cell(i)); {
		case other == "":
			return faultAt(row.Line, "%s is empty; each row needs the name of its series", g.title(i))
		case counts[other] == 1 && counts[name] > 2:
			g.warning = fmt.Sprintf("Line %d of a table was left out as the only row of %s. Is the name misspelt?", row.Line, Quote(row.Cell(i)))
		}
	}
	g.rows = slices.DeleteFunc(g.rows, func(row Row) bool { return Identity(row.Cell(i)) != name })
	return nil
}

// distinct returns the different texts of column i, in order.
func (g *grid) distinct(i int) []string {
	var names []string
	seen := map[string]bool{"": true}
	for _, row := range g.rows {
		if name := Identity(row.Cell(i)); !seen[name] {
			names, seen[name] = append(names, Clean(row.Cell(i))), true
		}
	}
	return names
}
