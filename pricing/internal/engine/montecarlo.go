package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing/internal/risk"
	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// The Monte Carlo methods, which are core's estimators.
var (
	auto = &Method{
		Name: string(core.Auto), Title: "Auto", Summary: "multilevel Monte Carlo with variance reduction, tuned by a pilot run",
		Samples: true, Engine: monteCarlo{estimator: core.Auto, adapts: true, continuous: true},
	}
	rmlmc = &Method{
		Name: string(core.RMLMC), Title: "RMLMC", Summary: "the paper's randomized multilevel estimator",
		Samples: true, Engine: monteCarlo{estimator: core.RMLMC},
	}
	mlmc = &Method{
		Name: string(core.MLMC), Title: "MLMC", Summary: "the paper's multilevel estimator",
		Samples: true, Engine: monteCarlo{estimator: core.MLMC, pilotUncounted: true},
	}
	plain = &Method{
		Name: string(core.Plain), Title: "Plain", Summary: "textbook Monte Carlo",
		Samples: true, EveryDate: true, Engine: monteCarlo{estimator: core.Plain},
	}
	plainGeometric = &Method{
		Name: string(core.PlainGeometric), Title: "Plain + geometric", Summary: "plain with the geometric control variate",
		Samples: true, EveryDate: true, Engine: monteCarlo{estimator: core.PlainGeometric},
	}
)

// Baseline is the method against which variance reduction is measured.
var Baseline = plain

// General fits every request, and its smallest run is small.
var General = rmlmc

// monteCarlo prices all of a recipe's scenarios on the same random draws.
type monteCarlo struct {
	estimator core.Method
	// adapts is true if the pilot can make a replication dearer than declared.
	adapts bool
	// continuous is true if its Greeks take short steps. The others keep those that lessons quote.
	continuous bool
	// pilotUncounted is true if the cost leaves out the pilot, as the paper's tables do.
	pilotUncounted bool
}

// Misfit asks core about the unshifted price alone, since the other scenarios are of its kind.
func (e monteCarlo) Misfit(t *Task) string {
	if t.Base.Unsimulated != nil {
		return t.Base.Unsimulated.Error()
	}
	// An exact price still holds the request to the methods of its model.
	leg, _ := core.NewSchedule([]core.Span{{First: 1, Count: 1, Weight: 1}})
	problem := core.Problem{
		Process: t.Base.Process, Legs: slices.Repeat([]*core.Schedule{leg}, t.Market.Assets()), Payoffs: []core.Payoff{core.Vanilla{Slope: 1}},
	}
	if (exact{}).Misfit(t) != "" {
		// If the schedules cannot be built, the plan says why.
		problem.Legs, _ = t.Base.Schedules()
		problem.Payoffs[0] = t.Payoff(t.Base, t.Contract.Strike, 1)
	}
	if _, err := core.NewPlan(core.Job{Problems: []core.Problem{problem}, Method: e.estimator}); errors.Is(err, core.ErrUnfit) {
		return strings.TrimPrefix(err.Error(), core.ErrUnfit.Error()+": ")
	}
	return ""
}

// A simulation is the plan of a Monte Carlo method.
type simulation struct {
	monteCarlo
	task   *Task
	recipe *risk.Recipe
	job    core.Job
	core   *core.Plan
	stop   Stop
	work   Work
	// capWarning is given if a cost rule that the request did not set ends the run.
	capWarning string
}

func (e monteCarlo) Plan(t *Task) (Plan, error) {
	s, err := e.plan(t, false)
	if err != nil {
		return nil, err
	}
	return s, nil
}

// plan can lay a run out as the first release did.
func (e monteCarlo) plan(t *Task, asReleased bool) (*simulation, error) {
	s := &simulation{monteCarlo: e, task: t, work: t.Setup}
	s.stop, s.capWarning = samplingStop(t)
	var err error
	if s.recipe, err = risk.NewRecipe(t.Trade, t.Quote, risk.Accuracy{Target: s.stop.StdError, StepScale: 1, Continuous: e.continuous && !asReleased}); err != nil {
		return nil, err
	}
	if s.job, err = s.recipe.Job(); err != nil {
		return nil, err
	}
	s.job.Method, s.job.Epsilon, s.job.Seed = e.estimator, t.Request.Get("epsilon").Number(), 1
	if seed := t.Request.Get("seed"); seed.Given() {
		s.job.Seed = seed.Uint64()
	}
	if s.setDials(); asReleased {
		// Its grids had a mesh on every level, which decides how many chunks a cost allows.
		s.job.Without = []string{"interpolation"}
	}
	if e.estimator == core.Auto && t.Stop == (Stop{}) {
		s.job.ToleranceCost = defaultToleranceCost
	}
	if e.estimator == core.Auto && !slices.Contains(s.job.Without, "martingale") {
		s.avoidGeometricTail()
	}
	if err := s.planCore(); err != nil {
		return nil, err
	}
	s.measure()
	return s, s.applyLimit()
}

