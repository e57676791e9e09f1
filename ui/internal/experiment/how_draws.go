package experiment

import (
	"cmp"
	"fmt"
	"math"

	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/format"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

const (
	// fewestForBand replications come before the mean gets a band; fewer say little about their variance.
	fewestForBand = 30
	z95           = 1.96
)

func (h *how) drawPart() panel.Part {
	button := func(id, label string, count int) panel.Control {
		return panel.Control{Kind: panel.Button, ID: id, Label: label, Primary: count == 1, Set: func(string) { h.replicate(count) }}
	}
	part := panel.Part{
		Playable: true,
		Heading:  "Let chance pick the level",
		Text: "A replication draws one level at random, a fine one only rarely, and simulates just its dates. It takes the payoff's change " +
			"from the level below and divides it by the level's chance. On average, the changes add up to the price with all the dates.",
		Controls: []panel.Control{
			button("draw-one", "Draw one replication", 1), button("draw-hundred", "Draw 100", 100),
			{Kind: panel.Button, ID: "start-over", Label: "Start over", Set: func(string) { h.Restart() }},
		},
		Steps: h.steps(),
	}
	if len(h.draws) > 0 {
		part.Charts = []*chart.Chart{h.meanChart(), h.countChart()}
	}
	return part
}

// steps works the latest replication through.
func (h *how) steps() []panel.Fact {
	steps := []panel.Fact{
		{ID: "drawn-level", Label: "Random level", Detail: "fine ones are rare"},
		{Label: "Its payoff", Detail: "discounted"},
		{Label: "Coarser payoff", Detail: "on the same path"},
		{ID: "weighted-difference", Label: "Difference ÷ chance", Detail: "rare levels weigh more"},
		{ID: "replication", Label: "Replication", Detail: "plus the payoff of the mean"},
	}
	s := h.latest
	if s == nil {
		for i := range steps {
			steps[i].Value = format.Missing
		}
		return steps
	}
	// Two payoffs may nearly cancel, so they get the decimals that leave five digits of their difference.
	decimals := func(x float64) int { return min(max(4-int(math.Floor(math.Log10(math.Abs(x)))), 0), 14) }
	writePayoff := func(x float64) string { return format.Digits(x, 5) }
	if s.Difference != 0 {
		writePayoff = func(x float64) string { return format.Fixed(x, decimals(s.Difference)) }
	}
	// Levels beyond the top one keep the same dates as it does.
	payoff := func(level int) (value, detail string) {
		if level < 0 {
			return writePayoff(s.Anchor), "of the expected average"
		}
		l := s.Levels[min(level, len(s.Levels)-1)]
		return writePayoff(l.Payoff), fmt.Sprintf("level %d, %s", level, format.Plural(len(l.Kept), "date"))
	}
	weighted, chance := s.Difference/s.Probability, format.Digits(s.Probability, 5)
	writeTerm := func(x float64) string {
		return format.Fixed(x, max(decimals(cmp.Or(max(math.Abs(weighted), math.Abs(s.Anchor)), 1))-1, 0))
	}
	steps[0].Value, steps[0].Detail = format.Whole(s.Drawn), "chance "+chance
	steps[1].Value, steps[1].Detail = payoff(s.Drawn)
	steps[2].Value, steps[2].Detail = payoff(s.Drawn - 1)
	steps[3].Value, steps[3].Detail = format.Digits(weighted, 4), format.Digits(s.Difference, 5)+" ÷ "+chance
	steps[4].Value, steps[4].Detail = writeTerm(s.Value), "plus "+writeTerm(s.Anchor)+", the mean's payoff"
	return steps
}

func (h *how) meanChart() *chart.Chart {
	mean := chart.Series{Name: "Mean so far", Tone: chart.Accent, Style: chart.Line | chart.Band | chart.Tip}
	for i, d := range h.draws {
		point := chart.Point{X: float64(i + 1), Y: d.Mean, Low: d.Mean, High: d.Mean}
		if i+1 >= fewestForBand {
			point.Low, point.High = d.Mean-z95*d.StdError, d.Mean+z95*d.StdError
		}
		mean.Points = append(mean.Points, point)
	}
	return &chart.Chart{
		Name: "mean", Title: "Mean of " + format.Plural(len(h.draws), "replication") + ": " + format.Digits(h.draws[len(h.draws)-1].Mean, 3),
		Hint: "One replication is a wild guess; their mean settles on the price.", Height: 230,
		X: chart.Axis{Label: "Replications", Whole: true}, Y: chart.Axis{Label: "Price"},
		Series: []chart.Series{mean}, Rules: knownRule(h.known),
	}
}

func (h *how) countChart() *chart.Chart {
	drawn := chart.Series{Name: "Times drawn", Tone: chart.Accent, Style: chart.Stems | chart.Dots}
	reach := func(level int) {
		for len(drawn.Points) <= level {
			drawn.Points = append(drawn.Points, chart.Point{X: float64(len(drawn.Points))})
		}
	}
	reach(len(h.path.Levels) - 1)
	for _, d := range h.draws {
		reach(d.Level)
		drawn.Points[d.Level].Y++
	}
	return &chart.Chart{
		Name: "drawn", Title: "The levels drawn", Hint: "Most replications need only a date or two.", Height: 230,
		X: chart.Axis{Label: "Level", Whole: true}, Y: chart.Axis{Label: "Replications", Whole: true, FromZero: true},
		Series: []chart.Series{drawn},
	}
}
