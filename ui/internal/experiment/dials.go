package experiment

import (
	"cmp"
	"slices"

	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/link"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// dials shows one of three experiments, each of which varies one thing over a row of runs.
type dials struct {
	Experiment
	env  Env
	dial string
}

func startDials(env Env, request pricing.Request) (Experiment, error) {
	d := dials{env: env, dial: cmp.Or(env.Dial, link.Dials[0])}
	start := map[string]func(Env, pricing.Request) (Experiment, error){"decay": startDecay, "ingredients": startIngredients, "sweep": startSweep}
	var err error
	d.Experiment, err = start[d.dial](env, request)
	return d, err
}

func (d dials) Panel() panel.Panel {
	p := d.Experiment.Panel()
	if len(p.Parts) == 0 {
		p.Parts = []panel.Part{{}}
	}
	p.Parts[0].Controls = slices.Insert(p.Parts[0].Controls, 0, panel.Control{
		Kind: panel.Radios, ID: "dial", Label: "Vary", Options: panel.Choose(d.dial, link.Dials...),
		Set: func(dial string) { d.env.Dial = dial; d.env.Restart() },
	})
	return p
}

// settled reports whether a run's variance is past the jumps of its first chunks.
func (r *run) settled() bool { return r.job.Progress() > 0.2 && r.result().WorkNormalizedVariance > 0 }

func estimateAt(x float64, e pricing.Estimate) chart.Point {
	return chart.Point{X: x, Y: e.Value, Low: e.CI95[0], High: e.CI95[1]}
}
