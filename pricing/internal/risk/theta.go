package risk

import (
	"math"

	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// passingSlope gives the change as time passes from prices with every date delayed. Dates cannot be
// brought nearer by a useful step, since the next fixing may be a moment away. Being one-sided, the
// stencil errs by more of its gap to the next lower order than a central one does, so its coarser
// weights widen that gap sixfold.
var passingSlope = stencil{[]float64{0, 1, 2, 3}, []float64{11. / 6, -3, 1.5, -1. / 3}, []float64{-1. / 6, 3, -4.5, 5. / 3}, 1}

// delayStep is theta's step, as a share of the time in which the average's variance would double.
const delayStep = 0.05

func (d *differences) theta() (theta Output, err error) {
	t := d.trade
	spread := t.Base.Deviation() / max(math.Abs(t.Base.Expected), t.Base.Size()/4)
	scale := min(spread*spread, t.Model.Horizon, t.Market.LongestDelay(t.Contract.Underlying.Future[0].First))
	if t.Model.Memory > 0 {
		scale = min(scale, t.Model.Memory)
	}
	// A volatility curve that falls steeply allows only a short delay.
	for step, tries := d.accuracy.StepScale*delayStep*scale, 0; tries < 4; step, tries = step/8, tries+1 {
		if theta, err = d.difference(passingSlope, trade.Shift{Delay: step}, step); err == nil {
			break
		}
	}
	return theta, err
}
