package view

import (
	"fmt"

	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// Part is one idea of a view.
type Part struct {
	Screen *Screen
	Part   panel.Part
}

func (c *Part) shareLabel(worker int) string {
	return fmt.Sprintf("Worker %d: %.0f%%", worker+1, 100*c.Part.Shares[worker])
}

func (c *Part) shareWidth(worker int) string {
	return fmt.Sprintf("flex-grow:%.0f", 1+100*c.Part.Shares[worker])
}

// Facts is a row of labelled figures.
type Facts struct {
	Class string
	Facts []panel.Fact
}

// Grid is a table that scrolls if it has to.
type Grid struct{ Table *panel.Table }

// Swatch is a sample of a series.
type Swatch struct{ Paths []chart.Path }
