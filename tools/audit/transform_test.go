package main

import (
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/asianmc/asianmc/pricing"
)

var perFamily = flag.Int("requests", 4, "the requests of each family on which to try the transform")

// The audit trusts the transform's stated error. So on the audit's own requests, each figure of a
// default run and of the shortest run must lie within that error of a far finer run.
func TestTransformErrorsHold(t *testing.T) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	for _, f := range families {
		var took []time.Duration
		var figures, reached int
		var worst float64
		for index := range *perFamily {
			d, err := generate(f, 1, index)
			if err != nil {
				t.Fatal(err)
			}
			r := d.Request
			if r.Method = "transform"; d.twin != nil {
				continue
			}
			if _, err := pricing.NewPlan(r); err != nil {
				continue
			}
			price := func(stop pricing.Stop) pricing.Result {
				r.Stop = stop
				result, err := pricing.Price(t.Context(), r, pricing.Workers(1))
				if err != nil {
					t.Fatal(trial{family: f.name, index: index, request: r}.describe(err.Error()))
				}
				return result
			}
			start := threadTime()
			usual := price(pricing.Stop{})
			if took = append(took, threadTime()-start); usual.StdError <= 1e-8*d.level {
				reached++
			}
			if usual.StdError > 1e-8*d.level {
				t.Log(trial{family: f.name, index: index, request: r}.describe(fmt.Sprintf("reaches only %.1e of spot", usual.StdError/d.level)))
			}
			fine := usual
			if usual.StoppedBy == "std_error" {
				fine = price(pricing.Stop{StdError: 1e-11 * d.level, Cost: 10 * max(usual.Cost, 1e5)})
			}
			for _, run := range []pricing.Result{usual, price(pricing.Stop{Cost: 1})} {
				for name, got := range readFigures(run) {
					want := readFigures(fine)[name]
					share := math.Abs(got.Value-want.Value) / (got.Error + want.Error + 1e-300)
					if figures, worst = figures+1, max(worst, share); !(share <= 1) {
						t.Errorf("%s is %+v, want %+v\n%s", name, got, want, trial{family: f.name, index: index, request: r}.describe(run.StoppedBy))
					}
				}
			}
		}
		if slices.Sort(took); took != nil {
			t.Logf("%-14s %4d requests, %4d reach 1e-8 of spot; median %8.1f ms, slowest %8.1f ms; %5d figures, the worst at %.2f of its error",
				f.name, len(took), reached, 1e3*took[len(took)/2].Seconds(), 1e3*took[len(took)-1].Seconds(), figures, worst)
		}
	}
}
