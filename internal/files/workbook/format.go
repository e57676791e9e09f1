package workbook

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// A format is what a cell's number format makes of its number.
type format int

const (
	plain format = iota
	// percent shows 0.35 as 35%, and percentSign shows 35 so.
	percent
	percentSign
	basisPoints
	day
	// month shows a date without its day, and clock only its time.
	month
	clock
)

func (w *workbook) readFormats(part string) error {
	var styles struct {
		Codes []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			ID int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	err := w.decode(part, &styles)
	own := map[int]format{}
	for _, code := range styles.Codes {
		own[code.ID] = formatOf(code.Code)
	}
	w.formats = make([]format, len(styles.Cells))
	for i, cell := range styles.Cells {
		var isOwn bool
		if w.formats[i], isOwn = own[cell.ID]; !isOwn {
			w.formats[i] = builtIn(cell.ID)
		}
	}
	return err
}

// builtIn knows the formats that a workbook need not spell out. Those from 27 on are East Asian.
func builtIn(id int) format {
	switch {
	case id == 9, id == 10:
		return percent
	case id == 17:
		return month
	case id >= 18 && id <= 21, id >= 45 && id <= 47, id == 32, id == 33:
		return clock
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return day
	}
	return plain
}

// formatOf reads a code such as `[$-409]d\-mmm\-yy;@` or `0.00%`.
func formatOf(code string) format {
	symbols, literal := splitCode(strings.ToLower(code))
	symbols = strings.NewReplacer("general", "0", "standard", "0", "boolean", "").Replace(symbols)
	switch has := func(letters string) bool { return strings.ContainsAny(symbols, letters) }; {
	case has("%"):
		return percent
	case has("d"):
		return day
	case has("hs"):
		return clock
	case has("ym") && !has("0#"):
		return month
	case strings.TrimSpace(literal) == "%":
		return percentSign
	case sheet.Among(strings.TrimSpace(literal), "bp bps"):
		return basisPoints
	}
	return plain
}

// splitCode parts the format of a positive number into its symbols and the text that it shows as it is.
func splitCode(code string) (symbols, literal string) {
	for code != "" && code[0] != ';' {
		first, rest := code[:1], code[1:]
		switch {
		case first == `"`:
			first, rest, _ = strings.Cut(rest, `"`)
			literal += first
		case first == "[": // a colour, a condition or a locale
			_, rest, _ = strings.Cut(rest, "]")
		case first == `\` && rest != "":
			literal, rest = literal+rest[:1], rest[1:]
		case (first == "_" || first == "*") && rest != "": // padding
			rest = rest[1:]
		default:
			symbols += first
		}
		code = rest
	}
	return symbols, literal
}

// show writes a stored number as what its format says that it is, with all its digits.
func (w *workbook) show(stored string, style int) (string, byte) {
	x, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return stored, sheet.Text
	}
	f := plain
	if style >= 0 && style < len(w.formats) {
		f = w.formats[style]
	}
	const lastDay = 2_958_465 // 31 December 9999
	switch {
	case f == percent:
		return decimal(shift(x, 2)) + "%", sheet.Number
	case f == percentSign:
		return decimal(x) + "%", sheet.Number
	case f == basisPoints:
		return decimal(x) + "bp", sheet.Number
	case f == plain || x < 0 || x > lastDay:
		return decimal(x), sheet.Number
	}
	moment := epoch(w.since1904).AddDate(0, 0, int(x)).Add(time.Duration(math.Round((x-math.Floor(x))*86400)) * time.Second)
	switch {
	case f == clock && x < 1:
		return moment.Format(time.TimeOnly), sheet.Text
	case f == month && moment.Day() == 1: // typed as a month, so the day is not the user's
		return moment.Format("Jan 2006"), sheet.Text
	case x != math.Floor(x):
		return moment.Format(time.DateTime), sheet.Date
	}
	return moment.Format(time.DateOnly), sheet.Date
}

// epoch is day 0. It is right from March 1900, since the format has a 29 February 1900.
func epoch(since1904 bool) time.Time {
	if since1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}

// shift moves the decimal point in the digits, since 0.07 × 100 is 7.000000000000001.
func shift(x float64, places int) float64 {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	exponent, _ := strconv.Atoi(power)
	shifted, _ := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(exponent+places), 64)
	return shifted
}

func decimal(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-9 || size >= 1e21) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
