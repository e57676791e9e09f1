package pricing_test

import (
	"errors"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

func TestARequestThatIsSlowUnderItsMethodIsCappedNotRefused(t *testing.T) {
	const work = 4e6
	for name, c := range map[string]struct {
		keys     string
		mostCost float64
	}{
		"smoothed prices":     {`{"stop": {"cost": 3.9e6}}`, work / 3},
		"many strikes":        {`{"option": {"strikes": [1.5, 1.6, 1.7, 1.8, 1.9, 2.1, 2.2, 2.3]}, "stop": {"cost": 7e5}}`, work / 15},
		"a few, long paths":   {`{"method": "plain", "option": {"fixings": 1e5}, "stop": {"replications": 39}}`, work / 4},
		"auto's replications": {`{"stop": {"replications": 2e5}}`, work / 3},
	} {
		t.Run(name, func(t *testing.T) {
			got := price(t, request(t, paperCase, c.keys), pricing.Limit(work, 0))
			if got.StoppedBy != "cost" || got.Cost > c.mostCost || got.Cost < c.mostCost/2 {
				t.Errorf("stopped by %s at a cost of %g, want a little below %g", got.StoppedBy, got.Cost, c.mostCost)
			}
			warned(t, got.Warnings, "limit of 4e+06")
		})
	}
}

func TestTwoPathsThatWouldOverrunTheLimitAreRefused(t *testing.T) {
	r := request(t, paperCase, `{"method": "plain", "option": {"fixings": 9.9e7}}`)
	_, err := pricing.NewPlan(r, pricing.Limit(2e8, 0))
	refused(t, err, "option.fixings", "limit of 2e+08")
	if _, ok := errors.AsType[*pricing.LimitError](err); !ok {
		t.Errorf("got %#v, want a LimitError", err)
	}
	plan(t, r, pricing.Limit(1e10, 0))
}

func TestAComparisonUnderALimitStaysAtEqualCost(t *testing.T) {
	c, err := pricing.Compare(t.Context(), request(t, paperCase), []string{"rmlmc", "auto", "plain", "plain-geometric"}, pricing.Limit(8e6, 0))
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range c.Results {
		if entry.Cost < 0.95*c.Cost {
			t.Errorf("%s had a cost of %g, not %g", entry.Method, entry.Cost, c.Cost)
		}
	}
}
