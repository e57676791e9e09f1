package batch

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// A table is a book in CSV or on a worksheet.
type table struct {
	file      sheet.File
	columns   *columns
	separator byte
	// The cells from staleFrom up to staleTo hold the results of an earlier run, and are dropped.
	staleFrom, staleTo int
	// width counts the cells that some row fills, and lastKey those up to the last key.
	width, lastKey int
	// regular is true if some row has as many cells as the header.
	regular bool
}

func openTable(file sheet.File, cs *columns) (*table, error) {
	t := &table{file: file, columns: cs}
	opened, err := t.open()
	if err != nil {
		return nil, err
	}
	if opened.Header.Cells == nil {
		return nil, fault("found no header; a book needs a row of titles, such as spot,rate,sigma,strike,maturity,fixings")
	}
	t.separator = opened.Separator
	t.staleFrom, t.staleTo = earlierResults(opened.Header.Cells)
	for i, title := range fresh(t, opened.Header.Cells) {
		c, err := cs.add(title)
		if err != nil {
			return nil, err
		}
		if !c.isOwn() {
			t.lastKey = i + 1
		}
		if c.Name != "" {
			t.width = i + 1
		}
	}
	return t, cs.checkRepeats()
}

func (t *table) open() (*sheet.Table, error) { return t.file.Open(t.columns.isKnown) }

// fresh returns a row's cells, or their kinds, without the results of an earlier run.
func fresh[Cell any](t *table, cells []Cell) []Cell {
	return slices.Concat(cells[:min(t.staleFrom, len(cells))], cells[min(t.staleTo, len(cells)):])
}

func (t *table) rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		opened, err := t.open()
		for err == nil {
			var row sheet.Row
			if row, err = opened.Next(); err == nil && !yield(t.row(row), nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Row{}, err)
		}
	}
}

func (t *table) row(read sheet.Row) Row {
	row, columns := Row{Line: read.Line, Cells: fresh(t, read.Cells), Kinds: sheet.Kinds(fresh(t, []byte(read.Kinds)))}, len(t.columns.all)
	switch cells := len(row.Cells); {
	case read.Err != nil:
		row.Error = read.Err.Message
		if cells > columns { // the last cell takes the rest, so that nothing typed is lost
			row.Cells = append(row.Cells[:columns-1], strings.Join(row.Cells[columns-1:], string(t.separator)))
		}
	case t.regular && (cells < t.lastKey || cells > columns):
		row.warnings = []string{fmt.Sprintf("The row has %d cells but the header has %d. Is each value in its column?", cells, columns)}
	}
	return row
}

func (t *table) survey(row Row) error {
	t.regular = t.regular || row.Error == "" && len(row.Cells) == len(t.columns.all)
	for i := t.width; i < min(len(row.Cells), len(t.columns.all)); i++ {
		if row.Cells[i] != "" {
			t.width = i + 1
		}
	}
	return nil
}

func (t *table) titles() []string {
	titles := make([]string, t.width)
	for i := range titles {
		titles[i] = t.columns.all[i].title
	}
	return titles
}

func (t *table) terms(row Row) (terms, error) {
	var found terms
	for i, text := range row.Cells[:min(len(row.Cells), len(t.columns.all))] {
		c := t.columns.all[i].cell(text)
		c.isStored = row.Kinds.At(i) == sheet.Number
		found.add(c)
	}
	return found, nil
}
