package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/asianmc/asianmc/internal/reference"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/chart"
	"github.com/asianmc/asianmc/ui/internal/format"
	"github.com/asianmc/asianmc/ui/internal/link"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

const (
	intervalCount = 100
	// A hundred honest intervals score within these bounds 99 times in 100.
	fewestHits, mostHits = 89, 99
	// sharper is how many times smaller than the intervals' error the reference's has to be.
	sharper = 15
	// Runs have the usual size unless one was chosen, or the request's own is small enough to repeat.
	usualSize, largestOwnSize = "1e5", 2.5e6
	// seedStride keeps the runs of one seed apart from those of the next.
	seedStride = 1000
)

// intervals prices one request with a hundred seeds.
type intervals struct {
	Env
	request pricing.Request
	size    string
	runs    []*run
	// The reference is known, if a sharp enough one is, or else measured by the long run.
	known *reference.Case
	long  *run
	err   error
}

func startIntervals(env Env, request pricing.Request) (Experiment, error) {
	plan, err := pricing.NewPlan(request)
	if err != nil {
		return nil, err
	}
	s := &intervals{Env: env, request: priceOnly(request), size: cmp.Or(env.Size, usualSize)}
	if declared := plan.Work().Declared; env.Size == "" && declared > 0 && declared <= largestOwnSize {
		s.size = link.OwnSize
	}
	if cost, err := strconv.ParseFloat(s.size, 64); err == nil {
		s.request.Stop = pricing.Stop{Cost: cost}
	}
	s.refill()
	return s, s.err
}

// refill keeps a few runs queued. Planning all hundred at once would hold up the next keystroke.
func (s *intervals) refill() {
	busy := 0
	for _, r := range s.runs {
		if !r.job.Done() {
			busy++
		}
	}
	for s.err == nil && len(s.runs) < intervalCount && busy < 2*s.Pool.Size() {
		var r *run
		if r, s.err = s.queue(fmt.Sprint("Run ", len(s.runs)+1), s.seeded(len(s.runs))); s.err != nil {
			return
		}
		if s.runs = append(s.runs, r); r.job.Done() {
			return
		}
		r.job.Advanced = func() {
			if r.job.Done() && r.job.Err == nil {
				s.findReference()
				s.refill()
			}
		}
		busy++
	}
}

func (s *intervals) seeded(offset int) pricing.Request {
	request := s.request
	request.Seed = new(*request.Seed*seedStride + uint64(offset) + 1)
	return request
}

// findReference settles on a reference once the first run shows how sharp it has to be.
func (s *intervals) findReference() {
	if s.known != nil || s.long != nil || !s.runs[0].job.Done() || s.runs[0].job.Err != nil {
		return
	}
	target := s.runs[0].result().StdError / sharper
	if known := knownPrice(s.request); known != nil && known.Error <= 2*target {
		s.known = known
		return
	}
	request := s.seeded(intervalCount)
	request.Method, request.Epsilon = auto, 0
	request.Stop = pricing.Stop{StdError: target, Cost: min(1e15, sharper*sharper*max(s.runs[0].job.Cost(), 1e4))}
	s.long, s.err = s.queue("Reference", request)
}

// truth returns the reference price, if there is one yet, and says where it comes from.
func (s *intervals) truth() (known *reference.Case, note string) {
	if s.known != nil {
		return s.known, "The reference price is " + writeKnown(s.known) + " (" + s.known.Source + ")."
	}
	r := s.long.result()
	if !hasEstimate(r) {
		return nil, ""
	}
	return &reference.Case{Price: r.Price}, "No published price is sharp enough here, so the reference is a far longer, independent run of Auto: " +
		format.Measured(r.Price, r.StdError) + " " + plusMinus(r.CI95, r.StdError) + "."
}

func (s *intervals) all() []*run {
	if s.long == nil {
		return s.runs
	}
	return append(slices.Clone(s.runs), s.long)
}

func (s *intervals) Panel() panel.Panel {
	first := s.runs[0].result()
	if isExact(first) {
		return panel.Panel{Headline: exactHeadline(first), Progress: 1}
	}
	truth, note := s.truth()
	held := chart.Series{Name: "Holds the reference", Tone: chart.Accent, Style: chart.Whiskers | chart.Dots}
	missed := chart.Series{Name: "Misses it", Tone: chart.Alert, Style: chart.Whiskers | chart.Dots, Shape: chart.Diamond}
	for i, r := range s.runs {
		if !r.job.Done() || r.job.Err != nil || truth == nil {
			continue
		}
		if point := intervalAt(float64(i+1), r.result()); point.Low <= truth.Price && truth.Price <= point.High {
			held.Points = append(held.Points, point)
		} else {
			missed.Points = append(missed.Points, point)
		}
	}
	hits, count := len(held.Points), len(held.Points)+len(missed.Points)
	part := panel.Part{Warnings: slices.Concat(failures(s.all()), first.Warnings), Controls: s.controls(), Note: note}
	if s.err != nil {
		part.Warnings = append(part.Warnings, s.err.Error())
	}
	part.Charts = []*chart.Chart{{
		Name: "intervals", Title: fullName(methodOf(s.request)) + "'s 95% intervals", Height: 360,
		Hint: "About five should miss the dashed line, some above and some below.",
		X:    chart.Axis{Label: "Run", Whole: true, Min: 0, Max: intervalCount + 1}, Y: chart.Axis{Label: "Price"},
		Series: []chart.Series{held, missed}, Rules: knownRule(truth),
	}}
	return panel.Panel{
		Headline: coverageHeadline(hits, count), Progress: float64(count) / intervalCount, Parts: []panel.Part{part},
		Data: panel.Data{{"count", strconv.Itoa(count)}, {"hits", strconv.Itoa(hits)}},
	}
}

func coverageHeadline(hits, count int) string {
	text := fmt.Sprintf("%d of %d intervals hold the reference price", hits, count)
	switch {
	case count == 0:
		return ""
	case count < intervalCount:
		return text + " so far."
	case hits < fewestHits:
		return text + ": too few for chance to explain. Try longer runs."
	case hits > mostHits:
		return text + ": the error bars are on the cautious side."
	}
	return text + ", in line with the 95 expected."
}

func (s *intervals) controls() []panel.Control {
	return []panel.Control{{
		Kind: panel.Radios, ID: "size", Label: "Simulated prices a run",
		Options: panel.Choose(s.size, link.Sizes...),
		Set:     func(cost string) { s.Size = cost; s.Restart() },
	}, {
		Kind: panel.Button, ID: "reseed", Label: "Another hundred", Set: func(string) { s.Edit("seed", strconv.FormatUint(*s.request.Seed+1, 10)) },
	}}
}

func (s *intervals) Export() Export { return exportRuns(s.all()) }
