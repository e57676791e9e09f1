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
		var s transformStudy
		for index := range *perFamily {
			d, err := generate(f, 1, index)
			if err != nil {
				t.Fatal(err)
			}
			d.Method = byTransform
			if _, err := pricing.NewPlan(d.Request); err == nil && d.twin == nil {
				s.add(t, trial{family: f.name, index: index, request: d.Request}, d.level)
			}
		}
		if slices.Sort(s.took); s.took != nil {
			t.Logf("%-14s %4d requests, %4d reach 1e-8 of spot; median %8.1f ms, slowest %8.1f ms; %5d figures, the worst at %.2f of its error",
				f.name, len(s.took), s.reached, 1e3*s.took[len(s.took)/2].Seconds(), 1e3*s.took[len(s.took)-1].Seconds(), s.figures, s.worst)
		}
	}
}

type transformStudy struct {
	took             []time.Duration
	figures, reached int
	worst            float64
}

func (s *transformStudy) add(t *testing.T, c trial, level float64) {
	price := func(stop pricing.Stop) pricing.Result {
		c.request.Stop = stop
		result, err := pricing.Price(t.Context(), c.request, pricing.Workers(1))
		if err != nil {
			t.Fatal(c.describe(err.Error()))
		}
		return result
	}
	start := threadTime()
	usual := price(pricing.Stop{})
	if s.took = append(s.took, threadTime()-start); usual.StdError <= 1e-8*level {
		s.reached++
	} else {
		t.Log(c.describe(fmt.Sprintf("reaches only %.1e of spot", usual.StdError/level)))
	}
	fine := usual
	if usual.StoppedBy == "std_error" {
		fine = price(pricing.Stop{StdError: 1e-11 * level, Cost: 10 * max(usual.Cost, 1e5)})
	}
	wanted := readFigures(fine)
	for _, run := range []pricing.Result{usual, price(pricing.Stop{Cost: 1})} {
		for name, got := range readFigures(run) {
			want := wanted[name]
			share := math.Abs(got.Value-want.Value) / (got.Error + want.Error + 1e-300)
			if s.figures, s.worst = s.figures+1, max(s.worst, share); !(share <= 1) {
				t.Errorf("%s is %+v, want %+v\n%s", name, got, want, c.describe("stopped by "+run.StoppedBy))
			}
		}
	}
}
