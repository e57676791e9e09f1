package view

import (
	"slices"

	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// Sheet is the form for the whole request.
type Sheet struct {
	Screen *Screen

	open map[string]bool
}

// Init runs before the first build.
func (c *Sheet) Init() { c.open = map[string]bool{} }

// sections opens any fold that hides an error.
func (c *Sheet) sections() []form.Section {
	sections := append(c.Screen.Form.Sections(c.Screen.View.Ignores),
		form.Section{Name: "notation", MoreTitle: form.NotationTitle, More: c.Screen.Form.NotationFields()})
	for _, s := range sections {
		if slices.ContainsFunc(s.More, func(field panel.Control) bool { return field.Error != "" }) {
			c.open[s.Name] = true
		}
	}
	return sections
}
