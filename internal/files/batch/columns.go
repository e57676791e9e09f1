package batch

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// Own stands in place of a key to leave a column unread.
const Own = "none"

// A column is a title and what it was taken for.
type column struct {
	title string
	sheet.Heading
	// key has no path if the column is the user's own.
	key pricing.Key
	// chosen is true if the user said what the column is.
	chosen bool
}

func (c *column) isOwn() bool { return c.key.Path == "" }

// alsoRisk reports whether the title, besides a model's parameter, may be a figure of the user's,
// such as yesterday's delta. It is read only in the rows whose model has the parameter.
func (c *column) alsoRisk() bool {
	return !c.chosen && !c.isOwn() && slices.Contains([]string{"delta", "gamma", "theta", "rho", "alpha", "beta"}, c.Name)
}

// columns holds the columns that a book has shown so far.
type columns struct {
	// choices holds the user's, by the name of the heading.
	choices map[string]pricing.Key
	all     []*column
	// models are those that some row names.
	models []string
}

func newColumns(choices map[string]string) (*columns, error) {
	cs := &columns{choices: map[string]pricing.Key{}}
	for title, name := range choices {
		key, ok := lookup(sheet.ParseHeading(name).Name)
		if !ok && name != Own {
			return nil, fault("--column: %s is no key; give the name of a flag, such as sigma, or %s", sheet.Quote(name), Own)
		}
		cs.choices[sheet.ParseHeading(title).Name] = key
	}
	return cs, nil
}

func lookup(name string) (pricing.Key, bool) {
	if name == "schedule" {
		name = "dates"
	}
	return overlay.Lookup(name)
}

// keyFor returns a key without a path for a column of the user's own.
func (cs *columns) keyFor(heading sheet.Heading) (key pricing.Key, chosen bool) {
	// In a book these two are rather the trade's; the stop rules go by stop.cost and stop.seconds.
	if key, chosen = cs.choices[heading.Name]; !chosen && heading.Name != "cost" && heading.Name != "seconds" {
		key, _ = lookup(heading.Name)
	}
	return key, chosen
}

func (cs *columns) add(title string) (*column, error) {
	if len(cs.all) == maxColumns {
		return nil, fault("the book has more columns than the limit of %d", maxColumns)
	}
	c := &column{title: title, Heading: sheet.ParseHeading(title)}
	c.key, c.chosen = cs.keyFor(c.Heading)
	cs.all = append(cs.all, c)
	return c, nil
}

// checkRepeats leaves each key one column. One that the user chose displaces the others.
func (cs *columns) checkRepeats() error {
	byPath := map[string]*column{}
	for _, c := range cs.all {
		first := byPath[c.key.Path]
		switch {
		case c.isOwn():
		case first == nil:
			byPath[c.key.Path] = c
		case first.chosen && !c.chosen:
			c.key = pricing.Key{}
		case c.chosen && !first.chosen:
			byPath[c.key.Path], first.key = c, pricing.Key{}
		default:
			return fault("columns %s and %s both give %s; rename one, or leave it unread with --column TITLE=%s",
				sheet.Quote(first.title), sheet.Quote(c.title), c.key.Path, Own)
		}
	}
	return nil
}

func (cs *columns) checkChoices() error {
	for _, name := range slices.Sorted(maps.Keys(cs.choices)) {
		if !slices.ContainsFunc(cs.all, func(c *column) bool { return c.Name == name }) {
			return fault("--column: the book has no column %s; it has %s", sheet.Quote(name), titlesOf(cs.all))
		}
	}
	return nil
}

func (cs *columns) seeModel(c cell, notation *sheet.Notation) {
	if c.key.Path != overlay.ModelName {
		return
	}
	value, _ := notation.Value(c.key, c.text, 0) // a choice cannot fail
	if model := (overlay.Layer{value}).Model(); slices.Contains(c.key.Choices, model) && !slices.Contains(cs.models, model) {
		cs.models = append(cs.models, model)
	}
}

// notes names the columns that are not read, since one may be a misspelt key.
func (cs *columns) notes(defaults overlay.Layer) []string {
	models := append([]string{defaults.Model(overlay.BlackScholes)}, cs.models...)
	var own []*column
	var notes []string
	for _, c := range cs.all {
		inUse := func(model string) bool { return slices.Contains(c.key.Models, model) }
		switch {
		case c.chosen || c.Name == "" || isContainer(c.title) && c.isOwn():
		case c.isOwn() || c.alsoRisk() && !slices.ContainsFunc(models, inUse):
			own = append(own, c)
		case defaults.Get(c.key.Path) != nil:
			notes = append(notes, fmt.Sprintf("--%s applies only where column %s is empty; --column %q applies it to every row",
				overlay.Name(c.key), sheet.Quote(c.title), c.title+"="+Own))
		}
	}
	if len(own) > 0 {
		notes = append(notes, "kept but not read: "+titlesOf(own))
	}
	unused := cs.unusedNames()
	for _, c := range own {
		if hint := c.hint(unused); hint != "" {
			notes = append(notes, hint)
		}
	}
	return notes
}

// guesses holds titles that are too vague to read unasked. Those with no guess only look like a key.
var guesses = map[string]string{
	"dividend": "yield", "div": "yield", "tenor": "maturity", "steps": "fixings", "n": "fixings",
	"startdate": "from", "enddate": "to", "settlementdate": "payment-date", "date": "",
}

// hint says which of the unused names an unread column may stand for.
func (c *column) hint(unused []string) string {
	meant, guessed := guesses[c.Name]
	if !guessed {
		meant = overlay.Misspelt(c.Name, unused)
	}
	switch {
	case strings.Contains(c.Name, "days") && slices.Contains(unused, "maturity") && slices.Contains(unused, "maturity-date"):
		return fmt.Sprintf("if column %s is the maturity, name it so and write its cells like 90D", sheet.Quote(c.title))
	case !slices.Contains(unused, meant) || c.Name == meant:
		return ""
	}
	return fmt.Sprintf("if column %s means %s, rename it or add --column %q", sheet.Quote(c.title), meant, c.title+"="+meant)
}

// unusedNames returns the short names of the keys that have no column.
func (cs *columns) unusedNames() []string {
	var names []string
	for _, key := range overlay.Keys() {
		if !slices.ContainsFunc(cs.all, func(c *column) bool { return c.key.Path == key.Path }) {
			names = append(names, overlay.Name(key))
		}
	}
	return names
}

func titlesOf(columns []*column) string {
	const most = 20
	var titles []string
	for _, c := range columns[:min(len(columns), most)] {
		titles = append(titles, sheet.Quote(c.title))
	}
	if len(columns) > most {
		titles = append(titles, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return strings.Join(titles, ", ")
}
