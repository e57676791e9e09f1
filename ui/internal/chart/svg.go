package chart

import (
	"fmt"
	"html"
	"strings"
	"unicode/utf8"
)

const (
	// FileWidth is that of a chart which is saved by itself.
	FileWidth  = 720
	fileMargin = 20
	lineHeight = 22
)

// SVG returns the chart as a file that stands alone, with title and legend. colour looks up a
// tone, since the page's stylesheet does not travel with the file.
func (c *Chart) SVG(width float64, colour func(Tone) string) string {
	d := c.Draw(width)
	var body strings.Builder
	paths := func(paths []Path) {
		for _, p := range paths {
			fmt.Fprintf(&body, `<path d="%s" style="%s"/>`+"\n", p.Data, resolve(p.Style, colour))
		}
	}
	text := func(t Text) {
		fmt.Fprintf(&body, `<text transform="%s" style="%s">%s</text>`+"\n",
			t.Place, resolve(t.Style, colour), html.EscapeString(t.Text))
	}

	title := label(c.Title, 0, 12, "start", Ink)
	title.Style += ";font-size:16px;font-weight:600"
	text(title)
	x, y := 0.0, 1.2*lineHeight
	for _, key := range d.Legend {
		keyWidth := 46 + letterWidth*float64(utf8.RuneCountInString(key.Name))
		if x+keyWidth > width {
			x, y = 0, y+lineHeight
		}
		fmt.Fprintf(&body, `<g transform="translate(%.0f %.0f)">`, x, y)
		paths(key.Swatch)
		text(label(key.Name, 30, 10, "start", Ink))
		body.WriteString("</g>\n")
		x += keyWidth
	}

	y += lineHeight
	fmt.Fprintf(&body, `<g transform="translate(0 %.0f)">`, y)
	paths(d.Grid)
	// An inner svg clips without an id, so that several charts can stand in one document.
	fmt.Fprintf(&body, `<svg x="%.0f" width="%.0f" height="%.0f" viewBox="%.0[1]f 0 %.0[2]f %.0[3]f">`, d.x.from, d.Width-d.x.from, d.y.from)
	paths(d.Marks)
	body.WriteString("</svg>\n")
	for _, t := range d.Labels {
		text(t)
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" font-family="Inter, Helvetica, Arial, sans-serif">
<title>%s</title><rect width="100%%" height="100%%" style="fill:%s"/><g transform="translate(%[5]d %[5]d)">
%s</g></g></svg>
`, d.Width+2*fileMargin, d.Height+y+2*fileMargin, html.EscapeString(c.Title), colour("surface"), fileMargin, body.String())
}

// resolve replaces each var(--tone) in a style by its colour.
func resolve(style string, colour func(Tone) string) string {
	before, rest, found := strings.Cut(style, "var(--")
	if !found {
		return style
	}
	tone, rest, _ := strings.Cut(rest, ")")
	return before + colour(Tone(tone)) + resolve(rest, colour)
}
