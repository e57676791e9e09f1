package pricing

import (
	"fmt"
	"slices"

	"github.com/asianmc/asianmc/core"
)

// Work is what a plan will take. The unit of work is the time of one simulated Black-Scholes
// price, so a run of cost c takes about Setup + PerPrice × c.
type Work struct {
	// Least is the cost of the smallest possible run, pilot included.
	Least float64
	// Declared is the expected cost of a run that only replications or cost can stop, or else 0.
	Declared float64
	// PerPrice allows for the model, the assets and the number of payoffs.
	PerPrice, Setup float64
	// Bytes is about the memory of the plan and one worker.
	Bytes int64
}

const (
	// workPerSpan and bytesPerSpan are for one listed date of one asset in one scenario.
	workPerSpan, bytesPerSpan = 200, 160
	workerBytes               = 16 << 20
	// workPerPayoff is that of one more strike on a path, which may be a single price long.
	workPerPayoff = 0.5
)

// footprint sizes the set-up before any of it is done.
func footprint(r Request, d *deal) Work {
	scenarios := 1
	if d.dynamics.local && (slices.Contains(r.Greeks, delta) || slices.Contains(r.Greeks, gamma)) {
		scenarios += bumps
	}
	for _, name := range []string{vega, rho} {
		if slices.Contains(r.Greeks, name) {
			scenarios += bumps
		}
	}
	if r.Quote != nil {
		scenarios += len(nodes)
	}
	c := d.contract
	spans := min(len(c.underlying.future)+len(d.market.breaks), c.underlying.dates())
	assets := float64(len(d.market.holdings))
	total := float64(spans) * assets * float64(scenarios)
	// A basket's correlation matrix is factorised for each volatility.
	factorising := 20 * assets * assets * assets * float64(scenarios)
	return Work{Setup: workPerSpan*total + factorising, Bytes: workerBytes + int64(bytesPerSpan*total)}
}

func (s settings) checkFootprint(r Request, w Work) error {
	const advice = "list fewer dates, assets or Greeks, or give even dates as option.fixings"
	switch path := fixingsPath(r.Option); {
	case w.Bytes > s.maxBytes:
		return exceed(float64(s.maxBytes), path, "needs about %d MB of memory, above the limit of %d MB; %s", w.Bytes>>20, s.maxBytes>>20, advice)
	case s.maxWork > 0 && w.Setup >= s.workShare():
		return exceed(s.maxWork, path, "takes about %.3g units of work to set up, above the %s; %s", w.Setup, s.workLimit(), advice)
	}
	return nil
}

// defaultRelativeError is the default target, as a share of the spot.
const defaultRelativeError = 1e-4

// chooseStop fills in the default target, and a cap if nothing else bounds the run.
func (p *Plan) chooseStop() {
	switch p.stop = p.request.Stop; p.stop {
	case Stop{}:
		p.stop = Stop{StdError: defaultRelativeError * p.deal.market.grossSpot(), Cost: defaultCostCap}
		p.capWarning = fmt.Sprintf("Without a stop rule, a run is capped at a cost of %.3g; set stop.cost to allow more.", p.stop.Cost)
	case Stop{StdError: p.stop.StdError}:
		p.stop.Cost = TargetCostCap
		p.capWarning = fmt.Sprintf("With std_error alone, a run is capped at a cost of %.3g; set stop.cost to allow more.", p.stop.Cost)
	}
}

// measure fills in the work that depends on the estimator.
func (p *Plan) measure() {
	job, payoffs := p.job, 0
	for _, problem := range job.Problems {
		payoffs += len(problem.Payoffs)
	}
	w, stop := &p.work, p.stop
	w.Least = p.core.Least()
	w.PerPrice = p.deal.dynamics.effort(p.deal.dynamics.inputs) + workPerPayoff*(float64(payoffs)/float64(len(job.Problems))-1)
	if p.deal.dynamics.inputs.scheme != core.Exact {
		// Cost counts the fine grid's steps, and the coarse grid takes half as many again.
		w.PerPrice *= 1.5
	}
	if stop.StdError > 0 || stop.Seconds > 0 {
		return
	}
	if stop.Replications > 0 {
		w.Declared = max(w.Least, p.core.PilotCost()+float64(stop.Replications)*p.core.ReplicationCost())
	}
	if stop.Cost > 0 && (w.Declared == 0 || stop.Cost < w.Declared) {
		w.Declared = max(stop.Cost, w.Least)
	}
}

// applyLimit refuses what cannot be run, and caps the cost of what might pass the limit.
func (p *Plan) applyLimit(s settings) error {
	w, path := p.work, fixingsPath(p.request.Option)
	if p.capWarning != "" && w.Least > p.stop.Cost {
		return refuse(path, "the smallest %s run on %d dates costs %.3g, above the cap of %.3g; use method auto, or set stop.cost",
			p.method, p.terms.SimulatedDates, w.Least, p.stop.Cost)
	}
	if s.maxWork == 0 {
		return nil
	}
	allowed := (s.workShare() - w.Setup) / w.PerPrice
	limit := fmt.Sprintf("above the %s, which allows this request a cost of %.3g", s.workLimit(), allowed)
	switch {
	case w.Least > allowed:
		return exceed(s.maxWork, path, "the smallest %s run on %d dates costs %.3g, %s; ask for less", p.method, p.terms.SimulatedDates, w.Least, limit)
	case w.Declared > allowed && w.Declared == p.stop.Cost:
		return exceed(s.maxWork, "stop.cost", "%s is %s", number(p.stop.Cost), limit)
	case w.Declared > allowed:
		return exceed(s.maxWork, "stop.replications", "%d replications cost about %.3g, %s", p.stop.Replications, w.Declared, limit)
	case w.Declared > 0 && p.method != core.Auto:
		// Only auto's pilot can make a replication dearer than declared.
		return nil
	}
	if p.method == core.MLMC {
		// Its cost leaves out its pilot, which is work all the same.
		allowed = max(allowed-w.Least, 1)
	}
	if p.stop.Cost == 0 || p.stop.Cost > allowed {
		p.stop.Cost = allowed
		p.capWarning = fmt.Sprintf("The %s ended the run at a cost of %.3g.", s.workLimit(), allowed)
	}
	return nil
}
