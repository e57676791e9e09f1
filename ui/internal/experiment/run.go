package experiment

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/worker"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/format"
)

// A run is one request of an experiment.
type run struct {
	label   string
	request pricing.Request
	job     *worker.Job
}

// queue puts a request on the workers.
func (env Env) queue(label string, request pricing.Request) (*run, error) {
	job, err := worker.NewJob(request)
	if err != nil {
		return nil, err
	}
	env.Pool.Add(job)
	return &run{label: label, request: request, job: job}, nil
}

// result returns the estimate so far, or a zero one for no run.
func (r *run) result() pricing.Result {
	if r == nil {
		return pricing.Result{}
	}
	return r.job.Result()
}

// settlingSeconds is how long a run's warnings are held back, as most pass with its first samples.
const settlingSeconds = 3

// warnings returns what the reader should know about a run by now.
func (env Env) warnings(r *run) []string {
	if r.job.Done() || env.Elapsed() > settlingSeconds {
		return r.result().Warnings
	}
	return r.job.Plan.Warnings()
}

// failures returns a sentence for each different way in which runs have failed.
func failures(runs []*run) (sentences []string) {
	var seen []string
	for _, r := range runs {
		if err := r.job.Err; err != nil && !slices.Contains(seen, err.Error()) {
			seen, sentences = append(seen, err.Error()), append(sentences, r.label+" failed: "+err.Error())
		}
	}
	return sentences
}

// An Export is an experiment's results for download: a sheet, and a document with every detail.
type Export struct {
	Sheet    [][]string
	Document any
}

// CSV returns the sheet. Its texts are the page's own, never a user's.
func (e Export) CSV() string {
	var out strings.Builder
	for _, row := range e.Sheet {
		for i, cell := range row {
			if i > 0 {
				out.WriteByte(',')
			}
			if strings.ContainsAny(cell, ",\"\n") {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			out.WriteString(cell)
		}
		out.WriteString("\r\n")
	}
	return out.String()
}

// JSON returns the document.
func (e Export) JSON() (string, error) {
	text, err := json.MarshalIndent(e.Document, "", "  ")
	return string(text) + "\n", err
}

type exportedRun struct {
	Label   string          `json:"label"`
	Request pricing.Request `json:"request"`
	Result  pricing.Result  `json:"result"`
}

// exportRuns gives a row to each price, Greek, further strike and implied volatility.
func exportRuns(runs []*run) Export {
	sheet := [][]string{{
		"label", "method", "scheme", "seed", "quantity", "value", "std_error", "ci95_low", "ci95_high",
		"replications", "cost", "work_normalized_variance", "stopped_by",
	}}
	document := []exportedRun{}
	for _, r := range runs {
		result := r.result()
		if !hasEstimate(result) {
			continue
		}
		document = append(document, exportedRun{r.label, r.request, result})
		price := quantity{"price", "", pricing.Estimate{Value: result.Price, StdError: result.StdError, CI95: result.CI95}}
		for _, q := range slices.Concat([]quantity{price}, extras(result), strikePrices(result)) {
			sheet = append(sheet, slices.Concat(
				[]string{r.label, result.Method, result.Scheme, strconv.FormatUint(*r.request.Seed, 10), q.key},
				exact(q.Value, q.StdError, q.CI95[0], q.CI95[1], float64(result.Replications), result.Cost, result.WorkNormalizedVariance),
				[]string{result.StoppedBy}))
		}
	}
	return Export{sheet, document}
}

func exact(numbers ...float64) (cells []string) {
	for _, x := range numbers {
		cells = append(cells, format.Exact(x))
	}
	return cells
}
