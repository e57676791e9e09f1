package main

import (
	"fmt"

	"github.com/asianmc/asianmc/pricing"
)

// efficiency gives auto's Cost × Std² at a standard error of 1e-5, and its time to get there.
func (b *bench) efficiency() (string, error) {
	const stdError = 1e-5
	t := table{{"model", "average", "m", "Cost × Std²", "at most", "", "time", "`rmlmc`'s Cost × Std²", "its time, extrapolated"}}
	for _, c := range []struct {
		name   string
		target float64
	}{
		{blackScholesCase, 0.0047}, {"paper-bs-strike-m250", 0.056},
		{mertonCase, 0.0055}, {"paper-merton-strike-m250", 0.0071},
		{squareRootCase, 0.17}, {"paper-sqrt-strike-m250", 0.24},
		{"paper-bs-price-m10000000", 0.01},
	} {
		r, shipped := request(c.name, "auto", pricing.Stop{StdError: stdError}), b.builds[0].on(1)
		laps, err := b.raceAlike(entry{shipped, r}, entry{shipped, rmlmc(c.name, 2e7)})
		if err != nil {
			return "", err
		}
		ours, paper := laps[0], laps[1]
		met := ours.StdError <= stdError && ours.WorkNormalizedVariance <= c.target
		shortfall := paper.StdError / stdError
		t.add("`"+r.Model.Name+"`", r.Option.Average, fmt.Sprint(r.Option.Fixings),
			figure(ours.WorkNormalizedVariance), shortest(c.target), verdict(met), milliseconds(ours.processor),
			figure(paper.WorkNormalizedVariance), figure(paper.processor*shortfall*shortfall)+" s")
	}
	return t.String(), nil
}
