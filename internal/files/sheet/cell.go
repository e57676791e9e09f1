package sheet

import (
	"slices"
	"strings"
	"unicode"
)

const digits = "0123456789"

// Clean trims a cell and undoes typography: full-width forms, dashes, curly apostrophes, special
// spaces and invisible marks.
func Clean(cell string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r >= '！' && r <= '～':
			return r - '！' + '!'
		case r == '−', r >= '‐' && r <= '—':
			return '-'
		case r == '’':
			return '\''
		case unicode.IsSpace(r):
			return ' '
		case r == 0, r >= '\u200B' && r <= '\u200F', r >= '\u202A' && r <= '\u202E':
			return -1
		}
		return r
	}, cell))
}

// IsBlank also takes the words with which R, databases and people leave a cell empty. NaN and a
// failed formula, such as #N/A, are not among them.
func IsBlank(cell string) bool {
	return slices.Contains([]string{"", "-", ".", "na", "n/a", "null"}, strings.ToLower(Clean(cell)))
}

// A Heading is what a column's title says.
type Heading struct {
	// Name is the title's letters and digits in lower case: "Jump Mean (%)" gives "jumpmean".
	Name string
	// Exponent is the power of ten of the column's unit: −2 for per cent, −4 for basis points.
	Exponent int
}

// ParseHeading drops the units that it can honour. Others stay in the name, so that
// "maturity (days)" is never taken for a maturity in years.
func ParseHeading(title string) Heading {
	title = strings.ReplaceAll(strings.ToLower(Clean(title)), "%", " pct ")
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	var h Heading
	for ; len(words) > 1; words = words[:len(words)-1] {
		switch last := words[len(words)-1]; {
		case last == "pct", last == "percent":
			h.Exponent = -2
		case last == "bp", last == "bps":
			h.Exponent = -4
		case !slices.Contains([]string{"in", "y", "yrs", "years", "pa", "usd", "eur", "gbp", "jpy", "chf", "cny"}, last):
			h.Name = strings.Join(words, "")
			return h
		}
	}
	h.Name = strings.Join(words, "")
	return h
}

// parseBool reads yes or no as spreadsheets and people write it.
func parseBool(cell string) (bool, *Error) {
	switch strings.ToLower(Clean(cell)) {
	case "true", "yes", "y", "1", "wahr", "vrai":
		return true, nil
	case "false", "no", "n", "0", "falsch", "faux":
		return false, nil
	}
	return false, fault("%s is not true or false", Quote(cell))
}
