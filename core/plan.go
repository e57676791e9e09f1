package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/asianmc/asianmc/core/internal/levels"
)

// A Plan is a checked job. It is safe for concurrent use.
type Plan struct {
	job      Job
	method   method
	problems []*prepared
	// payoffs and options count those of all the problems.
	payoffs, options int
	figures          *figures
	// drift says how the process fails to be a martingale, or is empty.
	drift     func() string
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
		sets := levels.Sets{Guide: guide.Delayed(problem.Delay), Legs: problem.legs(), ByTime: p.method.refinesLevels && job.uses(withInterpolation)}
		t := prepare(problem, sets, len(job.Problems))
		p.problems = append(p.problems, t)
		t.main, t.firstPayoff, t.firstOption, t.uncoupled = p.main(), p.payoffs, p.options, !p.method.refinesLevels
		if t.meshFrom = p.main().meshFrom; t == p.main() && sets.ByTime && t.traits.Scheme.Discretised() {
			t.meshFrom = firstMeshedLevel(sets)
		}
		p.main().delayed = p.main().delayed || problem.Delay != 0
		p.payoffs, p.options = p.payoffs+len(t.Payoffs), p.options+len(t.options)
	}
	for _, output := range job.Outputs {
		if len(output) != p.payoffs {
			return nil, fmt.Errorf("an output has %d coefficients for %d payoffs", len(output), p.payoffs)
		}
	}
	p.figures = newFigures(p)
	p.drift = sync.OnceValue(p.findDrift)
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
	if len(legs) > 1 && p.job.PoolLegs {
		return levels.Pool(legs)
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
