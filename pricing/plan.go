package pricing

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/core"
)

type (
	// A Chunk is a numbered piece of a run. It survives encoding/json exactly.
	Chunk = core.Chunk
	// A Tally is the outcome of a chunk. It survives encoding/json exactly.
	Tally = core.Tally
	// A Worker turns chunks into tallies with its method Do. It is not safe for concurrent use.
	Worker = core.Worker
	// A Sketch is one path seen at every level, for teaching. Its weights are in money.
	Sketch = core.Sketch
)

// A Plan is a checked request, ready to run. It is safe for concurrent use. Plans made from the
// same request, in any process, can run each other's chunks.
type Plan struct {
	request Request
	deal    *deal
	method  core.Method
	stop    Stop
	// capWarning is given if a cost rule that the request did not set ends the run.
	capWarning string
	work       Work
	terms      Terms
	warnings   []string

	price     figure
	strikes   []figure
	greeks    map[string]figure
	inversion *inversion
	// core is nil if every figure is exact.
	job  core.Job
	core *core.Plan
}

// NewPlan checks a request, and simulates nothing. Its time does not grow with [Contract.Fixings].
// The plan keeps the request's lists, which must not change while it is in use.
func NewPlan(r Request, options ...Option) (*Plan, error) {
	return newPlan(r, newSettings(options))
}

func newPlan(r Request, s settings) (*Plan, error) {
	if err := checkValues(r); err != nil {
		return nil, err
	}
	d, err := readDeal(r, s)
	if err != nil {
		return nil, err
	}
	p := &Plan{request: r, deal: d, method: core.Method(cmp.Or(r.Method, string(core.Auto))), work: footprint(r, d)}
	if err := s.checkFootprint(r, p.work); err != nil {
		return nil, err
	}
	if err := p.prepare(); err != nil {
		return nil, err
	}
	p.chooseStop()
	if err := p.enterFigures(); err != nil {
		return nil, err
	}
	if err := p.checkMethod(); err != nil {
		return nil, err
	}
	if len(p.job.Problems) == 0 {
		return p, nil
	}
	if err := p.planSimulation(s); err != nil {
		return nil, err
	}
	return p, nil
}

// prepare sets up the unshifted scenario, and what a result says whatever the run finds.
func (p *Plan) prepare() error {
	r, d := p.request, p.deal
	d.base = d.mean(shift{})
	if r.Quote != nil {
		var err error
		if p.inversion, err = newInversion(r, d); err != nil {
			return err
		}
		if p.solvesSigma() {
			d.dynamics.inputs.params = map[string]float64{"sigma": p.inversion.guess}
		}
	}
	if err := d.dynamics.start(d.forwardForMaturity(shift{})); err != nil {
		return err
	}
	d.base.process = d.dynamics.process
	average := d.base.exposure
	if d.contract.floating {
		average = d.market.expose(d.contract.average, shift{})
	}
	p.terms = d.contract.terms(average.mean(), d.base.discount, d.ownPayoff == nil)
	p.warnings = slices.Concat(percentWarnings(r, d.dynamics), d.contract.warnings, d.market.warnings, d.dynamics.warnings)
	return d.checkMagnitude()
}

// solvesSigma reports whether the quote stands in for the volatility.
func (p *Plan) solvesSigma() bool {
	_, given := p.request.Model.Params["sigma"]
	return p.inversion != nil && !given
}

func (p *Plan) enterFigures() error {
	l := &ledger{deal: p.deal, target: p.stop.StdError}
	p.price = l.strikePrice(p.deal.contract.strike)
	if p.inversion != nil {
		if err := p.inversion.enter(l); err != nil {
			return err
		}
	}
	for _, strike := range p.request.Option.Strikes {
		p.strikes = append(p.strikes, l.strikePrice(strike))
	}
	greeks, warnings, err := l.greeks(p.request.Greeks)
	if err != nil {
		return err
	}
	p.greeks, p.warnings = greeks, append(p.warnings, warnings...)
	for _, f := range slices.Concat([]figure{p.price}, p.strikes, slices.Collect(maps.Values(greeks))) {
		if !finite(f.exact) {
			return core.ErrOverflow
		}
	}
	p.job, err = l.job()
	p.job.Method, p.job.Epsilon, p.job.Seed = p.method, p.request.Epsilon, 1
	if p.request.Seed != nil {
		p.job.Seed = *p.request.Seed
	}
	return err
}

