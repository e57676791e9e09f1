package experiment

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

var densest = map[string]int{plain: densestPlain, plainGeometric: densestPlain, mlmc: densestMLMC, rmlmc: mostDates, auto: mostDates}

// scaling prices one contract with ever more fixings.
type scaling struct {
	Env
	// fitting are the methods that the model allows, and running those of them that were chosen.
	fitting, running []string
	runs             []*run
	note             string
}

func startScaling(env Env, request pricing.Request) (Experiment, error) {
	plan, err := pricing.NewPlan(request)
	if err != nil {
		return nil, err
	}
	s := &scaling{Env: env, fitting: plan.Methods(), note: "Each point is a run of " + format.Whole(scalingCost) + " simulated prices. " +
		"Hollow points are extrapolated from m = " + format.Whole(densestPlain) + ", in proportion to m."}
	s.running = slices.DeleteFunc(slices.Clone(Methods), func(method string) bool {
		return method != plain && (!slices.Contains(env.Methods, method) || !slices.Contains(s.fitting, method))
	})
	if option := request.Option; option.Fixings == 0 || option.Past != nil || option.IncludeSpot {
		s.note += " The contract's own fixings, past ones too, are replaced by m even ones."
	}
	for m := fewestDates; m <= mostDates; m *= 10 {
		for _, method := range s.running {
			if m > densest[method] {
				continue
			}
			point := evenly(request, plan.Terms(), m)
			point.Method, point.Stop = method, pricing.Stop{Cost: scalingCost}
			r, err := env.queue(fmt.Sprintf("%s, m = %d", form.Name(method), m), point)
			if err != nil {
				// The fault is in a request of this view's making, so no field of the form is to blame.
				return nil, fmt.Errorf("this view cannot spread the contract's fixings evenly: %s", err.Error())
			}
			s.runs = append(s.runs, r)
		}
	}
	return s, nil
}

// evenly returns the request with m even fixings up to the contract's maturity, and none past.
func evenly(request pricing.Request, terms pricing.Terms, m int) pricing.Request {
	request = priceOnly(request)
	old := request.Option
	request.Option = pricing.Contract{
		Average: old.Average, Type: old.Type, Strike: old.Strike, IncludeLast: old.IncludeLast,
		Maturity: &terms.Maturity, Payment: &terms.Payment, Fixings: m, Start: old.Start,
	}
	return request
}

// work returns a method's Cost × Std² by m, extrapolated if it simulates every date.
func (s *scaling) work(method string) (points []chart.Point) {
	for _, r := range s.runs {
		// A run's first chunks would make the point jump about.
		if r.request.Method == method && r.job.Progress() > 0.2 && r.result().WorkNormalizedVariance > 0 {
			points = append(points, chart.Point{X: float64(r.request.Option.Fixings), Y: r.result().WorkNormalizedVariance})
		}
	}
	if n := len(points); n > 0 && densest[method] == densestPlain && points[n-1].X == densestPlain {
		for p := points[n-1]; p.X < mostDates; {
			p.X, p.Y, p.Extrapolated = 10*p.X, 10*p.Y, true
			points = append(points, p)
		}
	}
	return points
}

// reductions divides plain Monte Carlo's figures by a method's, where both are known.
func reductions(baseline, work []chart.Point) (points []chart.Point) {
	for _, p := range work {
		if i := slices.IndexFunc(baseline, func(b chart.Point) bool { return b.X == p.X }); i >= 0 {
			points = append(points, chart.Point{X: p.X, Y: baseline[i].Y / p.Y, Extrapolated: baseline[i].Extrapolated})
		}
	}
	return points
}

func (s *scaling) Panel() panel.Panel {
	dates := chart.Axis{Label: "Fixing dates m", Log: true, Min: fewestDates / 1.6, Max: mostDates * 1.6}
	work := &chart.Chart{
		Name: "work", Title: "Work for a given error", Hint: "Flat means that more dates cost nothing more.", Height: 340,
		X: dates, Y: chart.Axis{Label: "Cost × Std²", Log: true},
	}
	gain := &chart.Chart{
		Name: "reduction", Title: "Variance reduction", Hint: "A rising line gains more, the more dates there are.", Height: 340,
		X: dates, Y: chart.Axis{Label: "Times less work than plain", Log: true},
	}
	p := panel.Panel{Progress: progress(s.runs)}
	baseline, hero := s.work(plain), plain
	for _, method := range s.running {
		series := seriesOf(method, chart.Line|chart.Dots)
		series.Points = s.work(method)
		work.Series = append(work.Series, series)
		series.Points = reductions(baseline, series.Points)
		gain.Series = append(gain.Series, series)
		if n := len(series.Points); n > 0 && method != plain && hero != rmlmc {
			last := series.Points[n-1]
			hero, p.Headline = method, fmt.Sprintf("At %s dates, %s needs %s plain Monte Carlo.", format.Whole(last.X), series.Name, compareWork(last.Y))
		}
	}
	if first := s.runs[0].result(); isExact(first) {
		return panel.Panel{Headline: exactHeadline(first), Progress: 1}
	}
	if hero == plain && len(baseline) > 0 {
		p.Headline = "Plain Monte Carlo's work grows in step with the number of dates."
	}
	methods := s.methodsControl(s.running, func(method string) bool { return method == plain || !slices.Contains(s.fitting, method) })
	p.Parts = []panel.Part{{Warnings: failures(s.runs), Controls: []panel.Control{methods}, Charts: []*chart.Chart{work, gain}, Note: s.note}}
	return p
}

func (s *scaling) Export() Export { return exportRuns(s.runs) }
