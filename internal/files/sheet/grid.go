package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// A grid is a whole table in memory, with all that is not data set aside.
type grid struct {
	// header has no cells if the table has none.
	header    Row
	rows      []Row
	separator byte
	notes     []string
}

func (g *grid) note(format string, args ...any) {
	g.notes = append(g.notes, fmt.Sprintf(format, args...))
}

func readGrid(r io.Reader, known func(Heading) bool, maxRows int) (*grid, error) {
	limited := &io.LimitedReader{R: r, N: pricing.MaxRequestBytes + 1}
	table, err := Open(limited, known)
	if err != nil {
		return nil, err
	}
	g := &grid{header: table.Header, separator: table.Separator}
	for len(g.rows) <= maxRows+headLines {
		row, err := table.Next()
		switch {
		case limited.N == 0:
			return nil, fault("the text is longer than the limit of %d MB", pricing.MaxRequestBytes>>20)
		case errors.Is(err, io.EOF):
			return g, g.trim(maxRows)
		case err != nil:
			return nil, err
		case row.Err != nil:
			return nil, row.Err
		}
		g.rows = append(g.rows, row)
	}
	return nil, tooManyRows(maxRows)
}

func tooManyRows(limit int) error {
	return fault("the table has more rows than the limit of %d", limit)
}

// trim drops titles that the search for a header did not know, and a last row of totals.
func (g *grid) trim(maxRows int) error {
	if g.header.Cells == nil {
		titles := 0
		for titles < len(g.rows)-1 && isTitle(g.rows[titles]) {
			titles++
		}
		if titles > 0 {
			g.header, g.rows = g.rows[titles-1], g.rows[titles:]
			g.note("line %d was taken for the header", g.header.Line)
		}
	}
	if last := len(g.rows) - 1; last > 0 && g.rows[last].count(isTotal) > 0 && g.rows[last].count(isDate) == 0 {
		g.note("line %d was left out as a row of totals", g.rows[last].Line)
		g.rows = g.rows[:last]
	}
	switch {
	case len(g.rows) == 0:
		return fault("there are no rows of data")
	case len(g.rows) > 1 && g.header.Cells != nil && g.rows[0].width() > 1 && !strings.ContainsAny(strings.Join(g.rows[0].Cells, ""), digits):
		return faultAt(g.rows[0].Line, `the row holds no number or date; if it gives units, move them into the header, as in "rate (%%)"`)
	case len(g.rows) > maxRows:
		return tooManyRows(maxRows)
	}
	return nil
}

// isTitle spares a row that starts with a digit, which is rather a mistyped value.
func isTitle(row Row) bool {
	return row.count(isValue) == 0 && strings.IndexAny(Clean(strings.Join(row.Cells, "")), digits) != 0
}

func isTotal(cell string) bool {
	return slices.Contains([]string{"total", "totals", "sum", "average", "mean"}, ParseHeading(cell).Name)
}

// title names column i in a message.
func (g *grid) title(i int) string {
	if title := Clean(g.header.Cell(i)); title != "" {
		return "column " + Quote(title)
	}
	return fmt.Sprintf("column %d", i+1)
}

// reshape mends the two layouts that only the expected columns can tell apart: a list on one
// line, and lines such as 1,5, which may be one cell or two.
func (g *grid) reshape(columns []column, options Options) error {
	if g.header.width() > 1 {
		return nil
	}
	isList := len(columns) == 1 || !columns[1].key.Required
	if g.separator == oneColumn && (!isList || g.rows[0].count(isDate) == 0) {
		split, err := g.commasSeparate(isList, options)
		if err != nil {
			return err
		}
		if split {
			g.splitCells()
		}
	}
	if row := g.rows[0]; isList && len(g.rows) == 1 && row.count(isValue) == row.width() && row.count(isDate)%row.width() == 0 {
		g.rows = nil
		for _, cell := range row.Cells[:row.width()] {
			g.rows = append(g.rows, Row{Line: row.Line, Cells: []string{cell}})
		}
	}
	return nil
}

// splitCells cuts up lines that were taken for one number each.
func (g *grid) splitCells() {
	for i, row := range g.rows {
		g.rows[i].Cells = strings.Fields(strings.ReplaceAll(row.Cell(0), ",", " "))
	}
}

// commasSeparate reports whether lines that each read as one number are rather two cells.
func (g *grid) commasSeparate(isList bool, options Options) (bool, error) {
	if g.header.Cells != nil || !isList {
		return g.header.Cells == nil, nil
	}
	previous := -1
	for _, row := range g.rows {
		whole, _, found := strings.Cut(Clean(row.Cell(0)), ",")
		if !found || !isDigits(whole) || atoi(whole) <= previous {
			return false, nil
		}
		previous = atoi(whole)
	}
	if options.Decimal != "" {
		return options.Decimal == Point, nil
	}
	err := ambiguous(DecimalSetting, "%s could be one number or two, and there is no header to settle it", Quote(g.rows[0].Cells[0]))
	err.Line = g.rows[0].Line
	return false, err
}
