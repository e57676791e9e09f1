package sheet

import (
	"io"
	"slices"
	"strings"
)

const (
	// MaxRowBytes bounds one row of a table.
	MaxRowBytes = 1 << 20
	// headLines is how far down the header may be.
	headLines = 100
	// separators are tried in this order. The comma is last, since numbers and dates hold commas.
	separators = "\t;|,"
)

// A Table streams the rows of CSV, or of cells copied from a spreadsheet.
type Table struct {
	// Header has no cells if no row names a known column.
	Header Row
	// Separator stands between the cells.
	Separator byte

	lines *Lines
}

// Open finds the separator and the header: the row near the top with the most headings that
// known accepts. What stands above the header is skipped.
func Open(r io.Reader, known func(Heading) bool) (*Table, error) {
	t := &Table{lines: NewLines(r, MaxRowBytes)}
	head, err := t.lines.peek(headLines)
	if err != nil {
		return nil, err
	}
	candidates := string(oneColumn) + separators + " "
	if declared, ok := declaredSeparator(head); ok {
		candidates, head, t.lines.ahead = declared, head[1:], t.lines.ahead[1:]
	}
	t.findHeader(head, candidates, known)
	if t.Header.Cells == nil {
		t.Separator = guessSeparator(head, candidates)
		return t, nil
	}
	for t.lines.ahead[0].Number < t.Header.Line {
		t.lines.ahead = t.lines.ahead[1:]
	}
	_, err = readRow(t.lines, t.Separator)
	return t, err
}

// declaredSeparator reads Excel's "sep=;" line.
func declaredSeparator(head []Line) (string, bool) {
	if len(head) == 0 {
		return "", false
	}
	rest, ok := strings.CutPrefix(strings.ToLower(strings.Trim(head[0].Text, `" `)), "sep=")
	return rest, ok && len(rest) == 1
}

func (t *Table) findHeader(head []Line, candidates string, known func(Heading) bool) {
	best := 0
	for _, separator := range []byte(candidates) {
		for _, row := range aboveData(splitLines(head, separator)) {
			names := row.count(func(cell string) bool { return known(ParseHeading(cell)) })
			// A title is full of words, so spaces separate only where every word is a heading.
			if row.Err != nil || names == 0 || names <= row.count(isValue) || separator == ' ' && names < row.width() {
				continue
			}
			if names > best || names == best && separator != ' ' && len(row.Cells) > len(t.Header.Cells) {
				best, t.Header, t.Separator = names, row, separator
			}
		}
	}
}

// aboveData cuts rows off where two in a row hold nothing but values. One alone may be a dated title.
func aboveData(rows []Row) []Row {
	isData := func(row Row) bool { return row.width() > 0 && row.count(isValue) == row.width() }
	for i := 1; i < len(rows); i++ {
		if isData(rows[i-1]) && isData(rows[i]) {
			return rows[:i]
		}
	}
	return rows
}

// guessSeparator picks the separator that uncovers the most numbers and dates. Lines that are
// one number or date as they stand, such as "0,25" or "Jan 31, 2027", stay whole.
func guessSeparator(head []Line, candidates string) byte {
	best, bestScore := candidates[0], 0
	for _, separator := range []byte(candidates) {
		score := 0
		for _, row := range splitLines(head, separator) {
			values := row.count(isValue)
			// Cutting at commas or spaces can also shatter values, so there a row counts once.
			if separator == ',' || separator == ' ' {
				values = min(values, 1)
			}
			score += values
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

func splitLines(head []Line, separator byte) []Row {
	lines := NewLines(strings.NewReader(""), MaxRowBytes)
	lines.putBack(head)
	var rows []Row
	for {
		row, err := readRow(lines, separator)
		if err != nil {
			return rows
		}
		rows = append(rows, row)
	}
}

// Next returns the next row with content, or io.EOF.
func (t *Table) Next() (Row, error) {
	for {
		row, err := readRow(t.lines, t.Separator)
		if err != nil || row.Err != nil {
			return row, err
		}
		width, columns := row.width(), t.Header.width()
		if width == 0 || t.isComment(row) || isRule(row) || slices.Equal(row.Cells[:width], t.Header.Cells[:columns]) {
			continue
		}
		// A spreadsheet pads the header as far as any row reaches, so there an untitled cell is in its place.
		if columns > 0 && width > columns && len(row.Cells) != len(t.Header.Cells) {
			row.Err = faultAt(row.Line, "the row has %d cells but the header has %d; put quotes around a cell that holds %q",
				width, columns, string(t.Separator))
		}
		return row, nil
	}
}

// isComment spares full rows, whose first cell may be a label such as "# 12", and errors such as #N/A.
func (t *Table) isComment(row Row) bool {
	marked := strings.HasPrefix(row.Cells[0]+" ", "# ") || strings.HasPrefix(row.Cells[0], "```")
	return marked && (row.width() == 1 || len(row.Cells) < t.Header.width())
}

// isRule recognises the dashes under the header of a table in Markdown or from a database.
func isRule(row Row) bool {
	text := strings.Join(row.Cells, "")
	return strings.Contains(text, "---") && strings.Trim(text, "-+:| ") == ""
}

// isValue reports whether a cell is a number, a tenor or a date in any notation.
func isValue(cell string) bool {
	var n Notation
	if !strings.ContainsAny(Clean(cell), digits) {
		return false
	}
	_, numberErr := n.years(cell)
	_, dateErr := n.date(cell)
	return numberErr == nil || numberErr.SettledBy != "" || dateErr == nil || dateErr.SettledBy != ""
}
