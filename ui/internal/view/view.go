// Package view holds the Vugu components. They render the page state and keep only what concerns
// the screen alone: what is folded open, hovered or how wide.
//
// Vugu matches DOM nodes by position. Whatever comes and goes therefore sits in a lasting
// wrapper, or last among its siblings, so that the inputs after it need not be made anew.
package view

//go:generate go tool vugugen -skip-go-mod -skip-main -s
//go:generate go fmt 0_components_gen.go

import (
	"slices"
	"strconv"

	"github.com/asianmc/asianmc/ui/internal/panel"
	"github.com/asianmc/asianmc/ui/internal/state"
	"github.com/vugu/vugu"
)

// A Screen is what every component may need.
type Screen struct {
	*state.Page
	// KeepsForm spares a frame the building of the form, which is half of its work, when that cannot have changed.
	KeepsForm bool
	// widths holds the charts' widths by id.
	widths map[string]float64
	// drawn lists the charts of the frame being built, and shown those of the one before.
	drawn, shown []string
}

func (s *Screen) width(id string) float64 {
	s.drawn = append(s.drawn, id)
	return s.widths[id]
}

// Measure looks up the charts' widths if the last frame had other charts than the one before, and
// reports whether any was wrong.
func (s *Screen) Measure() (stale bool) {
	same := slices.Equal(s.drawn, s.shown)
	s.drawn, s.shown = nil, s.drawn
	return !same && s.Resized()
}

// Resized looks up the charts' widths, and reports whether any has changed.
func (s *Screen) Resized() (stale bool) {
	for _, id := range s.shown {
		width := s.Host.Width(id)
		stale, s.widths[id] = stale || width != s.widths[id], width
	}
	return stale
}

// data turns a panel's data into attributes.
type data panel.Data

func (d data) AttributeList() (attributes []vugu.VGAttribute) {
	for _, pair := range d {
		attributes = append(attributes, vugu.VGAttribute{Key: "data-" + pair[0], Val: pair[1]})
	}
	return attributes
}

// when returns an attribute's value, or nil to leave the attribute out.
func when(wanted bool, value string) any {
	if wanted {
		return value
	}
	return nil
}

func unlessEmpty(value string) any { return when(value != "", value) }

// says returns the value of an ARIA state, which has to be spelled out.
func says(state bool) string { return strconv.FormatBool(state) }
