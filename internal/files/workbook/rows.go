package workbook

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// The size of a sheet, which the format fixes.
const maxRows, maxColumns = 1 << 20, 1 << 14

// A scanner walks through the elements of a part. It keeps its first error, and then acts as at the end.
type scanner struct {
	decoder *xml.Decoder
	depth   int
	err     error
}

func (s *scanner) token() xml.Token {
	if s.err != nil {
		return nil
	}
	token, err := s.decoder.RawToken()
	switch token.(type) {
	case xml.StartElement:
		s.depth++
	case xml.EndElement:
		s.depth--
	}
	if errors.Is(err, io.EOF) && s.depth > 0 {
		err = io.ErrUnexpectedEOF
	} else if s.depth < 0 {
		err = errors.New("an element ends that never started")
	}
	if s.err = err; err != nil && !errors.Is(err, io.EOF) {
		s.err = damaged(err)
	}
	return token
}

// inside returns the next element that starts within the one at the given depth.
func (s *scanner) inside(depth int) (xml.StartElement, bool) {
	for s.err == nil && s.depth >= depth {
		if start, ok := s.token().(xml.StartElement); ok {
			return start, true
		}
	}
	return xml.StartElement{}, false
}

// text returns the characters up to the end of the element that has just started.
func (s *scanner) text() string {
	var text []byte
	for depth := s.depth; s.err == nil && s.depth >= depth; {
		if data, ok := s.token().(xml.CharData); ok {
			text = append(text, data...)
		}
	}
	return string(text)
}

