package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// An estimator is one method's part in a run.
type estimator interface {
	// pilotCost returns about how much the pilot costs, or 0 if there is none.
	pilotCost() float64
	pilot(w *Worker) *design
	// pace sizes the chunks. With a nil design it describes the cheapest possible run.
	pace(d *design) pace
	// sample runs w.chunk into w.tally.
	sample(w *Worker)
	read(r *Run) reading
}

// A pace sizes the chunks of a run.
type pace struct {
	// cost is the expected cost of a replication of one problem.
	cost float64
	// Chunks grow from first to largest replications.
	first, largest int64
	// fewest is the least number of replications that gives an error bar.
	fewest int64
}

const (
	// The first chunks are small, so that an estimate comes at once and a stop is not overshot.
	// The last take some milliseconds, so that handing them out costs nothing.
	firstChunkCost   = 1 << 10
	largestChunkCost = 1 << 21
	chunksToDouble   = 8
)

func growingPace(cost float64, fewest int64) pace {
	return pace{cost, int64(max(1, firstChunkCost/cost)), int64(max(1, largestChunkCost/cost)), fewest}
}

// A Plan is a checked job. It is safe for concurrent use.
type Plan struct {
	job       Job
	tracks    []*track
	payoffs   int
	estimator estimator
}

// NewPlan checks a job. It simulates nothing, and its time does not depend on the number of dates.
func NewPlan(job Job) (*Plan, error) {
	if err := job.check(); err != nil {
		return nil, err
	}
	p := &Plan{job: job}
	guide := job.Problems[0].Legs[0]
	for _, leg := range job.Problems[0].Legs {
		if leg.totals().size > guide.totals().size*(1+1e-9) {
			guide = leg
		}
	}
	for _, problem := range job.Problems {
		p.tracks = append(p.tracks, newTrack(problem, ladder{guide, problem.Legs, job.Method == Auto}, len(job.Problems)))
		p.payoffs += len(problem.Payoffs)
	}
	precision, budget := p.precision()
	for _, t := range p.tracks {
		t.precision, t.budget, t.twinless = precision, budget, job.Method != Auto
	}
	for _, output := range job.Outputs {
		if len(output) != p.payoffs {
			return nil, fmt.Errorf("an output has %d coefficients for %d payoffs", len(output), p.payoffs)
		}
	}
	var err error
	if p.estimator, err = p.newEstimator(); err != nil {
		return nil, err
	}
	return p, nil
}

// ErrUnfit is wrapped by the error for a method that cannot price a problem.
var ErrUnfit = errors.New("the method does not fit")

func (p *Plan) newEstimator() (estimator, error) {
	switch p.job.Method {
	case Auto:
		return auto{p}, nil
	case RMLMC:
		return newRMLMC(p), nil
	case MLMC:
		return newMLMC(p)
	case Plain:
		return newPlain(p), nil
	case PlainGeometric:
		return newPlainGeometric(p)
	}
	return nil, fmt.Errorf("unknown method %q", p.job.Method)
}

// main returns the problem whose first payoff is the price.
func (p *Plan) main() *track { return p.tracks[0] }

// ReplicationCost returns the expected cost of a replication. For Auto, whose pilot decides it, it is a low guess.
func (p *Plan) ReplicationCost() float64 {
	return p.estimator.pace(nil).cost * float64(len(p.tracks))
}

// PilotCost returns about the least that the pilot costs, or 0 if there is none.
func (p *Plan) PilotCost() float64 { return p.estimator.pilotCost() }

// Least returns about the cost of the smallest possible run, pilot included.
func (p *Plan) Least() float64 {
	return p.PilotCost() + float64(p.estimator.pace(nil).fewest)*p.ReplicationCost()
}

func (job Job) check() error {
	if len(job.Problems) == 0 {
		return errors.New("a job needs a problem")
	}
	for _, problem := range job.Problems {
		if err := problem.check(job.Problems[0]); err != nil {
			return err
		}
	}
	if stop := job.Stop; !(stop.StdError >= 0 && stop.Cost >= 0 && stop.Replications >= 0) {
		return fmt.Errorf("stop rules must not be negative, got %+v", stop)
	}
	if !(job.HaltCost >= 0) {
		return fmt.Errorf("the halt cost must not be negative, got %v", job.HaltCost)
	}
	if !(job.Epsilon >= 0 && job.Epsilon < 0.5) {
		return fmt.Errorf("epsilon must lie between 0 and 0.5, got %v", job.Epsilon)
	}
	return nil
}

func (p Problem) check(first Problem) error {
	if p.Process == nil || len(p.Payoffs) == 0 {
		return errors.New("a problem needs a process and a payoff")
	}
	traits := p.Process.Traits()
	switch {
	case traits.Scheme != Exact && traits.Scheme != Milstein && traits.Scheme != Euler:
		return fmt.Errorf("unknown scheme %q", traits.Scheme)
	case traits.Scheme != first.Process.Traits().Scheme:
		return errors.New("the problems of a job must share a scheme")
	case traits.Factors < 0 || traits.Factors == 0 && traits.Scheme != Exact:
		return fmt.Errorf("a process under the %s scheme cannot have %d Brownian factors", traits.Scheme, traits.Factors)
	case traits.Assets < 1 || traits.Assets != len(p.Legs):
		return fmt.Errorf("the process has %d assets but the problem has %d legs", traits.Assets, len(p.Legs))
	}
	for _, leg := range p.Legs {
		if leg == nil || leg.Len() != first.Legs[0].Len() {
			return errors.New("all legs must have the same dates")
		}
	}
	return nil
}

// openEndedCost is what a run with no rule at all is tuned for: about a minute.
const openEndedCost = 1e10

// budget returns the most that each problem is expected to cost, or +Inf.
func (p *Plan) budget() float64 {
	most := min(cmp.Or(p.job.Stop.Cost, math.Inf(1)), cmp.Or(p.job.HaltCost, math.Inf(1)))
	if p.job.Stop == (Stop{}) && p.job.HaltCost == 0 {
		most = openEndedCost
	}
	return most / float64(len(p.tracks))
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
