package sheet

import (
	"errors"
	"io"
	"slices"
	"strings"
)

// A Row is one record of a table, with its cells as they were written.
type Row struct {
	// Line is where the row starts.
	Line  int
	Cells []string
	// Kinds is set for a row of a worksheet.
	Kinds Kinds
	// Err is set if the row does not fit the table. The following rows can still be read.
	Err *Error
}

// Kinds holds one letter a cell, which says what a workbook stores there.
type Kinds string

// The kinds of cell. A stored number is written with a decimal point, and a date as 2027-01-31,
// whatever the notation of the text around them.
const (
	Unknown = ' '
	Text    = 't'
	Number  = 'n'
	Date    = 'd'
)

// At returns the kind of cell i.
func (k Kinds) At(i int) byte {
	if i < 0 || i >= len(k) {
		return Unknown
	}
	return k[i]
}

// Add appends a cell to a row whose kinds are known.
func (r *Row) Add(cell string, kind byte) {
	r.Cells, r.Kinds = append(r.Cells, cell), r.Kinds+Kinds(kind)
}

// Cell returns cell i, or "" if the row is shorter.
func (r Row) Cell(i int) string {
	if i >= 0 && i < len(r.Cells) {
		return r.Cells[i]
	}
	return ""
}

// width is the number of cells up to the last one with content.
func (r Row) width() int {
	n := len(r.Cells)
	for n > 0 && Clean(r.Cells[n-1]) == "" {
		n--
	}
	return n
}

// lead returns the first cell with content.
func (r Row) lead() string {
	return Clean(r.Cell(slices.IndexFunc(r.Cells, func(cell string) bool { return Clean(cell) != "" })))
}

func (r Row) count(matches func(cell string) bool) int {
	n := 0
	for _, cell := range r.Cells {
		if matches(cell) {
			n++
		}
	}
	return n
}

const (
	// oneColumn stands for the separator of a table that has none.
	oneColumn = '\n'
	// maxRowLines bounds the line breaks inside one row's quoted cells.
	maxRowLines = 200
)

// readRow reads one row of RFC 4180. Unlike encoding/csv it accepts stray quotes inside a cell,
// and a quote that is never closed spoils only its own line.
func readRow(lines *Lines, separator byte) (Row, error) {
	first, err := lines.Next()
	if err != nil || first.Err != nil {
		return Row{Line: first.Number, Err: first.Err}, err
	}
	s := splitter{separator: separator}
	s.feed(first.Text)
	var taken []Line
	for size := len(first.Text); s.quoted && len(taken) < maxRowLines && size <= lines.limit; {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return Row{}, err
		}
		taken, size = append(taken, line), size+len(line.Text)
		s.feed(line.Text)
		s.strayed = s.strayed || line.Err != nil
	}
	if s.quoted || s.strayed && len(taken) > 0 {
		lines.putBack(taken)
		cells := strings.Split(first.Text, string(separator))
		return Row{Line: first.Number, Cells: cells, Err: faultAt(first.Number, `a cell opens with " and is not closed`)}, nil
	}
	return Row{Line: first.Number, Cells: s.cells}, nil
}

// A splitter cuts lines into cells.
type splitter struct {
	separator byte
	cells     []string
	// quoted is true inside a quoted cell, whose text so far is in open.
	quoted bool
	open   strings.Builder
	// strayed is true once text has followed a closing quote.
	strayed bool
}

func (s *splitter) feed(text string) {
	if s.quoted {
		s.open.WriteByte('\n')
	}
	for more := true; more; {
		if !s.quoted {
			text = strings.TrimLeft(text, " ")
			text, s.quoted = strings.CutPrefix(text, `"`)
		}
		wasQuoted := s.quoted
		if text = s.readQuoted(text); s.quoted {
			return
		}
		var cell string
		cell, text, more = strings.Cut(text, string(s.separator))
		if wasQuoted {
			cell = s.closeCell(cell)
		}
		s.cells = append(s.cells, cell)
	}
}

// readQuoted takes text up to the closing quote, and returns the rest.
func (s *splitter) readQuoted(text string) string {
	for s.quoted {
		inside, rest, found := strings.Cut(text, `"`)
		s.open.WriteString(inside)
		if !found {
			return ""
		}
		if text, s.quoted = strings.CutPrefix(rest, `"`); s.quoted {
			s.open.WriteByte('"')
		}
	}
	return text
}

// closeCell ends a quoted cell. With a tail after its closing quote, the quotes were part of the text.
func (s *splitter) closeCell(tail string) string {
	cell := s.open.String()
	s.open.Reset()
	if strings.TrimSpace(tail) == "" {
		return cell
	}
	s.strayed = true
	return `"` + cell + `"` + tail
}
