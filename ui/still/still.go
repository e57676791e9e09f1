// Package still runs one of the page's views to its end without a browser, for a picture of it.
package still

import (
	"errors"
	"fmt"
	"html"
	"strings"

	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/hosttest"
	"github.com/asianmc/asianmc/ui/internal/state"
)

// narrowWidth lets two charts stand side by side on paper.
const narrowWidth = 320

// Take returns, as HTML, the headline and the charts of the view that a link's fragment describes. Its
// colours are the theme's variables. No real clock runs, so any time in it means nothing.
func Take(fragment string) (string, error) {
	host := hosttest.New(fragment)
	page := state.New(host)
	page.Open()
	if host.Settle(); page.Status() != state.Done || page.Notice != "" {
		return "", errors.New("the view did not run: " + page.Notice + page.Refusal)
	}
	shown := page.Panel()
	var picture strings.Builder
	picture.WriteString("<p>" + html.EscapeString(shown.Headline) + "</p>")
	for _, part := range shown.Parts {
		if part.Playable {
			continue // its charts are empty until a reader fills them
		}
		for _, c := range part.Charts {
			class, width := "narrow", float64(narrowWidth)
			if c.Wide || len(part.Charts) == 1 {
				class, width = "wide", chart.FileWidth
			}
			fmt.Fprintf(&picture, `<div class="%s">%s</div>`, class, c.SVG(width, func(tone chart.Tone) string { return "var(--" + string(tone) + ")" }))
		}
	}
	return picture.String(), nil
}
