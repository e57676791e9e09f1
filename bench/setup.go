package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// setup gives the time to a first estimate, and the peak memory of a long run, as m grows.
func (b *bench) setup() (table, error) {
	const mostSeconds, mostMegabytes = 1, 300
	t := table{{"method", "m", "first estimate", "peak memory", targetColumn}}
	for _, method := range []string{"rmlmc", "auto"} {
		secondsLimit, megabytesLimit := float64(mostSeconds), float64(mostMegabytes)
		for _, fixings := range []int{1e5, 1e6, 1e7} {
			r := withFixings(request(blackScholesCase, method, pricing.Stop{Replications: 1000}), fixings)
			laps, err := b.race(entry{b.builds[0].on(1), r})
			if err != nil {
				return nil, err
			}
			r.Stop = pricing.Stop{Cost: 1e8}
			megabytes, err := b.peakMegabytes(r)
			if err != nil {
				return nil, err
			}
			seconds := laps[0].processor
			t.add("`"+method+"`", fmt.Sprint(fixings), milliseconds(seconds), figure(megabytes)+" MB",
				"under 1 s and 300 MB, growing no faster than m: "+verdict(seconds < secondsLimit && megabytes < megabytesLimit))
			secondsLimit, megabytesLimit = min(10*seconds, mostSeconds), min(10*megabytes, mostMegabytes)
		}
	}
	return t, nil
}

// peakMegabytes asks GNU time, because Linux counts this program's memory in that of its children.
func (b *bench) peakMegabytes(r pricing.Request) (float64, error) {
	const report = "bin/bench/memory.txt"
	if _, err := execute(b.builds[0].command(1, "/usr/bin/time", "-f", "%M", "-o", report), r); err != nil {
		return 0, err
	}
	text, err := os.ReadFile(report)
	if err != nil {
		return 0, err
	}
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	return kibibytes * 1024 / 1e6, err
}