// richText joins the runs of a text, without the phonetic guide that Japanese workbooks add.
func (s *scanner) richText() string {
	var text strings.Builder
	for depth := s.depth; ; {
		element, ok := s.inside(depth)
		switch {
		case !ok:
			return unescape(text.String())
		case element.Name.Local == "t":
			text.WriteString(s.text())
		case element.Name.Local == "rPh":
			s.text()
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *workbook) readTexts(part string) error {
	content, err := w.open(part, maxPartBytes)
	if err != nil {
		return err
	}
	defer content.Close()
	s := scanner{decoder: xml.NewDecoder(content)}
	w.texts = []string{}
	for element, ok := s.inside(0); ok; element, ok = s.inside(0) {
		if element.Name.Local == "si" {
			w.texts = append(w.texts, s.richText())
		}
	}
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// A rowReader turns a sheet into rows of text, as its user sees them.
type rowReader struct {
	scanner
	*workbook
	line int
	// merged holds the ranges that have not begun, by their first row, and open those that reach this row.
	merged, open []mergedRange
}

func (w *workbook) rows(part string, merged []mergedRange) (sheet.Rows, error) {
	content, err := w.open(part, maxSheetBytes) // closing it would only free a buffer
	if err != nil {
		return nil, err
	}
	r := &rowReader{scanner: scanner{decoder: xml.NewDecoder(content)}, workbook: w, merged: merged}
	return r.next, nil
}

func (r *rowReader) next() (sheet.Row, error) {
	for element, ok := r.inside(0); ok; element, ok = r.inside(0) {
		if element.Name.Local != "row" {
			continue
		}
		number, _ := strconv.Atoi(attribute(element, "r")) // a row without a number is the next
		r.line = max(r.line+1, number)
		if row := r.row(); len(row.Cells) > 0 || row.Err != nil {
			return row, r.err
		}
	}
	return sheet.Row{}, r.err
}

func (r *rowReader) row() sheet.Row {
	var cells cells
	for depth, column, size := r.depth, -1, 0; ; {
		element, ok := r.inside(depth)
		switch {
		case size > sheet.MaxRowBytes:
			return sheet.Row{Line: r.line, Err: &sheet.Error{Line: r.line, Message: fmt.Sprintf("the row is longer than the limit of %d bytes", sheet.MaxRowBytes)}}
		case !ok:
			r.fillMerged(&cells)
			return sheet.Row{Line: r.line, Cells: cells.texts, Kinds: sheet.Kinds(cells.kinds)}
		case element.Name.Local != "c":
			continue
		}
		named, _ := parseReference(attribute(element, "r"))
		if column++; named >= 0 {
			column = named
		}
		if column >= maxColumns {
			r.err = damaged(fmt.Errorf("row %d has more than %d columns", r.line, maxColumns))
			continue
		}
		text, kind := r.cell(element)
		cells.set(column, text, kind)
		size += len(text)
	}
}

type cells struct {
	texts []string
	kinds []byte
}

func (c *cells) set(column int, text string, kind byte) {
	if text == "" {
		return
	}
	for len(c.texts) <= column {
		c.texts, c.kinds = append(c.texts, ""), append(c.kinds, sheet.Text)
	}
	c.texts[column], c.kinds[column] = text, kind
}

// uncalculated stands for a formula that was saved without its value, as programs other than spreadsheets do.
const uncalculated = "#UNCALCULATED (open and save the file)"

func (r *rowReader) cell(element xml.StartElement) (string, byte) {
	value, isFormula := "", false
	for depth := r.depth; ; {
		child, ok := r.inside(depth)
		if !ok {
			break
		}
		switch child.Name.Local {
		case "v":
			value = r.text()
		case "is":
			value = r.richText()
		case "f":
			isFormula = true
		}
	}
	switch kind := attribute(element, "t"); {
	case value == "" && isFormula && kind != "str":
		return uncalculated, sheet.Text
	case value == "" || kind == "inlineStr" || kind == "e":
		return value, sheet.Text
	case kind == "str":
		return unescape(value), sheet.Text
	case kind == "b":
		return strconv.FormatBool(sheet.Among(value, "1 true")), sheet.Unknown
	case kind == "d":
		date, _, _ := strings.Cut(value, "T")
		return date, sheet.Date
	case kind == "s":
		return r.sharedText(value), sheet.Text
	}
	style, _ := strconv.Atoi(attribute(element, "s"))
	return r.show(strings.TrimSpace(value), style)
}

func (r *rowReader) sharedText(index string) string {
	i, err := strconv.Atoi(strings.TrimSpace(index))
	if err != nil || i < 0 || i >= len(r.texts) {
		r.err = cmp.Or(r.err, damaged(fmt.Errorf("row %d refers to a text that it does not have", r.line)))
		return ""
	}
	return r.texts[i]
}

// parseReference reads "B7" as column 1 and row 7. The column is −1 if there is none.
func parseReference(reference string) (column, row int) {
	letters := strings.TrimRight(reference, "0123456789")
	for _, letter := range strings.ToUpper(letters) {
		if letter >= 'A' && letter <= 'Z' {
			column = min(26*column+int(letter-'A')+1, maxColumns+1)
		}
	}
	row, _ = strconv.Atoi(reference[len(letters):])
	return column - 1, row
}

// A mergedRange is a cell that is merged with those below it. Its user sees its value in each of their rows.
type mergedRange struct {
	column, first, last int
	text                string
	kind                byte
}

// mergedCells finds the ranges in advance, since a sheet lists them after its rows. Looking for their
// tags among the bytes is many times faster than parsing the sheet.
func (w *workbook) mergedCells(part string) ([]mergedRange, error) {
	content, err := w.open(part, maxSheetBytes)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	var ranges []mergedRange
	for tags := bufio.NewReader(content); len(ranges) < maxRows; {
		tag, err := tags.ReadSlice('<')
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, damaged(err)
		}
		if name, rest, _ := bytes.Cut(tag, []byte(" ")); bytes.HasSuffix(name, []byte("mergeCell")) {
			_, reference, _ := strings.Cut(string(rest), "ref=")
			from, to, _ := strings.Cut(strings.Trim(reference, "\"'/>< \r\n"), ":")
			column, first := parseReference(from)
			if _, last := parseReference(to); last > first && column >= 0 && column < maxColumns {
				ranges = append(ranges, mergedRange{column: column, first: first, last: last})
			}
		}
	}
	slices.SortFunc(ranges, func(a, b mergedRange) int { return a.first - b.first })
	return ranges, nil
}

func (r *rowReader) fillMerged(row *cells) {
	r.open = slices.DeleteFunc(r.open, func(m mergedRange) bool { return m.last < r.line })
	if len(row.texts) > 0 {
		for _, m := range r.open {
			row.set(m.column, m.text, m.kind)
		}
	}
	for ; len(r.merged) > 0 && r.merged[0].first <= r.line; r.merged = r.merged[1:] {
		if m := r.merged[0]; m.first == r.line && m.column < len(row.texts) && len(r.open) < maxColumns {
			m.text, m.kind = row.texts[m.column], row.kinds[m.column]
			r.open = append(r.open, m)
		}
	}
}

// unescape reads _x000D_, the format's way to write a character that XML cannot hold.
func unescape(text string) string {
	var plain strings.Builder
	for {
		before, rest, found := strings.Cut(text, "_x")
		if !found {
			return plain.String() + text
		}
		plain.WriteString(before)
		if code, ok := escapedCode(rest); ok {
			plain.WriteRune(code)
			text = rest[len("000D_"):]
		} else {
			plain.WriteString("_x")
			text = rest
		}
	}
}

// escapedCode reads what follows "_x".
func escapedCode(rest string) (rune, bool) {
	if len(rest) < 5 || rest[4] != '_' {
		return 0, false
	}
	code, err := strconv.ParseUint(rest[:4], 16, 16)
	return rune(code), err == nil
}
