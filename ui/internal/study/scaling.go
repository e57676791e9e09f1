package study

import (
	"fmt"
	"slices"

	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/format"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

const (
	scalingCost = 1e7
	fewestDates = 10
	mostDates   = 10_000_000
	// Past densestPlain, plain Monte Carlo affords too few paths to measure its variance; past
	// densestMLMC, so does MLMC, whose every replication costs 30m.
	densestPlain = 1000
	densestMLMC  = 10_000
)

// scaling prices one contract with ever more fixings.
type scaling struct {
	runs []*run
	note string
}

func startScaling(b Bench, request pricing.Request) (Study, error) {
	plan, err := pricing.NewPlan(request)
	if err != nil {
		return nil, err
	}
	s := &scaling{note: "Each point is a run of " + format.Count(scalingCost) + " simulated prices. " +
		"Plain Monte Carlo is extrapolated past m = 1,000, in proportion to m."}
	if option := request.Option; option.Fixings == 0 || option.Past != nil || option.IncludeSpot {
		s.note += " The contract's own fixings, past ones too, are replaced by m even ones."
	}
	for m := fewestDates; m <= mostDates; m *= 10 {
		for _, method := range []string{plain, rmlmc, mlmc, auto} {
			if !slices.Contains(plan.Methods(), method) || method == plain && m > densestPlain || method == mlmc && m > densestMLMC {
				continue
			}
			point := evenly(request, plan.Terms(), m)
			point.Method, point.Stop = method, pricing.Stop{Cost: scalingCost}
			r, err := b.queue(fmt.Sprintf("%s, m = %d", form.Name(method), m), point)
			if err != nil {
				return nil, fmt.Errorf("this view cannot spread the contract's fixings evenly: %s", err.Error())
			}
			s.runs = append(s.runs, r)
		}
	}
	return s, nil
}

// measured returns a method's Cost × Std² by m.
func (s *scaling) measured(method string) chart.Series {
	series := seriesOf(method, chart.Line|chart.Dots)
	for _, r := range s.runs {
		// A run's first chunks would make the point jump about.
		if r.request.Method == method && r.job.Progress() > 0.2 && r.result().WorkNormalizedVariance > 0 {
			series.Points = append(series.Points, chart.Point{X: float64(r.request.Option.Fixings), Y: r.result().WorkNormalizedVariance})
		}
	}
	return series
}

// extrapolate carries plain Monte Carlo on from its densest measured point.
func extrapolate(measured chart.Series) chart.Series {
	series := seriesOf(plain, chart.Dashed|chart.Dots)
	series.Name, series.Hollow = "Plain (extrapolated)", true
	if n := len(measured.Points); n > 0 && measured.Points[n-1].X == densestPlain {
		for p := measured.Points[n-1]; p.X < mostDates; {
			p.X, p.Y = 10*p.X, 10*p.Y
			series.Points = append(series.Points, p)
		}
	}
	return series
}

// reductions divides plain Monte Carlo's figures by a method's, where both are known.
func reductions(baseline []chart.Point, method chart.Series) chart.Series {
	points := method.Points
	method.Points = nil
	for _, p := range points {
		if i := slices.IndexFunc(baseline, func(b chart.Point) bool { return b.X == p.X }); i >= 0 {
			method.Points = append(method.Points, chart.Point{X: p.X, Y: baseline[i].Y / p.Y})
		}
	}
	return method
}

func (s *scaling) Panel() panel.Panel {
	dates := chart.Axis{Label: "Fixing dates m", Log: true, Min: fewestDates / 1.6, Max: mostDates * 1.6}
	textbook := s.measured(plain)
	beyond := extrapolate(textbook)
	baseline := slices.Concat(textbook.Points, beyond.Points)
	bridge := chart.Series{Tone: beyond.Tone, Style: chart.Dashed, Guide: true}
	if n := len(textbook.Points); len(beyond.Points) > 0 {
		bridge.Points = baseline[n-1 : n+1]
	}
	work := &chart.Chart{
		Name: "work", Title: "Work for a given error", Hint: "Flat means that more dates cost nothing more.", Height: 340,
		X: dates, Y: chart.Axis{Label: "Cost × Std²", Log: true}, Series: []chart.Series{textbook, bridge, beyond},
	}
	gain := &chart.Chart{
		Name: "reduction", Title: "Variance reduction", Hint: "Past m = 1,000, against extrapolated plain Monte Carlo.", Height: 340,
		X: dates, Y: chart.Axis{Label: "Times less work than plain", Log: true},
		Rules: []chart.Rule{{Name: "Plain", Tone: chart.Tone(plain), Y: 1}},
	}
	p := panel.Panel{Progress: progress(s.runs)}
	for _, method := range []string{mlmc, rmlmc, auto} {
		if series := s.measured(method); len(series.Points) > 0 {
			work.Series, gain.Series = append(work.Series, series), append(gain.Series, reductions(baseline, series))
		}
	}
	if points := reductions(baseline, s.measured(rmlmc)).Points; len(points) > 0 {
		last := points[len(points)-1]
		p.Headline = "At " + format.Whole(last.X) + " dates, RMLMC needs " + compareWork(last.Y) + " plain Monte Carlo."
	} else if first := s.runs[0].result(); isExact(first) {
		p.Headline = exactHeadline(first)
	}
	p.Parts = []panel.Part{{Warnings: failures(s.runs), Charts: []*chart.Chart{work, gain}, Note: s.note}}
	return p
}

func (s *scaling) Export() Export { return exportRuns(s.runs) }
