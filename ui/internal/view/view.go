// Package view holds the Vugu components. They render the page state and keep only what concerns
// the screen alone: what is folded open, hovered or how wide.
//
// Vugu matches DOM nodes by position. Whatever comes and goes therefore sits in a lasting
// wrapper, or last among its siblings, so that the inputs after it need not be made anew.
package view

//go:generate go tool vugugen -skip-go-mod -skip-main -s
//go:generate go fmt 0_components_gen.go

import (
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/ui/internal/panel"
	"github.com/asianmc/asianmc/ui/internal/state"
	"github.com/vugu/vugu"
)

// A Screen is what every component may need.
type Screen struct {
	*state.Page
	// widths holds the charts' widths by id; those in measured are up to date.
	widths   map[string]float64
	measured map[string]bool
	// drawn lists the charts of the frame being built, and layout those of the one before.
	drawn  []string
	layout string
}

// Resized makes the charts measure themselves again.
func (s *Screen) Resized() { clear(s.measured) }

func (s *Screen) width(id string) float64 {
	s.drawn = append(s.drawn, id)
	return s.widths[id]
}

// Measure looks up the widths that the last frame lacked, and reports whether any was wrong.
func (s *Screen) Measure() (stale bool) {
	if layout := strings.Join(s.drawn, " "); layout != s.layout {
		s.layout = layout
		s.Resized()
	}
	for _, id := range s.drawn {
		if !s.measured[id] {
			width := s.Host.Width(id)
			stale = stale || width != s.widths[id]
			s.widths[id], s.measured[id] = width, true
		}
	}
	s.drawn = nil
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
