package sheet

import "strings"

// Defuse puts an apostrophe before text that a spreadsheet would run as a formula, so that it
// stays text. Numbers such as -0.5 are left as they are.
func Defuse(cell string) string {
	text := Clean(cell)
	if text == "" || text == "-" || !strings.ContainsAny(text[:1], "=+-@") {
		return cell
	}
	if _, isNumber := scanNumber(text); isNumber {
		return cell
	}
	return "'" + cell
}
