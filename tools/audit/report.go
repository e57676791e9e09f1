package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"
)

// The promise: no figure lies beyond 8 standard errors and few beyond 4, and intervals hold about as
// often as they say, in every group.
const (
	mostBeyondFour              = 0.001
	leastCoverage, mostCoverage = 0.93, 0.98
)

// A tally counts a group's figures. Only sharp ones count towards coverage.
type tally struct {
	figures, beyondFour, beyondEight int
	sharp, held                      int
	sum                              float64
}

func (t *tally) add(v verdict) {
	if t.figures++; !(math.Abs(v.z) <= 4) {
		t.beyondFour++
	}
	if !(math.Abs(v.z) <= 8) {
		t.beyondEight++
	}
	if v.sharp {
		t.sharp, t.sum = t.sharp+1, t.sum+max(min(v.z, 4), -4)
		if v.held {
			t.held++
		}
	}
}

func (t *tally) coverage() float64 { return float64(t.held) / float64(max(t.sharp, 1)) }

// chance is three standard deviations of the share of n trials that succeed with the given probability.
func chance(probability float64, n int) float64 {
	return 3 * math.Sqrt(probability*(1-probability)/float64(n))
}

// A group is the figures of one family, kind and stop rule. An empty name stands for all.
type group struct{ family, kind, rule string }

func (g group) String() string {
	return cmp.Or(strings.Join(strings.Fields(g.family+" "+g.kind+" "+g.rule), ", "), "all")
}

type report struct {
	trials  []trial
	tallies map[group]*tally
}

func newReport(trials []trial) report {
	r := report{trials, map[group]*tally{{}: {}}}
	for _, t := range trials {
		for _, v := range t.verdicts {
			f, k := t.family, kindOf(v.name)
			// Against plain Monte Carlo the price is judged a second time, and for its mean alone.
			v.sharp = v.sharp && k != "plain"
			for _, g := range []group{{}, {family: f}, {kind: k}, {rule: t.rule}, {f, k, ""}, {f, "", t.rule}} {
				if r.tallies[g] == nil {
					r.tallies[g] = &tally{}
				}
				r.tallies[g].add(v)
			}
		}
	}
	return r
}

// groups returns those that pass a test, in order.
func (r report) groups(keep func(group) bool) []group {
	groups := slices.DeleteFunc(slices.Collect(maps.Keys(r.tallies)), func(g group) bool { return !keep(g) })
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(a.String(), b.String()) })
	return groups
}

// faults lists the ways in which the promise is broken by more than chance explains.
func (r report) faults() (faults []string) {
	fault := func(format string, args ...any) { faults = append(faults, fmt.Sprintf(format, args...)) }
	all := r.tallies[group{}]
	if failed := len(r.keep(func(t trial) bool { return t.err != nil })); failed > 0 {
		fault("%d requests gave no result.", failed)
	}
	if all.figures == 0 {
		fault("No figure was judged.")
		return faults
	}
	if all.beyondEight > 0 {
		fault("%d figures lie beyond 8 standard errors.", all.beyondEight)
	}
	if float64(all.beyondFour)/float64(all.figures) > mostBeyondFour+chance(mostBeyondFour, all.figures) {
		fault("%d of %d figures lie beyond 4 standard errors.", all.beyondFour, all.figures)
	}
	if all.coverage() > mostCoverage+chance(mostCoverage, all.sharp) {
		fault("Intervals are too wide: they hold %.1f%% of the time.", 100*all.coverage())
	}
	for _, g := range r.groups(func(group) bool { return true }) {
		// A count is too far from normal in a smaller group.
		const fewest = 50
		if t := r.tallies[g]; t.sharp >= fewest && t.coverage() < leastCoverage-chance(leastCoverage, t.sharp) {
			fault("Intervals hold only %.1f%% of %d times for %s.", 100*t.coverage(), t.sharp, g)
		}
	}
	return faults
}

func (r report) keep(test func(trial) bool) []trial {
	return slices.DeleteFunc(slices.Clone(r.trials), func(t trial) bool { return !test(t) })
}

