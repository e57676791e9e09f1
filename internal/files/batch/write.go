package batch

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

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
	d, ok := dialects[layout.Format]
	if !ok {
		return nil, fault("there is no format %s", sheet.Quote(string(layout.Format)))
	}
	if d.forExcel {
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return nil, err
		}
	}
	out := csv.NewWriter(w)
	out.Comma, out.UseCRLF = d.separator, d.forExcel
	write := func(cells []string) error {
		for i, cell := range cells {
			cells[i] = sheet.Defuse(cell)
		}
		return out.WriteAll([][]string{cells})
	}
	header, columns := slices.Clone(layout.Titles), layout.resultColumns()
	for _, name := range layout.resultNames() {
		header = append(header, freeName(name, layout.Titles))
	}
	return func(row Row) error {
		cells := row.cells(layout.Titles)
		for _, c := range columns {
			cells = append(cells, c.cell(row.Result, d.decimalMark))
		}
		return write(append(cells, row.Failure()))
	}, write(header)
}

// Failure returns the row's error with its line, or "" if it has none.
func (r Row) Failure() string {
	if r.Error == "" {
		return ""
	}
	return fmt.Sprintf("line %d: %s", r.Line, r.Error)
}

func (r Row) cells(titles []string) []string {
	cells := make([]string, len(titles))
	copy(cells, r.Cells)
	for _, member := range r.Members {
		if i := slices.Index(titles, member.Name); i >= 0 {
			cells[i] = memberText(member)
		}
	}
	return cells
}

func newJSONWriter(w io.Writer, layout Layout) Writer {
	names := distinct(layout.Titles)
	line, result, failure := freeName(lineName, names), freeName(resultName, names), freeName(errorName, names)
	return func(row Row) error {
		members := slices.Clone(row.Members)
		for i, cell := range row.Cells[:min(len(row.Cells), len(names))] {
			members = append(members, Member{names[i], jsonText(cell)})
		}
		outcome := Member{failure, jsonText(row.Failure())}
		if row.Result != nil {
			text, err := json.Marshal(row.Result)
			if err != nil {
				return err
			}
			outcome = Member{result, text}
		}
		members = append(members, Member{line, []byte(strconv.Itoa(row.Line))}, outcome)
		_, err := w.Write(append(jsonObject(members), '\n'))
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
