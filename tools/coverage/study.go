package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"sync"

	"github.com/asianmc/asianmc/pricing"
)

// A score sums what runs showed. z is a run's error in its own standard errors.
type score struct{ runs, held, warned, z, zSquared, stdErrors float64 }

func (s *score) add(o score) {
	*s = score{s.runs + o.runs, s.held + o.held, s.warned + o.warned, s.z + o.z, s.zSquared + o.zSquared, s.stdErrors + o.stdErrors}
}

func (s score) coverage() float64 { return s.held / s.runs }

func (s score) String() string {
	return fmt.Sprintf("%.0f | %.1f%% | %+.2f | %.2f | %.0f%%",
		s.runs, 100*s.coverage(), s.z/s.runs, math.Sqrt(s.zSquared/s.runs), 100*s.warned/s.runs)
}

func judge(r pricing.Result, truth float64) score {
	z := (r.Price - truth) / r.StdError
	s := score{runs: 1, z: z, zSquared: z * z, stdErrors: r.StdError}
	if r.CI95[0] <= truth && truth <= r.CI95[1] {
		s.held = 1
	}
	if len(r.Warnings) > 0 {
		s.warned = 1
	}
	return s
}

// study prices a subject with the seeds 1 to n.
func (s subject) study(n int) (score, error) {
	request, truth, err := s.load()
	if err != nil {
		return score{}, err
	}
	scores := make([]score, n)
	errs := make([]error, n)
	var runs sync.WaitGroup
	cores := runtime.GOMAXPROCS(0)
	for core := range cores {
		runs.Go(func() {
			for i := core; i < n; i += cores {
				seeded := request
				seeded.Seed = new(uint64(i + 1))
				result, err := pricing.Price(context.Background(), seeded, pricing.Workers(1))
				scores[i], errs[i] = judge(result, truth), err
			}
		})
	}
	runs.Wait()
	var all score
	for _, one := range scores {
		all.add(one)
	}
	return all, cmp.Or(errs...)
}
