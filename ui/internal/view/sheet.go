package view

import (
	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// Sheet is the form for the whole request.
type Sheet struct {
	Screen *Screen

	open map[string]bool
	// alerts holds the errors and warnings that each fold had in the last frame.
	alerts map[string]string
}

// Init runs before the first build.
func (c *Sheet) Init() { c.open, c.alerts = map[string]bool{}, map[string]string{} }

// sections opens a fold when an error or a warning appears in it.
func (c *Sheet) sections() []form.Section {
	if c.Screen.KeepsForm {
		return nil
	}
	save := panel.Control{Kind: panel.Button, ID: "save-request", Label: "Save this request as a file", Wide: true, Set: func(string) { c.Screen.SaveRequest() }}
	files := []panel.Control{c.Screen.Opener()}
	if c.Screen.CanShare() {
		files = append(files, save)
	}
	sections := append(c.Screen.Form.Sections(c.Screen.View.Ignores),
		form.Section{Name: "notation", MoreTitle: form.NotationTitle, More: c.Screen.Form.NotationFields()},
		form.Section{Name: "file", MoreTitle: "Open or save a request", More: files})
	for _, s := range sections {
		alert := ""
		for _, field := range s.More {
			alert += field.Error + field.Warning
		}
		if alert != "" && alert != c.alerts[s.Name] {
			c.open[s.Name] = true
		}
		c.alerts[s.Name] = alert
	}
	return sections
}
