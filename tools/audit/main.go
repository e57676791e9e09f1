// Command audit prices generated requests, and judges every figure and its error bar against a truth.
// It prints a report in Markdown, and fails if the error bars break their promise.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/asianmc/asianmc/pricing"
)

// An audit says what to generate and how to run it.
type audit struct {
	// Empty selections mean all.
	families, figures, rules []string
	// seed chooses the requests, and draws the seeds with which they are run.
	seed, draws uint64
	count       int
	method      string
	workers     int
	// limit bounds one run's processor time.
	limit time.Duration
	cache *cache
	price func(context.Context, pricing.Request, ...pricing.Option) (pricing.Result, error)
}

func main() {
	a := audit{price: pricing.Price}
	var names []string
	for _, f := range families {
		names = append(names, f.name)
	}
	selectionFlag(&a.families, "family", names)
	selectionFlag(&a.figures, "figure", slices.Concat([]string{"price", "strike", "implied", "bucket", "theta"}, greeks))
	selectionFlag(&a.rules, "stop", []string{"default", "std_error", "cost", "replications", "seconds"})
	flag.Uint64Var(&a.seed, "seed", 1, "chooses the requests")
	flag.Uint64Var(&a.draws, "draws", 0, "runs the same requests on other random numbers, with the same truths")
	flag.IntVar(&a.count, "count", 20_000, "the number of requests to generate; -figure and -stop keep some of them")
	flag.StringVar(&a.method, "method", "", "the method to audit, if not auto; requests that it refuses are left out")
	flag.IntVar(&a.workers, "workers", runtime.GOMAXPROCS(0), "requests at a time")
	flag.DurationVar(&a.limit, "limit", 2*time.Second, "the processor time after which a run is cancelled, and judged as it stands")
	path := flag.String("cache", defaultCachePath(), "the file that keeps truths between audits; empty for none")
	shown := flag.Int("show", 40, "the most failures to print")
	flag.Parse()

	var err error
	if a.cache, err = openCache(*path); err != nil {
		fmt.Fprintln(os.Stderr, "audit:", err)
		os.Exit(2)
	}
	r := newReport(a.trials())
	fmt.Print(r.markdown(*shown))
	if len(r.faults()) > 0 {
		os.Exit(1)
	}
}

func selectionFlag(into *[]string, name string, choices []string) {
	allowed := strings.Join(choices, ", ")
	flag.Func(name, "only these, with commas between: "+allowed, func(text string) error {
		*into = strings.Split(text, ",")
		if slices.ContainsFunc(*into, func(word string) bool { return !slices.Contains(choices, word) }) {
			return fmt.Errorf("the choices are %s", allowed)
		}
		return nil
	})
}

// trials deals the requests among the families by their shares, and runs them.
func (a *audit) trials() []trial {
	var round []family
	for _, f := range families {
		if includes(a.families, f.name) {
			round = append(round, slices.Repeat([]family{f}, f.share)...)
		}
	}
	trials, tasks := make([]trial, max(a.count, 0)), make(chan func())
	var group sync.WaitGroup
	for range max(a.workers, 1) {
		group.Go(func() {
			runtime.LockOSThread()
			for task := range tasks {
				task()
			}
		})
	}
	dealt := map[string]int{}
	for i := range trials {
		f := round[i%len(round)]
		index := dealt[f.name]
		dealt[f.name]++
		tasks <- func() {
			if t, selected := a.try(f, index); selected {
				trials[i] = t
			}
		}
	}
	close(tasks)
	group.Wait()
	return slices.DeleteFunc(trials, func(t trial) bool { return t.family == "" })
}
