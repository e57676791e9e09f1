package experiment

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/format"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// levels runs the request and takes its result apart by level.
type levels struct {
	Env
	*run
	// choices are the methods with levels that fit the model.
	choices []string
}

func startLevels(env Env, request pricing.Request) (Experiment, error) {
	plan, err := pricing.NewPlan(request)
	if err != nil {
		return nil, err
	}
	l := &levels{Env: env, choices: slices.DeleteFunc([]string{rmlmc, mlmc, auto}, func(method string) bool {
		return !slices.Contains(plan.Methods(), method)
	})}
	// Auto often needs just a level or two, so it is shown only when it is asked for by name.
	if !slices.Contains(l.choices, request.Method) {
		request.Method = rmlmc
	}
	l.run, err = env.queue(form.Name(methodOf(request)), priceOnly(request))
	return l, err
}

// A measure is one figure of a level, and the power of two by which theory has it grow a level.
type measure struct {
	name, title, hint, axis, theory string
	slope                           float64
	of                              func(pricing.Level) float64
}

func variance(l pricing.Level) float64 { return l.Variance }

func sampleCost(l pricing.Level) float64 { return l.Cost / float64(l.Samples) }

// varianceRate returns the paper's β: level variances fall as 2^(−βl).
func varianceRate(r pricing.Result) float64 {
	if r.Scheme == string(core.Euler) {
		return 1
	}
	return 2
}

func measures(beta float64) []measure {
	falls := func(slope float64) string {
		if slope == 0 {
			return "flat"
		}
		return "÷ " + format.Exact(math.Round(10*math.Exp2(slope))/10) + " a level"
	}
	return []measure{
		{"variance", "Variance", "The finer the level, the less there is left to correct.", "Variance of a sample",
			"Theory: " + falls(beta), -beta, variance},
		{"cost", "Cost", "Each level simulates twice the dates of the one before.", "Prices a sample",
			"Theory: × 2 a level", 1, sampleCost},
		{"samples", "Samples", "The best counts go as √(variance ÷ cost).", "Samples",
			"Theory: " + falls((beta+1)/2), -(beta + 1) / 2, func(l pricing.Level) float64 { return float64(l.Samples) }},
		{"work", "Where the work goes", "Samples × cost: a falling line means that the total stays small.", "Simulated prices",
			"Theory: " + falls((beta-1)/2), -(beta - 1) / 2, func(l pricing.Level) float64 { return l.Cost }},
		{"mean", "Mean", "The corrections add up to the price. Deep ones are mostly noise.", "Size of the mean",
			"Slowest fall: " + falls(beta/2), -beta / 2, func(l pricing.Level) float64 { return math.Abs(l.Mean) }},
		{"kurtosis", "Kurtosis", "Far above 3, a level's variance rests on rare samples.", "Kurtosis",
			"", 0, func(l pricing.Level) float64 { return l.Kurtosis }},
	}
}

// steady returns the levels to which a slope can be fitted: past the first, which hold the payoff
// itself, well sampled, and short of the last two of an exact scheme, which run out of dates.
func steady(r pricing.Result) []pricing.Level {
	return slices.DeleteFunc(slices.Clone(r.Levels), func(l pricing.Level) bool {
		crowded := r.Scheme == string(core.Exact) && 2*l.Dates > int64(r.Contract.SimulatedDates)
		return l.Level < 2 || l.Level == r.Levels[0].Level || l.Samples < 200 || l.Variance == 0 || crowded
	})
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

func (m measure) chart(r pricing.Result) *chart.Chart {
	c := &chart.Chart{
		Name: m.name, Title: m.title, Hint: m.hint, Height: 220,
		X: chart.Axis{Label: "Level", Whole: true}, Y: chart.Axis{Label: m.axis, Log: true},
	}
	measured := seriesOf(r.Method, chart.Dots)
	for _, l := range r.Levels {
		measured.Points = append(measured.Points, chart.Point{X: float64(l.Level), Y: m.of(l)})
	}
	theory := chart.Series{Name: m.theory, Tone: chart.Ink, Style: chart.Dashed, Guide: true}
	if n := len(measured.Points); n > 1 && m.theory != "" {
		through := measured.Points[min(2, n-1)]
		if m.name == "mean" {
			through = measured.Points[0]
		}
		for _, x := range []float64{measured.Points[0].X, measured.Points[n-1].X} {
			theory.Points = append(theory.Points, chart.Point{X: x, Y: through.Y * math.Exp2(m.slope*(x-through.X))})
		}
	}
	c.Series = []chart.Series{theory, measured}
	if m.theory == "" {
		c.Rules = []chart.Rule{{Name: "Normal law: 3", Tone: chart.Ink, Y: 3}}
	}
	return c
}

func (l *levels) control() panel.Control {
	c := panel.Control{Kind: panel.Radios, ID: "levels-of", Label: "Levels of", Set: func(method string) { l.Edit("method", method) }}
	for _, method := range l.choices {
		c.Options = append(c.Options, panel.Option{Value: method, Label: form.Name(method), Hint: methodHints[method], Chosen: method == l.request.Method})
	}
	return c
}

func (l *levels) Panel() panel.Panel {
	r := l.result()
	p := panel.Panel{Progress: l.job.Progress()}
	part := panel.Part{Warnings: slices.Concat(failures([]*run{l.run}), l.warnings(l.run)), Controls: []panel.Control{l.control()}}
	if r.Method == auto {
		part.Note = "Auto picks its own first level and samples, and its control variates take out most of each level's variance. " +
			"The dashed slopes are those of the paper's estimators."
	}
	for _, m := range measures(varianceRate(r)) {
		part.Charts = append(part.Charts, m.chart(r))
	}
	switch fit := steady(r); {
	case isExact(r):
		p.Headline, part.Charts = exactHeadline(r), nil
	case len(fit) >= 2:
		p.Headline = "Each level divides the variance by " + format.Digits(1/growth(fit, variance), 2) +
			", and multiplies the cost by " + format.Digits(growth(fit, sampleCost), 2) + "."
	case l.job.Done():
		p.Headline = "This run has too few well-sampled levels to fit a slope. Try more fixings, or a longer run."
	}
	p.Parts = []panel.Part{part}
	return p
}

func (l *levels) Export() Export {
	export := exportRuns([]*run{l.run})
	export.Sheet = [][]string{{"level", "dates", "samples", "mean", "variance", "kurtosis", "cost"}}
	for _, level := range l.result().Levels {
		export.Sheet = append(export.Sheet, exact(
			float64(level.Level), float64(level.Dates), float64(level.Samples), level.Mean, level.Variance, level.Kurtosis, level.Cost))
	}
	return export
}
