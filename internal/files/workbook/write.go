package workbook

import (
	"archive/zip"
	"bufio"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// A Writer streams sheets into a workbook, one after another. It never writes a formula.
type Writer struct {
	archive *zip.Writer
	names   []string
	// out writes the current sheet, and keeps its first error.
	out *bufio.Writer
	// head holds the first rows, from which the columns get their widths.
	head []sheet.Row
	rows int
}

// NewWriter starts a workbook. Call [Writer.Sheet] before the first row, and [Writer.Close] after the last.
func NewWriter(w io.Writer) *Writer { return &Writer{archive: zip.NewWriter(w)} }

const (
	mainSpace     = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
	relationSpace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageSpace  = "http://schemas.openxmlformats.org/package/2006"
	mainType      = "application/vnd.openxmlformats-officedocument.spreadsheetml"

	headRows = 50
	// maxCellLength is the most characters that a spreadsheet takes in a cell.
	maxCellLength = 32767
)

// The styles, in the order of cellXfs.
const (
	plainStyle = iota
	headerStyle
	dateStyle
	percentStyle
	moneyStyle
	rightHeaderStyle
)

const styles = `<styleSheet xmlns="` + mainSpace + `">` +
	`<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd"/></numFmts>` +
	`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
	`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
	`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
	`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
	`<cellXfs count="6"><xf numFmtId="0" fontId="0" xfId="0"/><xf numFmtId="0" fontId="1" xfId="0" applyFont="1"/>` +
	`<xf numFmtId="164" fontId="0" xfId="0" applyNumberFormat="1"/><xf numFmtId="10" fontId="0" xfId="0" applyNumberFormat="1"/>` +
	`<xf numFmtId="4" fontId="0" xfId="0" applyNumberFormat="1"/>` +
	`<xf numFmtId="0" fontId="1" xfId="0" applyFont="1" applyAlignment="1"><alignment horizontal="right"/></xf></cellXfs>` +
	`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`

func (w *Writer) create(name string) (io.Writer, error) {
	// A fixed date keeps the bytes of two runs equal.
	return w.archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
}

// Sheet ends any earlier sheet and starts one, whose first row is its header.
func (w *Writer) Sheet(name string) error {
	if err := w.endSheet(); err != nil {
		return err
	}
	w.names = append(w.names, name)
	part, err := w.create(fmt.Sprintf("xl/worksheets/sheet%d.xml", len(w.names)))
	w.out, w.head, w.rows = bufio.NewWriter(part), []sheet.Row{}, 0
	return err
}

// Row adds a row. A cell of unknown kind becomes a number or a date only if that loses nothing of its text.
func (w *Writer) Row(row sheet.Row) error {
	switch {
	case len(row.Cells) > maxColumns || w.rows == maxRows:
		return fault("a sheet holds at most %d rows of %d columns; write CSV instead", maxRows, maxColumns)
	case w.head == nil:
		return w.writeRow(row)
	}
	if w.head = append(w.head, row); len(w.head) < headRows {
		return nil
	}
	return w.writeHead()
}

// Table writes a whole sheet.
func (w *Writer) Table(name string, rows []sheet.Row) error {
	err := w.Sheet(name)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = w.Row(rows[i])
	}
	return err
}

func (w *Writer) writeHead() error {
	fmt.Fprint(w.out, xml.Header+`<worksheet xmlns="`+mainSpace+`"><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`)
	if widths := columnWidths(w.head); len(widths) > 0 {
		fmt.Fprint(w.out, "<cols>")
		for i, width := range widths {
			fmt.Fprintf(w.out, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, i+1, width)
		}
		fmt.Fprint(w.out, "</cols>")
	}
	_, err := w.out.WriteString("<sheetData>")
	for i := 0; i < len(w.head) && err == nil; i++ {
		err = w.writeRow(w.head[i])
	}
	w.head = nil
	return err
}

func columnWidths(rows []sheet.Row) (widths []int) {
	const margin, widestNumber, widestText = 3, 13, 40
	for _, row := range rows {
		for i, cell := range row.Cells {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			width := min(utf8.RuneCountInString(cell), widestText)
			if row.Kinds.At(i) == sheet.Number {
				width = min(width, widestNumber)
			}
			widths[i] = max(widths[i], width+margin)
		}
	}
	return widths
}

func (w *Writer) writeRow(row sheet.Row) error {
	w.rows++
	fmt.Fprintf(w.out, `<row r="%d">`, w.rows)
	for i, cell := range row.Cells {
		if cell == "" {
			continue
		}
		x, style, isNumber := store(cell, row.Kinds.At(i))
		if w.rows == 1 {
			style, isNumber = w.headerStyle(i), false
		}
		fmt.Fprintf(w.out, `<c r="%s%d" s="%d"`, columnName(i), w.rows, style)
		if isNumber {
			fmt.Fprint(w.out, "><v>"+strconv.FormatFloat(x, 'g', -1, 64)+"</v></c>")
		} else {
			fmt.Fprint(w.out, ` t="inlineStr"><is><t xml:space="preserve">`+escape(cell)+"</t></is></c>")
		}
	}
	_, err := w.out.WriteString("</row>")
	return err
}

