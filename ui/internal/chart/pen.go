package chart

import (
	"math"
	"strconv"
)

// A Path is an SVG path with its inline style.
type Path struct{ Data, Style string }

// A Text is a label. Place is its SVG transform.
type Text struct{ Text, Place, Style string }

const (
	// pathBytes starts a new path well before Vugu's limit of 16 KB an attribute.
	pathBytes = 4000
	// linePoints keeps one unbroken outline within that limit too.
	linePoints = 700
)

// A pen collects the outlines that share one style.
type pen struct {
	style string
	data  []byte
	paths []Path
}

func (t Tone) colour() string { return "var(--" + string(t) + ")" }

func stroke(tone Tone, more string) *pen {
	return &pen{style: "fill:none;stroke-linejoin:round;stroke:" + tone.colour() + ";" + more}
}

func fill(tone Tone, more string) *pen { return &pen{style: "fill:" + tone.colour() + ";" + more} }

func (p *pen) move(x, y float64) {
	if len(p.data) > pathBytes {
		p.done()
	}
	p.command('M', x, y)
}

func (p *pen) line(x, y float64) { p.command('L', x, y) }

// trace starts an outline at point 0 and continues it at any other.
func (p *pen) trace(i int, x, y float64) {
	if i == 0 {
		p.move(x, y)
	} else {
		p.line(x, y)
	}
}

func (p *pen) segment(x0, y0, x1, y1 float64) {
	p.move(x0, y0)
	p.line(x1, y1)
}

func (p *pen) command(letter byte, x, y float64) {
	p.data = appendTenths(append(appendTenths(append(p.data, letter), x), ' '), y)
}

// appendTenths is several times faster than AppendFloat, which counts at ten frames a second.
func appendTenths(b []byte, x float64) []byte {
	tenths := int64(math.Round(x * 10))
	if tenths < 0 {
		b, tenths = append(b, '-'), -tenths
	}
	return append(strconv.AppendInt(b, tenths/10, 10), '.', byte('0'+tenths%10))
}

func coordinate(x float64) string { return string(appendTenths(nil, x)) }

// corners holds each polygon's vertices, scaled to about the area of the unit circle.
var corners = map[Shape][][2]float64{
	Square:   {{-.9, -.9}, {.9, -.9}, {.9, .9}, {-.9, .9}},
	Diamond:  {{0, -1.3}, {1.3, 0}, {0, 1.3}, {-1.3, 0}},
	Triangle: {{0, -1.3}, {1.25, .9}, {-1.25, .9}},
	Wedge:    {{0, 1.3}, {1.25, -.9}, {-1.25, -.9}},
}

func (p *pen) marker(shape Shape, x, y, radius float64) {
	for i, corner := range corners[shape] {
		p.trace(i, x+corner[0]*radius, y+corner[1]*radius)
	}
	if shape == Circle {
		p.move(x-radius, y)
		arc, across := "a"+coordinate(radius)+" "+coordinate(radius)+" 0 1 0 ", coordinate(2*radius)
		p.data = append(p.data, arc+across+" 0"+arc+"-"+across+" 0"...)
	}
	p.data = append(p.data, 'z')
}

// done returns all the paths drawn so far.
func (p *pen) done() []Path {
	if len(p.data) > 0 {
		p.paths, p.data = append(p.paths, Path{string(p.data), p.style}), p.data[:0]
	}
	return p.paths
}

func label(text string, x, y float64, anchor string, tone Tone) Text {
	return Text{
		Text:  text,
		Place: "translate(" + coordinate(x) + " " + coordinate(y) + ")",
		Style: "font-size:12px;text-anchor:" + anchor + ";fill:" + tone.colour(),
	}
}
