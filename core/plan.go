package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/asianmc/asianmc/core/internal/levels"
)

// A Plan is a checked job. It is safe for concurrent use.
type Plan struct {
	job       Job
	method    method
	problems  []*prepared
	payoffs   int
	estimator estimator
}

// NewPlan checks a job. It simulates nothing, and its time does not depend on the number of dates.
func NewPlan(job Job) (*Plan, error) {
	if err := job.check(); err != nil {
		return nil, err
	}
	p := &Plan{job: job, method: methods[job.Method]}
	guide, err := p.guide()
	if err != nil {
		return nil, err
	}
	for _, problem := range job.Problems {
		sets := levels.Sets{Guide: guide, Legs: problem.legs(), ByTime: p.method.refinesLevels && job.uses(withInterpolation)}
		p.problems = append(p.problems, prepare(problem, sets, len(job.Problems)))
		p.payoffs += len(problem.Payoffs)
	}
	precision, budget := p.precision()
	for _, t := range p.problems {
		t.precision, t.budget, t.uncoupled = precision, budget, !p.method.refinesLevels
	}
	for _, output := range job.Outputs {
		if len(output) != p.payoffs {
			return nil, fmt.Errorf("an output has %d coefficients for %d payoffs", len(output), p.payoffs)
		}
	}
	if p.estimator, err = p.method.new(p); err != nil {
		return nil, err
	}
	return p, nil
}

// ErrUnfit is wrapped by the error for a method that cannot price a problem.
var ErrUnfit = errors.New("the method does not fit")

// guide returns the weights from which the levels' dates are chosen.
func (p *Plan) guide() (*levels.Schedule, error) {
	legs := p.job.Problems[0].legs()
	if len(legs) > 1 && (p.job.PoolLegs || p.method.refinesLevels) {
		if pooled, err := levels.Pool(legs); err == nil || p.job.PoolLegs {
			return pooled, err
		}
	}
	largest := legs[0]
	for _, leg := range legs {
		if leg.Size() > largest.Size()*(1+1e-9) {
			largest = leg
		}
	}
	return largest, nil
}

func (p Problem) legs() []*levels.Schedule {
	legs := make([]*levels.Schedule, len(p.Legs))
	for a, leg := range p.Legs {
		legs[a] = &leg.dates
	}
	return legs
}

// main returns the problem whose first payoff is the price.
func (p *Plan) main() *prepared { return p.problems[0] }

// ReplicationCost returns the expected cost of a replication. For Auto, whose pilot decides it, it is a low guess.
func (p *Plan) ReplicationCost() float64 {
	return p.estimator.chunkSizes(nil).cost * float64(len(p.problems))
}

// PilotCost returns about the least that the pilot costs, or 0 if there is none.
func (p *Plan) PilotCost() float64 { return p.estimator.pilotCost() }

// Least returns about the cost of the smallest possible run, pilot included.
func (p *Plan) Least() float64 {
	return p.PilotCost() + float64(p.estimator.chunkSizes(nil).fewest)*p.ReplicationCost()
}

// openEndedCost is what a run with no rule at all is tuned for: about a minute.
const openEndedCost = 1e10

// budget returns the most that each problem is expected to cost, or +Inf.
func (p *Plan) budget() float64 {
	most := min(cmp.Or(p.job.Stop.Cost, math.Inf(1)), cmp.Or(p.job.HaltCost, math.Inf(1)))
	if p.job.Stop == (Stop{}) && p.job.HaltCost == 0 {
		most = openEndedCost
	}
	return most / float64(len(p.problems))
}

// precision returns a low guess at Auto's error under a scheme, as a share of the payoff's scale,
// and about the most that a problem may cost.
func (p *Plan) precision() (relative, cost float64) {
	stop, cost := p.job.Stop, p.budget()
	if stop.Replications > 0 {
		cost = min(cost, eulerReferenceSteps*float64(stop.Replications))
	}
	return max(stop.StdError/p.main().scale(), 0.003/math.Sqrt(cost)), cost
}
