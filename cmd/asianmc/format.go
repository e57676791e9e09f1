package main

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// toError writes x down to the second digit of its standard error, or to twelve digits if it has none.
func toError(x, stdError float64) string {
	if stdError <= 0 {
		return strconv.FormatFloat(x, 'g', 12, 64)
	}
	last := int(math.Floor(math.Log10(stdError))) - 1
	digits := 2
	if x != 0 {
		digits = min(max(int(math.Floor(math.Log10(math.Abs(x))))-last+1, 1), 15)
	}
	if last < -15 {
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	text := strconv.FormatFloat(x, 'f', max(-last, 0), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// rough writes three significant digits, or a whole number with its thousands marked.
func rough(x float64) string {
	if x >= 999.5 && x < 1e15 {
		return grouped(x)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

func grouped[Number int | int64 | float64](n Number) string {
	text := strconv.FormatFloat(float64(n), 'f', 0, 64)
	for i := len(text) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	return text
}

func plain(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

func duration(seconds float64) string {
	switch {
	case seconds < 0.9995:
		return rough(seconds*1000) + " ms"
	case seconds < 120:
		return rough(seconds) + " s"
	}
	return (time.Duration(seconds) * time.Second).String()
}

// columns lays rows out as a table. Each letter of align, l or r, sets one column.
func columns(align string, rows [][]string) string {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell))
			if align[i] == 'r' {
				cell, padding = padding+cell, ""
			}
			line += cell + padding + "   "
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}
