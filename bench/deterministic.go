package main

import (
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// deterministic sets both of our methods beside QuantLib's deterministic engines, on the paper's call.
func (b *bench) deterministic() (table, error) {
	listed, err := exec.Command(quantLibProgram, "engines").Output()
	if err != nil {
		return nil, fmt.Errorf("asking QuantLib for its engines: %w", err)
	}
	t := table{{"fixings", "engine", "error", "pricing alone", "whole process"}}
	for _, fixings := range []int{12, 250} {
		call := func(method string, stdError float64) pricing.Request {
			return withFixings(request(blackScholesCase, method, pricing.Stop{StdError: stdError}), fixings)
		}
		truth, err := b.truth(call("", 0))
		if err != nil {
			return nil, err
		}
		shipped := b.builds[0].on(1)
		names := []string{"`transform`", "`auto`", "`auto` to 1e-06"}
		entries := []entry{{shipped, call("transform", 0)}, {overSeeds(shipped), call("auto", 0)}, {overSeeds(shipped), call("auto", 1e-6)}}
		for _, e := range []struct {
			name, engine string
			mostFixings  int
		}{
			{"Turnbull–Wakeman", "turnbull-wakeman", 250},
			{"finite differences, default grid", "differences", 250},
			{"finite differences, grid four times as fine", "fine-differences", 250},
			{"Choi, lambda 5", "coarse-choi", 250},
			{"Choi, default", "choi", 12}, // with many fixings it takes too long to wait for
		} {
			if fixings <= e.mostFixings && slices.Contains(strings.Fields(string(listed)), e.engine) {
				run := func(r pricing.Request) (lap, error) { return execute(cppCommand(quantLibProgram, e.engine, r), r) }
				names, entries = append(names, "QuantLib, "+e.name), append(entries, entry{run, call("", 0)})
			}
		}
		laps, err := b.race(entries...)
		if err != nil {
			return nil, err
		}
		for i, l := range laps {
			// A sampled price's own error is luck, so its standard error stands for it.
			miss := math.Abs(l.Price - truth)
			if l.Method == "auto" {
				miss = l.StdError
			}
			alone := median(len(l.rounds), func(k int) float64 { return l.rounds[k].Seconds })
			t.add(fmt.Sprint(fixings), names[i], fmt.Sprintf("%.0e", miss), milliseconds(alone), milliseconds(l.processor))
		}
	}
	return t, nil
}

// truth returns a price by the transform, to far more digits than any contender is asked for.
func (b *bench) truth(r pricing.Request) (float64, error) {
	r.Method, r.Stop = "transform", pricing.Stop{StdError: 1e-11}
	l, err := b.builds[0].on(1)(r)
	return l.Price, err
}
