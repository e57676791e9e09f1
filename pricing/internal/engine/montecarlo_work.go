package engine

import (
	"cmp"
	"fmt"

	"github.com/asianmc/asianmc/pricing/internal/schema"
)

const (
	// defaultRelativeError is the default target, as a share of the spot.
	defaultRelativeError = 1e-4
	// defaultCostCap ends a run whose request has no stop rule, if the target is still unmet.
	defaultCostCap = 3e9
	// Under auto such a run waits for its Greeks and further strikes only until defaultToleranceCost, a second or two.
	defaultToleranceCost = 1e8
	// TargetCostCap ends a run whose only rule is a standard error.
	TargetCostCap = 1e11
	// workPerPayoff is that of one more strike on a path, which may be a single price long.
	workPerPayoff = 0.5
	// A forecast of work may be this much above the list price and still be charged at that, and a
	// request's smallest run this much above the limit.
	workSlack = 1.25
	// comparedAutoShare is the most of a comparison's limit that auto takes.
	comparedAutoShare = 0.75
)

// samplingStop fills in the default target, and a cap if nothing else bounds the run.
func samplingStop(t *Task) (stop Stop, capWarning string) {
	switch stop = t.Stop; stop {
	case Stop{}:
		stop = Stop{StdError: defaultRelativeError * t.Market.GrossSpot(), Cost: defaultCostCap}
		capWarning = fmt.Sprintf("Without a stop rule, a run is capped at a cost of %.3g; set stop.cost to allow more.", stop.Cost)
	case Stop{StdError: stop.StdError}:
		stop.Cost = TargetCostCap
		capWarning = fmt.Sprintf("With std_error alone, a run is capped at a cost of %.3g; set stop.cost to allow more.", stop.Cost)
	}
	return stop, capWarning
}

// listPrice is the work of a simulated price before the method's own. Requests are refused by it, so
// that one which is merely slow under its method runs, and stops early with a warning.
func (s *simulation) listPrice() float64 {
	payoffs := 0
	for _, problem := range s.job.Problems {
		payoffs += len(problem.Payoffs)
	}
	each := float64(payoffs) / float64(len(s.job.Problems))
	return s.withCoarseSteps(s.task.Model.Effort + workPerPayoff*(each-1) + each*s.task.payoffWork())
}

// withCoarseSteps allows for a scheme: cost counts the fine grid's steps, and the coarse grid takes half as many again.
func (s *simulation) withCoarseSteps(work float64) float64 {
	if s.task.Model.Scheme.Discretised() {
		return 1.5 * work
	}
	return work
}

// perPrice forecasts the whole work of a simulated price, in a run of the given cost.
func (s *simulation) perPrice(cost float64) float64 {
	listed := s.listPrice()
	if whole := listed + s.withCoarseSteps(s.task.Model.ExtraEffort+s.core.Overhead(cost)); whole > workSlack*listed {
		return whole
	}
	return listed
}

// measure fills in the work that depends on the estimator.
func (s *simulation) measure() {
	w, stop := &s.work, s.stop
	w.Least = s.core.Least()
	if stop.StdError == 0 && stop.Seconds == 0 {
		if stop.Replications > 0 {
			w.Declared = max(w.Least, s.core.PilotCost()+float64(stop.Replications)*s.core.ReplicationCost())
		}
		if stop.Cost > 0 && (w.Declared == 0 || stop.Cost < w.Declared) {
			w.Declared = max(stop.Cost, w.Least)
		}
	}
	w.PerPrice = s.perPrice(cmp.Or(w.Declared, stop.Cost, TargetCostCap))
}

// applyLimit refuses what cannot be run, and caps the cost of what might pass the limit.
func (s *simulation) applyLimit() error {
	w, limits, c := s.work, s.task.Limits, s.task.Contract
	smallest := func() string {
		return fmt.Sprintf("the smallest %s run on %d dates costs %.3g", s.estimator, c.Underlying.Dates(), s.work.Least)
	}
	if s.capWarning != "" && w.Least > s.stop.Cost {
		return schema.Refuse(c.Path, "%s, above the cap of %.3g; use method auto, or set stop.cost", smallest(), s.stop.Cost)
	}
	if limits.Work == 0 {
		return nil
	}
	available := limits.Share() - w.Setup
	listed := available / s.listPrice()
	above := func(cost float64) string {
		return fmt.Sprintf("above the %s, which allows this request a cost of %.3g", limits, cost)
	}
	switch {
	case w.Declared <= listed || w.Least > listed && w.Declared == w.Least:
	case w.Declared == s.stop.Cost:
		return schema.Exceed(limits.Work, "stop.cost", "%s is %s", schema.Number(s.stop.Cost), above(listed))
	default:
		return schema.Exceed(limits.Work, "stop.replications", "%d replications cost about %.3g, %s", s.stop.Replications, w.Declared, above(listed))
	}
	if s.adapts {
		// So that a comparison stays at equal cost, auto's dearer prices may take more than an even share.
		available = max(available, comparedAutoShare*limits.Work-w.Setup)
	}
	// A shorter run can be dearer a price, so the cost that fits is found by repeating.
	allowed := listed
	for range 8 {
		allowed = min(listed, available/s.perPrice(allowed))
	}
	if w.Declared > 0 && w.Declared <= allowed && !s.adapts {
		return nil
	}
	if err := s.capCost(allowed); err != nil {
		return err
	}
	if s.work.Least > min(listed, workSlack*allowed) {
		return schema.Exceed(limits.Work, c.Path, "%s, %s; ask for less", smallest(), above(allowed))
	}
	return nil
}

// capCost plans the run again with a lower cost rule, within which auto's pilot shrinks too.
func (s *simulation) capCost(allowed float64) error {
	if s.pilotUncounted {
		// The pilot is work all the same.
		allowed = max(allowed-s.work.Least, 1)
	}
	if s.stop.Cost > 0 && s.stop.Cost <= allowed {
		return nil
	}
	s.stop.Cost, s.capWarning = allowed, fmt.Sprintf("The %s ended the run at a cost of %.3g.", s.task.Limits, allowed)
	if err := s.planCore(); err != nil {
		return err
	}
	w := &s.work
	w.Least, w.PerPrice = s.core.Least(), s.perPrice(allowed)
	w.Declared = min(w.Declared, max(allowed, w.Least))
	return nil
}

func (s *simulation) costWarnings(cost float64) []string {
	if s.capWarning != "" {
		return []string{s.capWarning}
	}
	if cost > 1.5*s.stop.Cost && s.work.Least > s.stop.Cost {
		return []string{fmt.Sprintf("The smallest %s run costs more than stop.cost, %.3g, so this one cost %.3g.", s.estimator, s.stop.Cost, cost)}
	}
	return nil
}
