package batch

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// A Format is a way to write a priced book.
type Format string

// The formats that a file's extension stands for. [Formats] lists all.
const (
	CSV       Format = "csv"
	TSV       Format = "tsv"
	JSONLines Format = "jsonl"
)

type dialect struct {
	separator   rune
	decimalMark string
	// Excel reads UTF-8 only after a byte-order mark.
	forExcel bool
}

var dialects = map[Format]dialect{
	CSV: {',', ".", false}, TSV: {'\t', ".", false}, "excel": {',', ".", true}, "excel-semicolon": {';', ",", true},
}

// Formats returns the names of the formats.
func Formats() []string {
	names := []string{string(JSONLines)}
	for format := range dialects {
		names = append(names, string(format))
	}
	slices.Sort(names)
	return names
}

// A Writer writes one priced row.
type Writer func(Row) error

// NewWriter starts a priced book in the layout's format.
func NewWriter(w io.Writer, layout Layout) (Writer, error) {
	if layout.Format == JSONLines {
		return newJSONWriter(w, layout), nil
	}
	put, err := newTextTable(w, layout.Format)
	if err != nil {
		return nil, err
	}
	return NewTableWriter(put, layout)
}

// NewTableWriter starts a priced book as a table, whose header and rows it passes to put.
func NewTableWriter(put func(sheet.Row) error, layout Layout) (Writer, error) {
	var header sheet.Row
	for _, title := range layout.Titles {
		header.Add(title, sheet.Text)
	}
	for _, name := range layout.resultNames() {
		header.Add(freeName(name, layout.Titles), sheet.Text)
	}
	columns, decimalMark := layout.resultColumns(), cmp.Or(dialects[layout.Format].decimalMark, ".")
	return func(row Row) error {
		cells := row.table(layout.Titles)
		for _, c := range columns {
			cells.Add(c.cell(row, decimalMark))
		}
		cells.Add(row.Failure(), sheet.Text)
		return put(cells)
	}, put(header)
}

// newTextTable returns a function that writes a row of CSV in a format's dialect.
func newTextTable(w io.Writer, format Format) (func(sheet.Row) error, error) {
	d, ok := dialects[format]
	if !ok {
		return nil, fault("there is no format %s", sheet.Quote(string(format)))
	}
	if d.forExcel {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return nil, err
		}
	}
	out := csv.NewWriter(w)
	out.Comma, out.UseCRLF = d.separator, d.forExcel
	return func(row sheet.Row) error {
		cells := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			if cells[i] = sheet.Defuse(cell); row.Kinds.At(i) == sheet.Number {
				cells[i] = strings.Replace(cell, ".", d.decimalMark, 1)
			}
		}
		return out.WriteAll([][]string{cells})
	}, nil
}

// WriteTable writes a header and its rows, such as those of [Totals], in a format.
func WriteTable(w io.Writer, format Format, table []sheet.Row) error {
	if format == JSONLines {
		return writeJSONTable(w, table)
	}
	put, err := newTextTable(w, format)
	for i := 0; i < len(table) && err == nil; i++ {
		err = put(table[i])
	}
	return err
}

func writeJSONTable(w io.Writer, table []sheet.Row) error {
	for _, row := range table[1:] {
		members := make([]Member, len(row.Cells))
		for i, cell := range row.Cells {
			members[i] = Member{table[0].Cell(i), jsonCell(cell, row.Kinds.At(i))}
		}
		if _, err := w.Write(append(jsonObject(members), '\n')); err != nil {
			return err
		}
	}
	return nil
}

// jsonCell writes a stored number as a number, unless it is a percentage.
func jsonCell(cell string, kind byte) json.RawMessage {
	if kind == sheet.Number && json.Valid([]byte(cell)) {
		return json.RawMessage(cell)
	}
	return jsonText(cell)
}

// Failure returns the row's error with its line, or "" if it has none.
func (r Row) Failure() string {
	if r.Error == "" {
		return ""
	}
	return fmt.Sprintf("line %d: %s", r.Line, r.Error)
}

// table returns the row's own cells, one for each title.
func (r Row) table(titles []string) sheet.Row {
	cells, kinds := make([]string, len(titles)), bytes.Repeat([]byte{sheet.Unknown}, len(titles))
	copy(cells, r.Cells)
	copy(kinds, r.Kinds)
	for _, member := range r.Members {
		if i := slices.Index(titles, member.Name); i >= 0 {
			cells[i] = memberText(member)
		}
	}
	return sheet.Row{Cells: cells, Kinds: sheet.Kinds(kinds)}
}

func newJSONWriter(w io.Writer, layout Layout) Writer {
	names, positions := distinct(layout.Titles), layout.positionColumns()
	line, result, failure := freeName(lineName, names), freeName(resultName, names), freeName(errorName, names)
	return func(row Row) error {
		members := slices.Clone(row.Members)
		for i, cell := range row.Cells[:min(len(row.Cells), len(names))] {
			members = append(members, Member{names[i], jsonCell(cell, row.Kinds.At(i))})
		}
		members = append(members, Member{line, []byte(strconv.Itoa(row.Line))})
		for _, c := range positions {
			if number, kind := c.cell(row, "."); kind == sheet.Number {
				members = append(members, Member{freeName(c.name, names), []byte(number)})
			}
		}
		outcome := Member{failure, jsonText(row.Failure())}
		if row.Result != nil {
			text, err := json.Marshal(row.Result)
			if err != nil {
				return err
			}
			outcome = Member{result, text}
		}
		_, err := w.Write(append(jsonObject(append(members, outcome)), '\n'))
		return err
	}
}

// distinct gives an empty or repeated title its column's number.
func distinct(titles []string) []string {
	names, seen := slices.Clone(titles), map[string]bool{"": true}
	for i := range names {
		for seen[names[i]] {
			names[i] += "#" + strconv.Itoa(i+1)
		}
		seen[names[i]] = true
	}
	return names
}