func (r report) markdown(shown int) string {
	var b strings.Builder
	var took, truthTook time.Duration
	for _, t := range r.trials {
		took, truthTook = took+t.took, truthTook+t.truthTook
	}
	fmt.Fprintf(&b, "%d requests took %.1f s of processor time, their truths %.1f s, and %d were cancelled for taking too long.\n",
		len(r.trials), took.Seconds(), truthTook.Seconds(), len(r.keep(func(t trial) bool { return t.late })))
	r.writeTable(&b, "Family", func(g group) bool { return g.kind+g.rule == "" })
	r.writeTable(&b, "Figure", func(g group) bool { return g.kind != "" && g.family == "" })
	r.writeTable(&b, "Stop rule", func(g group) bool { return g.rule != "" && g.family == "" })
	r.writeCoverage(&b, func(g group) bool { return g.kind != "" && g.kind != "plain" && g.family == "" })
	r.writeCoverage(&b, func(g group) bool { return g.rule != "" && g.family == "" })
	r.writeSlowest(&b)
	r.writeFailures(&b, shown)
	faults := r.faults()
	if faults == nil {
		faults = []string{"The error bars keep their promise."}
	}
	return b.String() + "\n" + strings.Join(faults, "\n") + "\n"
}

func (r report) writeTable(b *strings.Builder, title string, keep func(group) bool) {
	fmt.Fprintf(b, "\n| %-14s | Figures | Beyond 4 | Beyond 8 | Intervals judged |   Held | Mean z |\n| --- |%s\n", title, strings.Repeat(" ---: |", 6))
	for _, g := range r.groups(keep) {
		t := r.tallies[g]
		fmt.Fprintf(b, "| %-14s | %7d | %8d | %8d | %16d | %5.1f%% | %6.2f |\n",
			g, t.figures, t.beyondFour, t.beyondEight, t.sharp, 100*t.coverage(), t.sum/float64(max(t.sharp, 1)))
	}
}

// writeCoverage gives each family's coverage in some groups, with the number of intervals.
func (r report) writeCoverage(b *strings.Builder, keep func(group) bool) {
	columns := r.groups(keep)
	fmt.Fprintf(b, "\n| %-14s |", "Held, % (of)")
	for _, column := range columns {
		fmt.Fprintf(b, " %12s |", column)
	}
	fmt.Fprintf(b, "\n| --- |%s\n", strings.Repeat(" ---: |", len(columns)))
	for _, row := range r.groups(func(g group) bool { return g.family != "" && g.kind+g.rule == "" }) {
		fmt.Fprintf(b, "| %-14s |", row)
		for _, column := range columns {
			cell := ""
			if t := r.tallies[group{row.family, column.kind, column.rule}]; t != nil && t.sharp > 0 {
				cell = fmt.Sprintf("%.1f (%d)", 100*t.coverage(), t.sharp)
			}
			fmt.Fprintf(b, " %12s |", cell)
		}
		b.WriteString("\n")
	}
}

// describe names a trial and gives its request, ready for asianmc price.
func (t trial) describe(what string) string {
	text, err := json.Marshal(t.request)
	if err != nil {
		text = []byte(err.Error())
	}
	return fmt.Sprintf("- %s %d: %s\n\n      %s\n\n", t.family, t.index, what, text)
}

func (r report) writeSlowest(b *strings.Builder) {
	const shown = 5
	trials := slices.SortedFunc(slices.Values(r.trials), func(a, b trial) int { return cmp.Compare(b.took, a.took) })
	b.WriteString("\nThe slowest requests:\n\n")
	for _, t := range trials[:min(shown, len(trials))] {
		what := fmt.Sprintf("%.2f s", t.took.Seconds())
		if t.late {
			what = "cancelled after " + what
		}
		b.WriteString(t.describe(what))
	}
}

// worst returns the largest distance of a trial's figures from their truths.
func (t trial) worst() (z float64) {
	for _, v := range t.verdicts {
		z = max(z, math.Abs(v.z))
	}
	if t.err != nil || math.IsNaN(z) {
		return math.Inf(1)
	}
	return z
}

func (r report) writeFailures(b *strings.Builder, shown int) {
	failures := r.keep(func(t trial) bool { return t.worst() > 4 })
	slices.SortStableFunc(failures, func(a, b trial) int { return cmp.Compare(b.worst(), a.worst()) })
	fmt.Fprintf(b, "%d requests have no result, or a figure beyond 4 standard errors. The worst come first:\n\n", len(failures))
	for _, t := range failures[:min(max(shown, 0), len(failures))] {
		if t.err != nil {
			b.WriteString(t.describe(t.err.Error()))
			continue
		}
		var misses []string
		for _, v := range t.verdicts {
			if !(math.Abs(v.z) <= 4) {
				misses = append(misses, fmt.Sprintf("%s is %.10g ± %.2g for %.10g ± %.2g (z = %.3g)",
					v.name, v.got.Value, v.got.Error, v.want.Value, v.want.Error, v.z))
			}
		}
		b.WriteString(t.describe(strings.Join(misses, "; ") + ", by " + t.source))
	}
}
