//go:build e2e

package e2e

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestLevelSliderClosesTheGap(t *testing.T) {
	signed := strings.Replace(quick, `"fixings":250`, `"times":[0.1,0.2,0.5,0.6,1,1.7,1.9,2],"weights":[-2,-1,0.5,1,4,-1,2,3]`, 1)
	for name, request := range map[string]string{"even weights": quick, "signed weights": signed} {
		t.Run(name, func(t *testing.T) {
			p := open(t, "view=how&level=0&"+link(request))
			p.waitText("#headline", "Level 0 keeps 1 of")
			gap := eval[float64](p, `Number($("#gap").dataset.value)`)
			p.click("#new-path")
			p.wait(`![0, args[0]].includes(Number($("#gap").dataset.value))`, gap)
			p.do(`$("#level").focus()`)
			p.press(kb.End)
			p.waitText("#headline", "keeps every date")
			p.check("the top level has a gap", `$("#gap").dataset.value === "0"`)
		})
	}
}

func TestDrawnReplicationsBuildThePrice(t *testing.T) {
	p := open(t, "view=how&"+link(quick))
	p.click("#draw-one")
	p.wait(`$$("#drawn-level .value, #weighted-difference .value, #replication .value").filter(e => /\d/.test(e.textContent)).length === 3`)
	for range 10 {
		p.click("#draw-hundred")
	}
	p.wait(`$("#headline").dataset.replications === "1001"`)
	p.waitText(`[data-chart="mean"]`, "1,001")

	p.openShare()
	var saved struct {
		Replications []struct {
			Level    int
			Mean     float64
			StdError float64 `json:"std_error"`
		}
	}
	must(t, json.Unmarshal(p.download(`[data-download="json"]`, "asianmc-how.json"), &saved))
	coarsest := 0.0
	for _, draw := range saved.Replications {
		if draw.Level == 0 {
			coarsest++
		}
	}
	// Level 0 has the chance 1 − 2^(−3/2) = 0.646, so its count has a standard deviation of 15.
	checkBetween(t, "the draws of level 0", coarsest, 647-60, 647+60)
	last := saved.Replications[1000]
	checkBetween(t, "the mean's error", math.Abs(last.Mean-referencePrice(t, "paper-bs-price-m250")), 0, 4*last.StdError)
}

func TestLevelsFallAsTheTheoryPredicts(t *testing.T) {
	p := open(t, "view=levels&"+link(paperCase(250, "rmlmc", `"replications":3000000`)))
	p.waitState("done")
	factors := p.headlineNumbers()
	checkBetween(t, "the fall in variance a level", factors[0], 3.4, 4.6)
	checkBetween(t, "the growth in cost a level", factors[1], 1.9, 2.1)
	for _, chart := range []string{"variance", "mean", "cost", "samples", "kurtosis"} {
		// 250 dates make levels 0 to 8.
		if rows := p.chartTable(chart); len(rows) < 9 || !slices.Contains(rows[8], "8") {
			t.Errorf("the %s chart has the rows %q", chart, rows)
		}
	}
}

func TestScalingReachesTenMillionDates(t *testing.T) {
	p := open(t, "view=scaling&methods=rmlmc,plain&"+link(quick))
	p.waitState("done")
	p.waitText("#headline", "10,000,000")
	p.waitText(`[data-chart="work"]`, "Extrapolated")
	for _, point := range p.downloadRuns("scaling") {
		if point.Request.Method == "rmlmc" {
			checkBetween(t, point.Label+": Cost × Std²", point.Result.WorkNormalizedVariance, 3, 6)
		}
	}
}

func TestPaperViewReproducesATable(t *testing.T) {
	p := open(t, "view=paper&table=1&run=0")
	p.waitText(".parts table", "0.351")
	p.check("a row is done before the run", `!$("tr[data-done]")`)
	p.choose("#table", "2")
	p.click(`#scale [value="0.001"]`)
	p.wait(`$("#app").dataset.state === "done" && !$(".parts tbody tr:not([data-done])")`)
	p.waitText("#headline", "rows of Table 2 agree")
}

func TestIntervalsHoldTheReferencePrice(t *testing.T) {
	p := open(t, "view=intervals&"+link(quick))
	p.wait(`$("#headline").dataset.count === "100"`)
	truth, hits, prices := referencePrice(t, "paper-bs-price-m250"), 0, map[float64]bool{}
	for _, run := range p.downloadRuns("intervals") {
		prices[run.Result.Price] = true
		if run.Result.CI95[0] <= truth && truth <= run.Result.CI95[1] {
			hits++
		}
	}
	if len(prices) != 100 {
		t.Errorf("%d different prices, want 100", len(prices))
	}
	checkBetween(t, "the count of hits", float64(hits), 88, 100)
	p.check("the headline miscounts", `$("#headline").textContent.startsWith(args[0] + " of 100")`, hits)
}

// chartTable turns a chart into its table, and returns the rows.
func (p page) chartTable(name string) [][]string {
	p.t.Helper()
	chart := `[data-chart="` + name + `"] `
	p.click(chart + `[data-action="table"]`)
	p.wait(`$(args[0]).checkVisibility()`, chart+"table")
	return eval[[][]string](p, `$$(args[0]).map(row => [...row.cells].map(cell => cell.textContent.trim()))`, chart+"tbody tr")
}

func TestChartsHaveAxesAndHoverValues(t *testing.T) {
	p := open(t, "methods=rmlmc,plain&"+link(quick))
	p.waitShows(quick)
	for _, label := range []string{"Cost", "Standard error"} {
		p.waitText(`[data-chart="error"] svg.plot`, label)
	}
	must(t, p.tab.Hover(`[data-chart="error"] .sensor`))
	p.waitText(".tooltip", "RMLMC")
}