// headerStyle sets a title to the right over numbers and dates, as they are.
func (w *Writer) headerStyle(column int) int {
	for _, row := range w.head[1:] {
		if _, _, isNumber := store(row.Cell(column), row.Kinds.At(column)); isNumber {
			return rightHeaderStyle
		}
	}
	return headerStyle
}

// store returns the number that stands for a cell, unless the cell stays text.
func store(cell string, kind byte) (x float64, style int, ok bool) {
	if kind == sheet.Text {
		return 0, plainStyle, false
	}
	if date, err := time.Parse(time.DateOnly, cell); err == nil && date.Year() > 1900 {
		return float64((date.Unix() - epoch(false).Unix()) / 86400), dateStyle, true
	}
	digits, isPercent := strings.CutSuffix(cell, "%")
	x, err := strconv.ParseFloat(digits, 64)
	switch {
	case err != nil || math.IsInf(x, 0) || math.IsNaN(x) || kind != sheet.Number && !isPlainNumber(digits, isPercent):
		return 0, plainStyle, false
	case isPercent:
		return shift(x, -2), percentStyle, true
	case math.Abs(x) >= 1000 && x != math.Trunc(x):
		return x, moneyStyle, true
	}
	return x, plainStyle, true
}

// isPlainNumber is false for what may be a code, such as 007, 1e5 or twenty digits, and for 1.250, which
// may be more than a thousand.
func isPlainNumber(text string, isPercent bool) bool {
	const keptDigits = 15
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	mayBeGrouped := len(fraction) == 3 && len(whole) <= 3 && whole != "0" && !isPercent
	return strings.Trim(whole+fraction, "0123456789") == "" && len(whole+fraction) <= keptDigits && !mayBeGrouped &&
		whole != "" && (whole == "0" || whole[0] != '0') && !strings.ContainsAny(text, "eExX_")
}

func columnName(i int) string {
	if i < 26 {
		return string(rune('A' + i))
	}
	return columnName(i/26-1) + columnName(i%26)
}

// escape writes text for XML, and in the format's own way what XML cannot hold.
func escape(text string) string {
	var escaped strings.Builder
	length := 0
	for i, r := range text {
		_, looksEscaped := escapedCode(text[min(i+2, len(text)):])
		switch length += utf16.RuneLen(r); {
		case length >= maxCellLength && i+utf8.RuneLen(r) < len(text):
			return escaped.String() + "…"
		case r < ' ' && r != '\n' && r != '\t', r == 0xFFFE, r == 0xFFFF, looksEscaped && strings.HasPrefix(text[i:], "_x"):
			fmt.Fprintf(&escaped, "_x%04X_", r)
		case strings.ContainsRune(`<>&"`, r):
			fmt.Fprintf(&escaped, "&#%d;", r)
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

func (w *Writer) endSheet() error {
	if w.out == nil {
		return nil
	}
	if w.head != nil {
		_ = w.writeHead() // Flush has the error
	}
	fmt.Fprint(w.out, "</sheetData></worksheet>")
	return w.out.Flush()
}

// Close writes the parts that list the sheets.
func (w *Writer) Close() error {
	if err := w.endSheet(); err != nil {
		return err
	}
	relationship := func(id, kind, target string) string {
		return fmt.Sprintf(`<Relationship Id="%s" Type="%s/%s" Target="%s"/>`, id, relationSpace, kind, target)
	}
	override := func(part, kind string) string {
		return fmt.Sprintf(`<Override PartName="/xl/%s" ContentType="%s.%s+xml"/>`, part, mainType, kind)
	}
	sheets, related, types := "", relationship("styles", "styles", "styles.xml"), override("workbook.xml", "sheet.main")+override("styles.xml", "styles")
	for i, name := range w.names {
		id, part := fmt.Sprintf("rId%d", i+1), fmt.Sprintf("worksheets/sheet%d.xml", i+1)
		sheets += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="%s"/>`, escape(name), i+1, id)
		related, types = related+relationship(id, "worksheet", part), types+override(part, "worksheet")
	}
	const relationships = `<Relationships xmlns="` + packageSpace + `/relationships">`
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + packageSpace + `/content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` + types + `</Types>`},
		{"_rels/.rels", relationships + relationship("rId1", "officeDocument", "xl/workbook.xml") + `</Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSpace + `" xmlns:r="` + relationSpace + `">` +
			`<bookViews><workbookView/></bookViews><sheets>` + sheets + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", relationships + related + `</Relationships>`},
		{"xl/styles.xml", styles},
	} {
		content, err := w.create(part[0])
		if err == nil {
			_, err = io.WriteString(content, xml.Header+part[1])
		}
		if err != nil {
			return err
		}
	}
	return w.archive.Close()
}
