package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/format"
	"github.com/asianmc/asianmc/ui/internal/link"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

const decayCost = 5e6

// decay runs RMLMC at each level decay γ of its slider.
type decay struct {
	Env
	// runs has the paper's γ first, since the predictions rest on it.
	runs []*run
	beta float64
}

func startDecay(env Env, request pricing.Request) (Experiment, error) {
	request = priceOnly(request).WithMethod(rmlmc)
	request.Stop = pricing.Stop{Cost: decayCost}
	d := &decay{Env: env, beta: core.Scheme(env.Plan.Start().Result().Scheme).VarianceDecay()}
	gammas := slices.DeleteFunc(link.Decays(), func(gamma float64) bool { return gamma == d.papers() })
	for _, gamma := range slices.Insert(gammas, 0, d.papers()) {
		request.LevelDecay, request.Diagnostics = gamma, gamma == d.papers()
		r, err := env.queue("γ = "+format.Exact(gamma), request)
		if err != nil {
			return nil, err
		}
		d.runs = append(d.runs, r)
	}
	return d, nil
}

func (d *decay) papers() float64 { return (d.beta + 1) / 2 }

func (d *decay) chosen() *run {
	return d.runs[max(0, slices.IndexFunc(d.runs, func(r *run) bool { return format.Exact(r.request.LevelDecay) == d.Decay }))]
}

// A decayMeasure is one figure of a replication.
type decayMeasure struct {
	name, title, hint, axis string
	measured                func(pricing.Result) float64
	predicted               func(f *forecast, gamma float64) float64
	// finiteAbove and finiteBelow say on which sides theory has it become infinite.
	finiteAbove, finiteBelow bool
}

func replicationVariance(r pricing.Result) float64 {
	return r.StdError * r.StdError * float64(r.Replications)
}

var decayMeasures = []decayMeasure{
	{"decay-variance", "Variance", "A rare level is divided by a tiny probability.", "Variance of a replication",
		replicationVariance, (*forecast).variance, false, true},
	{"decay-cost", "Cost", "Deep levels are dear, so they must be rare.", "Prices a replication",
		func(r pricing.Result) float64 { return r.CostPerReplication }, (*forecast).cost, true, false},
	{"decay-work", "Their product", "The work for a given error. Theory puts its least value halfway between the limits.", "Cost × Std²",
		func(r pricing.Result) float64 { return r.WorkNormalizedVariance },
		func(f *forecast, gamma float64) float64 { return f.variance(gamma) * f.cost(gamma) }, true, true},
}