// costASecond is about what two cores simulate under a scheme. More would make the chunks of a
// short run too few for an error bar, and less would leave a long run with a bias.
const costASecond = 2e8

func (s *simulation) planCore() (err error) {
	s.job.HaltCost = costASecond * s.stop.Seconds
	s.job.Stop = core.Stop{StdError: s.stop.StdError, Replications: s.stop.Replications, Cost: s.stop.Cost}
	if s.core, err = core.NewPlan(s.job); err != nil {
		return schema.Refuse("model", "%v", err)
	}
	return nil
}

func (s *simulation) Outline() Outline {
	return Outline{Stop: s.stop, Work: s.work, Fixed: s.stop.StdError == 0 && s.stop.Seconds == 0, Remarks: s.recipe.Remarks}
}

func (s *simulation) NewWorker() *core.Worker { return s.core.NewWorker() }

func (s *simulation) Start() Run {
	return &explainedRun{Run: &sampling{s.core.Start(), s}, task: s.task}
}

var errNoPath = schema.Refuse("option", "has an exact price, so there is no path to simulate")

func (s *simulation) Sketch(draw uint64) (core.Sketch, error) {
	if s.recipe.PriceIsExact() {
		return core.Sketch{}, errNoPath
	}
	sketch, err := s.core.Sketch(draw)
	if err != nil {
		again := func(plan Plan) {
			if watched, ok := plan.(*simulation); ok {
				_, _ = watched.core.Sketch(draw) // it fails again, and its formulas say why
			}
		}
		if explained := s.task.explain(err, again); !errors.Is(explained, err) {
			return core.Sketch{}, explained
		}
		return core.Sketch{}, schema.Refuse(s.task.Contract.Path, "%v", err)
	}
	return sketch, nil
}

// sampling is a run of a simulation.
type sampling struct {
	*core.Run
	plan *simulation
}

// Add reads the shards of the first release by the stencils that they were made with.
func (r *sampling) Add(tally core.Tally) error {
	if tally.FromFirstRelease() {
		released, err := r.plan.plan(r.plan.task, true)
		if err != nil {
			return err
		}
		r.Run, r.plan = released.core.Start(), released
	}
	return r.Run.Add(tally)
}

func (r *sampling) Cost() float64 { return r.Estimate().Cost }

func (r *sampling) Report() Report {
	report := Report{Estimate: r.Estimate()}
	if report.Estimate.Replications == 0 {
		return report
	}
	f := r.plan.recipe.Read(&report.Estimate)
	f.Warnings = slices.Concat(f.Warnings, r.plan.boundWarnings(f.Price), r.plan.task.decayWarnings(report.Estimate.Levels))
	if report.Estimate.StoppedBy == core.ReachedCost {
		f.Warnings = append(f.Warnings, r.plan.costWarnings(report.Estimate.Cost)...)
	}
	report.Figures = &f
	return report
}

// boundWarnings speak up if an interval lies below what the option is worth in any model.
func (s *simulation) boundWarnings(price core.Value) []string {
	least, bounded := s.task.LowerBound()
	switch {
	case !bounded || s.recipe.PriceIsExact() || s.task.QuoteSetsSigma():
	case price.Mean+2.5*price.HalfWidth < least*(1-1e-9):
		return []string{fmt.Sprintf("The estimate is below %.6g, the least that this option can be worth: paths too rare to have been drawn "+
			"carry its value, so the standard error is far too small.", least)}
	case price.Mean < 0:
		return []string{"The estimate is below 0, since the price is too small for this run to tell from 0. " +
			"Raising it would bias it; read the top of the interval as a bound."}
	}
	return nil
}
