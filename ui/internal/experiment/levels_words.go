package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/format"
)

// fewestSamples measure a level's variance well enough to say something about it.
const fewestSamples = 200

func hasSteps(r pricing.Result) bool { return core.Scheme(r.Scheme).Discretised() }

// wellSampled returns the corrections whose variances are known. The first level holds the payoff itself.
func wellSampled(r pricing.Result) []pricing.Level {
	return slices.DeleteFunc(slices.Clone(r.Levels), func(l pricing.Level) bool {
		return l.Level == r.Levels[0].Level || l.Samples < fewestSamples || l.Variance == 0
	})
}

// peak returns the position of the largest variance.
func peak(levels []pricing.Level) (at int) {
	for i, l := range levels {
		if l.Variance > levels[at].Variance {
			at = i
		}
	}
	return at
}

// steady returns levels to which one slope can be fitted. The levels near that at which the dates
// run out follow none. Below them a level adds dates, and above them, under a scheme, only time
// steps; a scheme's own rate shows in the second stretch.
func steady(r pricing.Result) []pricing.Level {
	var addingDates, addingSteps []pricing.Level
	m := float64(r.Contract.SimulatedDates)
	for _, l := range wellSampled(r) {
		switch {
		case l.Level < 2:
		case 2*float64(l.Dates) <= m+2:
			addingDates = append(addingDates, l)
		case hasSteps(r) && math.Exp2(float64(l.Level)) >= 4*m:
			addingSteps = append(addingSteps, l)
		}
	}
	if len(addingSteps) >= 3 || len(addingSteps) > len(addingDates) {
		return addingSteps
	}
	return addingDates
}

// growth returns the least-squares factor by which a figure grows from one level to the next.
func growth(levels []pricing.Level, of func(pricing.Level) float64) float64 {
	var n, sx, sy, sxx, sxy float64
	for _, l := range levels {
		x, y := float64(l.Level), math.Log2(of(l))
		n, sx, sy, sxx, sxy = n+1, sx+x, sy+y, sxx+x*x, sxy+x*y
	}
	return math.Exp2((n*sxy - sx*sy) / (n*sxx - sx*sx))
}

func slopeHeadline(r pricing.Result, done bool) string {
	fit := steady(r)
	if len(fit) < 2 {
		return noSlopeHeadline(r, done)
	}
	rate := growth(fit, variance)
	change := "divides the variance by " + format.Digits(1/rate, 2)
	if rate > 1 {
		change = "multiplies the variance by " + format.Digits(rate, 2)
	}
	return fmt.Sprintf("Each level %s, and multiplies the cost by %s, on average over levels %d to %d.",
		change, format.Digits(growth(fit, sampleCost), 2), fit[0].Level, fit[len(fit)-1].Level)
}

// noSlopeHeadline advises a longer run only if more samples would give a slope.
func noSlopeHeadline(r pricing.Result, done bool) string {
	if !done {
		return ""
	}
	// Levels 2 and 3 have up to 8 dates, and must have at most half of them all.
	if !hasSteps(r) && r.Contract.SimulatedDates < 16 {
		return "With " + format.Plural(r.Contract.SimulatedDates, "date") + " there are too few levels to fit a slope. Try more fixings."
	}
	if slices.ContainsFunc(r.Levels, func(l pricing.Level) bool { return l.Level == 3 && l.Samples >= fewestSamples }) && !hasSteps(r) {
		return "Too few of these levels correct anything to fit a slope."
	}
	return "This run has too few well-sampled levels to fit a slope. Try a longer run."
}

func autoHeadline(r pricing.Result) string {
	switch n := len(r.Levels); n {
	case 0:
		return ""
	case 1:
		return "Auto needs just one level here, which simulates " + format.Plural(int(r.Levels[0].Dates), "point") + " of a path."
	default:
		total := 0.0
		for _, l := range r.Levels {
			total += l.Cost
		}
		busiest := slices.MaxFunc(r.Levels, func(a, b pricing.Level) int { return cmp.Compare(a.Cost, b.Cost) })
		return fmt.Sprintf("Auto uses levels %d to %d, and spends %.0f%% of their work on level %d.",
			r.Levels[0].Level, r.Levels[n-1].Level, 100*busiest.Cost/max(total, 1), busiest.Level)
	}
}

func varianceHint(r pricing.Result) string {
	known := wellSampled(r)
	falling := func(levels []pricing.Level) bool {
		return slices.IsSortedFunc(levels, func(a, b pricing.Level) int { return cmp.Compare(b.Variance, a.Variance) })
	}
	switch top := peak(known); {
	case len(known) < 2:
		return "What each level has left to correct."
	case falling(known):
		return "The finer the level, the less there is left to correct."
	case top > 0 && top < len(known)-1 && falling(known[top:]):
		return fmt.Sprintf("The corrections grow up to level %d, and shrink only on finer grids.", known[top].Level)
	}
	return "What each level has left to correct. Here it does not fall at every level."
}

func costHint(r pricing.Result) string {
	dates := format.Plural(r.Contract.SimulatedDates, "date")
	if hasSteps(r) {
		return "Each level halves the time step. It also keeps more of the " + dates + ", until it has them all."
	}
	return "Level l splits the weight into 2ˡ parts and keeps a date for each, until it has all " + dates + "."
}

// emptyLevelsNote explains the gaps in the charts, whose logarithmic axes cannot show 0.
func emptyLevelsNote(r pricing.Result) string {
	var empty []string
	for _, l := range r.Levels {
		if l.Variance == 0 && l.Samples >= fewestSamples {
			empty = append(empty, strconv.FormatInt(l.Level, 10))
		}
	}
	if len(empty) == 0 {
		return ""
	}
	return "No variance is drawn where no sample changed the payoff, as when a level adds no date: level " + strings.Join(empty, ", ") + "."
}
