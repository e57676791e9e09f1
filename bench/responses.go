package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

// responses runs the page's own benchmarks, with the first release's site as their baseline.
func (b *bench) responses() (table, error) {
	baseline, err := filepath.Abs(filepath.Join(b.released, "dist/site"))
	if err != nil {
		return nil, err
	}
	output, err := exec.Command("go", "test", "-tags", "e2e", "-run", "^$", "-timeout", "0", "./e2e",
		"-bench", "^Benchmark(FirstEstimate|Pause|Input)$", "-benchtime", fmt.Sprint(triesARepeat*b.repeats, "x"), "-baseline", baseline).CombinedOutput()
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, output)
	}
	return responseTable(string(output))
}

const triesARepeat = 4

// responseTable reads the output of go test -bench.
func responseTable(output string) (t table, err error) {
	metric := func(benchmark, unit string) float64 {
		match := regexp.MustCompile(`(?m)^Benchmark` + benchmark + `\b.*\s([0-9.]+) ` + unit + `\b`).FindStringSubmatch(output)
		if match == nil {
			err = fmt.Errorf("Benchmark%s reported no %s:\n%s", benchmark, unit, output) //nolint:staticcheck // a function's name
			return 0
		}
		value, _ := strconv.ParseFloat(match[1], 64) // the pattern lets only a number through
		return value
	}
	row := func(name, benchmark, gain, target string) []string {
		return []string{name, figure(metric(benchmark, "median-ms")) + " ms", figure(metric(benchmark, "worst-ms")) + " ms", gain, target}
	}
	gain := metric("FirstEstimate", "times-sooner")
	t = table{
		{"wait", "median", "worst", "sooner than in the first release", targetColumn},
		row("the first estimate, from the module's last byte", "FirstEstimate", "**"+times(gain)+"**", atLeast(gain, 2)),
		row("a pause", "Pause", "", atMost(metric("Pause", "worst-ms"), 100)),
		row("a restart after typing", "Input", "", atMost(metric("Input", "worst-ms"), 100)),
	}
	return t, err
}