func (d *decay) chart(m decayMeasure, f *forecast) *chart.Chart {
	gammas := link.Decays()
	from, to := gammas[0], gammas[len(gammas)-1]
	c := &chart.Chart{
		Name: m.name, Title: m.title, Hint: m.hint, Height: 230, Wide: m.finiteAbove && m.finiteBelow,
		X: chart.Axis{Label: "Level decay γ", Min: from - 0.05, Max: to + 0.05}, Y: chart.Axis{Label: m.axis, Log: true},
	}
	measured, chosen := seriesOf(rmlmc, chart.Dots), chart.Series{Name: "Chosen", Tone: chart.Ink, Style: chart.Tip, Shape: chart.Diamond, Guide: true}
	measured.Name = "Measured"
	low, high := math.Inf(1), 0.0
	for _, r := range d.runs {
		if point := (chart.Point{X: r.request.LevelDecay, Y: m.measured(r.result())}); r.settled() {
			measured.Points, low, high = append(measured.Points, point), min(low, point.Y), max(high, point.Y)
			if r == d.chosen() {
				chosen.Points = []chart.Point{point}
			}
		}
	}
	slices.SortFunc(measured.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	if f == nil {
		return c
	}
	c.Y.Min, c.Y.Max = low/1.5, max(high*1.5, 4*low)
	curve := func(name string, style chart.Style, f *forecast) chart.Series {
		s := chart.Series{Name: name, Tone: chart.Ink, Style: style, Guide: true}
		for i := range 181 {
			gamma := from + (to-from)*float64(i)/180
			s.Points = append(s.Points, chart.Point{X: gamma, Y: m.predicted(f, gamma)})
		}
		return s
	}
	c.Series = append(c.Series, curve("Predicted", chart.Thin, f))
	if !math.IsInf(f.last, 1) {
		c.Series = append(c.Series, curve("With no last level", chart.Dashed, f.endless()))
	}
	name := "Infinite beyond here"
	for _, limit := range []struct {
		applies bool
		gamma   float64
	}{{m.finiteAbove, 1}, {m.finiteBelow, d.beta}} {
		if limit.applies {
			ends := []chart.Point{{X: limit.gamma, Y: c.Y.Min}, {X: limit.gamma, Y: c.Y.Max}}
			c.Series, name = append(c.Series, chart.Series{Name: name, Tone: chart.Alert, Style: chart.Dashed, Guide: true, Points: ends}), ""
		}
	}
	c.Series = append(c.Series, measured, chosen)
	return c
}

func (d *decay) slider() panel.Control {
	gammas := link.Decays()
	c := panel.Control{
		Kind: panel.Slider, ID: "decay", Label: "Level decay γ = " + format.Exact(d.chosen().request.LevelDecay), Max: len(gammas) - 1,
		Value: strconv.Itoa(slices.Index(gammas, d.chosen().request.LevelDecay)),
		Set: func(position string) {
			if i, err := strconv.Atoi(position); err == nil && i >= 0 && i < len(gammas) {
				d.Decay = format.Exact(gammas[i])
				d.Adjusted()
			}
		},
	}
	for i := 0; i < len(gammas); i += 3 {
		c.Marks = append(c.Marks, format.Exact(gammas[i]))
	}
	return c
}

func (d *decay) Panel() panel.Panel {
	chosen, f := d.chosen(), d.newForecast()
	if r := d.runs[0].result(); isExact(r) {
		return panel.Panel{Headline: exactHeadline(r), Progress: 1}
	}
	part := panel.Part{
		Controls: []panel.Control{d.slider()}, Warnings: slices.Concat(failures(d.runs), d.warnings(chosen)),
		Note: "RMLMC draws level l with a probability in proportion to 2^(−γl). Each point is a run of about " + format.Whole(decayCost) +
			" simulated prices, and the predictions come from the levels of the run at the paper's γ. " +
			"Far to the right the deep levels are hardly ever drawn, so a measured variance can be well below the true one.",
	}
	for _, m := range decayMeasures {
		fact := panel.Fact{Label: m.axis, Value: format.Missing}
		if chosen.settled() && f != nil {
			fact.Value, fact.Detail = format.Number(m.measured(chosen.result())), "predicted infinite"
			if predicted := m.predicted(f, chosen.request.LevelDecay); format.Finite(predicted) {
				fact.Detail = "predicted " + format.Number(predicted)
			}
		}
		part.Facts, part.Charts = append(part.Facts, fact), append(part.Charts, d.chart(m, f))
	}
	return panel.Panel{Headline: d.headline(), Progress: progress(d.runs), Parts: []panel.Part{part}}
}

func (d *decay) headline() string {
	gamma := d.chosen().request.LevelDecay
	at := "At γ\u00a0=\u00a0" + format.Exact(gamma)
	switch {
	case d.beta <= 1 && gamma == 1:
		return "Under this scheme no γ keeps both the cost and the variance finite, so the levels must end."
	case gamma <= 1:
		return at + " the expected cost grows without bound as levels are added."
	case gamma >= d.beta:
		return at + " the variance grows without bound as levels are added."
	}
	return fmt.Sprintf("%s both the cost and the variance stay finite, as they do for any γ between 1 and %s.", at, format.Exact(d.beta))
}

func (d *decay) Export() Export {
	saved, f := exportRuns(d.runs), d.newForecast()
	saved.Sheet = [][]string{{"level_decay", "price", "std_error"}}
	for _, name := range []string{"variance", "cost_per_replication", "work_normalized_variance"} {
		saved.Sheet[0] = append(saved.Sheet[0], name, "predicted_"+name)
	}
	for _, r := range d.runs {
		if result := r.result(); result.HasEstimate() {
			row := exact(r.request.LevelDecay, result.Price, result.StdError)
			for _, m := range decayMeasures {
				predicted := ""
				if f != nil && format.Finite(m.predicted(f, r.request.LevelDecay)) {
					predicted = format.Exact(m.predicted(f, r.request.LevelDecay))
				}
				row = append(row, format.Exact(m.measured(result)), predicted)
			}
			saved.Sheet = append(saved.Sheet, row)
		}
	}
	return saved
}
