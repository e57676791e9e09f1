package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A table is rows of cells, the heading first.
type table [][]string

func (t *table) add(cells ...string) { *t = append(*t, cells) }

func (t table) String() string {
	var text strings.Builder
	for i, row := range t {
		fmt.Fprintf(&text, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(&text, "|%s\n", strings.Repeat(" --- |", len(row)))
		}
	}
	return text.String()
}

// targetColumn heads a column that is printed, but left out of the document.
const targetColumn = "target"

func (t table) withoutTargets() (plain table) {
	column := slices.Index(t[0], targetColumn)
	if column < 0 {
		return t
	}
	for _, row := range t {
		plain.add(slices.Concat(row[:column], row[column+1:])...)
	}
	return plain
}

// figure gives three significant digits, or all that come before the point.
func figure(x float64) string {
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(math.Abs(x))))), 64)
}

func shortest(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func nanoseconds(x float64) string { return figure(x) + " ns" }

func times(ratio float64) string { return figure(ratio) + "×" }

// roughly gives a ratio to two significant digits.
func roughly(ratio float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(ratio, 'e', 1, 64), 64) // it reads what it wrote
	return shortest(rounded) + "×"
}

func milliseconds(seconds float64) string { return figure(1e3*seconds) + " ms" }

func atLeast(x, target float64) string { return shortest(target) + " or more: " + verdict(x >= target) }

func atMost(x, target float64) string { return shortest(target) + " or less: " + verdict(x <= target) }

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**not met**"
}

// splice replaces what stands between the two marks of a section.
func splice(document, name, text string) (string, error) {
	opening, closing := "<!-- bench:"+name+" -->\n", "<!-- /bench:"+name+" -->\n"
	before, rest, _ := strings.Cut(document, opening)
	_, after, found := strings.Cut(rest, closing)
	if !found {
		return "", fmt.Errorf("the document needs the lines %q and %q", opening, closing)
	}
	return before + opening + "\n" + text + "\n" + closing + after, nil
}

func updateDocument(path, name, text string) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	updated, err := splice(string(old), name, text)
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(updated), 0o644)
}
