package httpapi

import (
	"fmt"

	"github.com/asianmc/asianmc/pricing"
)

// longerThanAnyRun is a stop.seconds that the cap on work never lets a run reach.
const longerThanAnyRun = 1e7

// A run is a request as this server will price it, with what the client must be told about that.
type run struct {
	request  pricing.Request
	warnings []string
}

func (h *handler) options(maxWork float64) []pricing.Option {
	return []pricing.Option{pricing.Workers(h.Workers), pricing.Limit(maxWork, h.MaxMemory)}
}

// newRun turns stop.seconds, on a host without a clock, into the cost that would take about that long.
func (h *handler) newRun(request pricing.Request, maxWork float64) (run, error) {
	if h.WorkPerSecond == 0 || request.Stop.Seconds == 0 {
		return run{request: request}, nil
	}
	plan, err := pricing.NewPlan(request, h.options(maxWork)...)
	if err != nil || plan.Work().PerPrice == 0 { // an exact price takes no time
		return run{request: request}, err
	}
	work, budget := plan.Work(), min(request.Stop.Seconds*h.WorkPerSecond, maxWork)
	if cost := max((budget-work.Setup)/work.PerPrice, work.Least); cost < plan.Stop().Cost {
		request.Stop.Cost = cost
	}
	// With a time rule left in, the cost is a budget that the cap may cut, and is never refused.
	request.Stop.Seconds = longerThanAnyRun
	warning := fmt.Sprintf("This server has no clock while it computes, so stop.seconds was taken as %.3g units of work, at %.3g a second.",
		budget, h.WorkPerSecond)
	return run{request, []string{warning}}, nil
}

func (r run) explain(result *pricing.Result) {
	if result.StoppedBy == pricing.StoppedCancelled {
		result.Warnings = append(result.Warnings, "The server's time limit or its shutdown ended the run before any stop rule did.")
	}
	result.Warnings = append(result.Warnings, r.warnings...)
}
