package study

import (
	"slices"

	"github.com/asianmc/asianmc/internal/reference"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/pool"
)

const (
	// traceStep is the growth in cost between the points of a trace, which keeps a long run's
	// memory flat.
	traceStep = 1.06
	// dearestRival keeps a method out of an open-ended race if its smallest run costs more.
	dearestRival = 1e8
	// baselineCost measures plain Monte Carlo's variance when it is not racing.
	baselineCost = 2e7
)

// A race runs the request as it stands, and rival methods at the same cost.
type race struct {
	Bench
	lead *entrant
	// entrants are in the order of Methods, the lead among them.
	entrants []*entrant
	// baseline is the plain run behind the variance reduction factors.
	baseline *entrant
	// budget is the cost of each run, or 0 if that is not known in advance.
	budget float64
	// absent gives the reason for each method that cannot take part.
	absent map[string]string
	known  *reference.Case
}

type entrant struct {
	*run
	method string
	// shortened is set for a plain run on fewer dates than the contract's, and scales its error up.
	shortened func(pricing.Result) pricing.Result
	trace     []moment
}

// A moment is an estimate on the way.
type moment struct {
	cost, seconds, price, stdError float64
	ci95                           [2]float64
}

func startRace(b Bench, request pricing.Request) (Study, error) {
	lead, err := b.queue(form.Name(methodOf(request)), request)
	if err != nil {
		return nil, err
	}
	r := newRace(b, lead)
	if lead.job.Done() {
		return r, nil
	}
	for _, method := range Methods {
		if method != r.lead.method {
			r.invite(method)
		}
	}
	slices.SortFunc(r.entrants, func(a, b *entrant) int {
		return slices.Index(Methods, a.method) - slices.Index(Methods, b.method)
	})
	return r, nil
}

// Watch returns a race of one job, which the caller queues.
func Watch(b Bench, request pricing.Request, job *pool.Job) Study {
	return newRace(b, &run{label: form.Name(methodOf(request)), request: request, job: job})
}

func newRace(b Bench, lead *run) *race {
	r := &race{Bench: b, absent: map[string]string{}, known: knownPrice(lead.request), budget: lead.job.Plan.Work().Declared}
	if stop := lead.request.Stop; stop.StdError > 0 || stop.Seconds > 0 {
		r.budget = 0
	}
	r.lead = r.enter(lead)
	r.entrants = []*entrant{r.lead}
	return r
}

func (r *race) enter(run *run) *entrant {
	e := &entrant{run: run, method: methodOf(run.request)}
	if e.method == plain {
		r.baseline = e
	}
	told := run.job.Advanced
	run.job.Advanced = func() {
		if last := len(e.trace) - 1; last < 0 || run.job.Cost() >= traceStep*e.trace[last].cost {
			e.trace = e.traceToNow()
		}
		r.stopRivals()
		if told != nil {
			told()
		}
	}
	return e
}

// invite adds a method to the race if it was chosen and can run. Plain Monte Carlo runs anyway.
func (r *race) invite(method string) {
	plan, chosen := r.lead.job.Plan, slices.Contains(r.Methods, method)
	if !slices.Contains(plan.Methods(), method) {
		r.absent[method] = "does not fit this model and scheme"
		return
	}
	if !chosen && method != plain {
		return
	}
	request := r.lead.request
	if method == plain {
		request.Option = plan.Baseline().Option
	}
	request.Method, request.Stop = method, r.rivalStop()
	if !chosen {
		request = priceOnly(request)
		request.Stop = pricing.Stop{Cost: baselineCost}
	}
	job, err := pool.NewJob(request)
	if err != nil {
		r.absent[method] = "cannot run: " + err.Error()
		return
	}
	if least := job.Plan.Work().Least; least > max(dearestRival, r.budget) && method != plain {
		r.absent[method] = "sits out, as even its shortest run would cost more than the race"
		return
	}
	r.Pool.Add(job)
	e := r.enter(&run{label: form.Name(method), request: request, job: job})
	if job.Plan.Terms().SimulatedDates < plan.Terms().SimulatedDates {
		e.shortened, e.label = plan.Extrapolate, e.label+" (fewer dates)"
	}
	if chosen {
		r.entrants = append(r.entrants, e)
		job.Held = func() bool { return r.budget == 0 && !r.lead.job.Done() && job.Committed() > r.lead.job.Committed() }
	}
}

// rivalStop gives the rivals the lead's cost. Where that is not known in advance, they get its
// target, from which a scheme takes its step, and stopRivals ends them.
func (r *race) rivalStop() pricing.Stop {
	if r.budget > 0 {
		return pricing.Stop{Cost: max(1, r.budget)}
	}
	stop := r.lead.job.Plan.Stop()
	if stop.Replications > 0 {
		stop.Cost = max(1, r.lead.job.Plan.Work().Declared)
	}
	if stop.Cost == 0 {
		stop.Cost = pricing.TargetCostCap
	}
	return pricing.Stop{StdError: stop.StdError, Cost: stop.Cost}
}

// stopRivals ends each rival that has caught up with a lead that has finished.
func (r *race) stopRivals() {
	if !r.lead.job.Done() || r.budget > 0 && r.lead.job.Err == nil {
		return
	}
	for _, e := range r.entrants {
		if !e.job.Done() && e.job.Cost() >= r.lead.job.Cost() && (hasEstimate(e.result()) || r.lead.job.Err != nil) {
			e.job.Cancel()
		}
	}
}

// estimate returns the result so far, for the contract's own number of dates.
func (e *entrant) estimate() pricing.Result {
	result := e.result()
	if e.shortened != nil && hasEstimate(result) {
		return e.shortened(result)
	}
	return result
}

// traceToNow returns the trace with the present estimate as its last point.
func (e *entrant) traceToNow() []moment {
	now := e.estimate()
	if last := len(e.trace) - 1; now.Replications == 0 || last >= 0 && e.trace[last].cost == now.Cost {
		return e.trace
	}
	return append(e.trace, moment{now.Cost, e.job.Busy, now.Price, now.StdError, now.CI95})
}

// reduction returns an entrant's variance reduction factor, or 0 if it is not known.
func (r *race) reduction(e *entrant) float64 {
	switch {
	case r.baseline == nil || !hasEstimate(e.result()) || !hasEstimate(r.baseline.result()):
		return 0
	case e == r.baseline:
		return 1
	}
	return pricing.VarianceReduction(r.baseline.result(), e.result())
}

func (r *race) runs() (runs []*run) {
	for _, e := range r.entrants {
		runs = append(runs, e.run)
	}
	return runs
}

func (r *race) Export() Export { return exportRuns(r.runs()) }
