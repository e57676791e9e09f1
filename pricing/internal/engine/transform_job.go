package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/transform"
	"github.com/asianmc/asianmc/pricing/internal/schema"
	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// A jobBuilder gathers hinges by scenario. Each scenario becomes one of the transform's problems.
type jobBuilder struct {
	scenarios []*trade.Scenario
	hinges    [][]transform.Hinge
	// curved is true if some payoff is no sum of hinges.
	curved bool
}

// add adds to an output a multiple of a payoff's value in a scenario, or of a derivative in the spot.
func (b *jobBuilder) add(to *transform.Output, coefficient float64, derivative int, s *trade.Scenario, payoff core.Payoff) {
	problem := slices.Index(b.scenarios, s)
	if problem < 0 {
		problem, b.scenarios, b.hinges = len(b.scenarios), append(b.scenarios, s), append(b.hinges, nil)
	}
	addHinge := func(quantity float64, h transform.Hinge) {
		hinge := slices.Index(b.hinges[problem], h)
		if hinge < 0 {
			hinge, b.hinges[problem] = len(b.hinges[problem]), append(b.hinges[problem], h)
		}
		to.Terms = append(to.Terms, transform.Term{Coefficient: quantity * coefficient, Problem: problem, Hinge: hinge, Derivative: derivative})
	}
	// Today's fixing is the part of a payoff's intercept that moves with the spot.
	split := func(v core.Vanilla) transform.Hinge {
		moving := float64(v.Slope * s.Today)
		return transform.Hinge{Slope: v.Slope, Moving: moving, Fixed: v.Intercept - moving}
	}
	switch payoff := payoff.(type) {
	case core.Vanilla:
		addHinge(1, split(payoff))
	case core.Portfolio:
		for _, option := range payoff.Options {
			addHinge(option.Quantity, split(option.Vanilla))
		}
		line := [3]float64{payoff.Slope*s.Expected + payoff.Intercept, payoff.Slope * (s.Expected + s.Today)}
		to.Known += coefficient * line[derivative]
	default:
		b.curved = true
	}
}

// problems returns an error that can follow the word "transform" if that cannot price the hinges.
func (b *jobBuilder) problems(t *Task) ([]transform.Problem, error) {
	if b.curved {
		return nil, errors.New("prices only calls, puts and sums of them")
	}
	problems := make([]transform.Problem, len(b.scenarios))
	for i, s := range b.scenarios {
		var err error
		if problems[i], err = newProblem(t, s, b.hinges[i]); err != nil {
			return nil, err
		}
	}
	return problems, nil
}

func (b *jobBuilder) job(t *Task, outputs []transform.Output) (transform.Job, error) {
	problems, err := b.problems(t)
	if err != nil {
		return transform.Job{}, schema.Refuse("method", "transform %v, in the market to which a Greek moves; use %s", err, Methods[0].Name)
	}
	return transform.Job{Problems: problems, Outputs: outputs}, nil
}

func newProblem(t *Task, s *trade.Scenario, hinges []transform.Hinge) (transform.Problem, error) {
	spans := make([]transform.Span, len(s.Legs[0]))
	for i, span := range s.Legs[0] {
		spans[i] = transform.Span(span)
	}
	switch process := s.Process.(type) {
	case interface{ RootSigma() float64 }:
		return transform.SquareRoot{Sigma: process.RootSigma(), Spans: spans, Hinges: hinges}, nil
	case interface{ Increments() transform.Increments }:
		problem := transform.Arithmetic{Law: process.Increments(), Spans: spans, Hinges: hinges}
		if len(spans) > 0 && !problem.Fits() {
			return nil, errors.New("needs weights of one sign, or else the final price set against all the rest, as in an average strike")
		}
		return problem, nil
	}
	if t.Model.Scheme != t.Model.DefaultScheme && !t.Model.DefaultScheme.Discretised() {
		return nil, errors.New("takes no steps in time, so leave the scheme out")
	}
	return nil, fmt.Errorf("has no recursion for the arithmetic average under %s", t.Model.Name)
}