func (p *Plan) checkMethod() error {
	scheme := p.deal.dynamics.inputs.scheme
	if why := p.misfit(p.method); why != "" {
		return refuse("method", "%s; for %s under the %s scheme use %s", why, p.deal.dynamics.Name, scheme, list(p.Methods(), "or"))
	}
	if p.request.Epsilon != 0 && scheme != core.Euler {
		return refuse("epsilon", "truncates the euler scheme, but the scheme is %s; leave it out", scheme)
	}
	return nil
}

// misfit says why a method cannot price the request, or returns "".
func (p *Plan) misfit(method core.Method) string {
	job := p.job
	if job.Method = method; len(job.Problems) == 0 {
		// An exact price still holds the request to the methods of its model.
		leg, _ := core.NewSchedule([]core.Span{{First: 1, Count: 1, Weight: 1}})
		job.Problems = []core.Problem{{
			Process: p.deal.dynamics.process, Legs: slices.Repeat([]*core.Schedule{leg}, len(p.deal.market.holdings)),
			Payoffs: []core.Payoff{core.Vanilla{Slope: 1}},
		}}
	}
	if _, err := core.NewPlan(job); errors.Is(err, core.ErrUnfit) {
		return strings.TrimPrefix(err.Error(), core.ErrUnfit.Error()+": ")
	}
	return ""
}

// Methods returns the methods that fit the request, the default first.
func (p *Plan) Methods() []string {
	return slices.DeleteFunc(slices.Clone(allMethods), func(method string) bool { return p.misfit(core.Method(method)) != "" })
}

func (p *Plan) planSimulation(s settings) error {
	if err := p.planCore(); err != nil {
		return err
	}
	p.measure()
	if err := p.applyLimit(s); err != nil || p.stop.Cost == p.job.Stop.Cost {
		return err
	}
	return p.planCore()
}

// costASecond is about what two cores simulate under a scheme. More would make the chunks of a
// short run too few for an error bar, and less would leave a long run with a bias.
const costASecond = 2e8

func (p *Plan) planCore() (err error) {
	p.job.HaltCost = costASecond * p.stop.Seconds
	p.job.Stop = core.Stop{StdError: p.stop.StdError, Replications: p.stop.Replications, Cost: p.stop.Cost}
	if p.core, err = core.NewPlan(p.job); err != nil {
		return refuse("model", "%v", err)
	}
	return nil
}

// Stop returns the rules in force: the request's, with the default target and any cap filled in.
func (p *Plan) Stop() Stop { return p.stop }

// Terms returns the contract as it was understood.
func (p *Plan) Terms() Terms { return p.terms }

// Warnings returns the sentences about the input that every result of the plan will carry.
func (p *Plan) Warnings() []string { return slices.Clone(p.warnings) }

// Work returns what a run will take.
func (p *Plan) Work() Work { return p.work }

// Fixed reports whether a run's chunks are known in advance, after its pilot, so that machines can
// share them out without talking to each other.
func (p *Plan) Fixed() bool { return p.core == nil || p.stop.StdError == 0 && p.stop.Seconds == 0 }

// NewWorker returns a worker for one goroutine. It is nil if the price is exact, when there are no
// chunks to run.
func (p *Plan) NewWorker() *Worker {
	if p.core == nil {
		return nil
	}
	return p.core.NewWorker()
}

// Sketch simulates path number draw, and shows it at every level.
func (p *Plan) Sketch(draw uint64) (Sketch, error) {
	if !p.price.simulated {
		return Sketch{}, refuse("option", "has an exact price, so there is no path to simulate")
	}
	sketch, err := p.core.Sketch(draw)
	if err != nil {
		return Sketch{}, refuse(fixingsPath(p.request.Option), "%v", err)
	}
	return sketch, nil
}

// Progress returns how far a result of the plan has come, from 0 to 1, by the rule nearest to being met.
func (p *Plan) Progress(r Result) float64 {
	if r.StoppedBy != "" {
		return 1
	}
	share := 0.0
	for _, rule := range [][2]float64{
		{p.stop.StdError * p.stop.StdError, r.StdError * r.StdError},
		{float64(r.Replications), float64(p.stop.Replications)}, {r.Cost, p.stop.Cost}, {r.Seconds, p.stop.Seconds},
	} {
		if rule[1] > 0 {
			share = max(share, rule[0]/rule[1])
		}
	}
	return min(share, 1)
}
