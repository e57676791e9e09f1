package pricing_test

import (
	"math"
	"testing"
)

func TestASumGivenAsThePastAverageDrawsAWarning(t *testing.T) {
	for past, want := range map[string]string{
		`{"count": 3, "average": 6}`: "sum", `{"count": 200, "average": 380}`: "Was 1.9 meant", `{"count": 3, "average": 200}`: "same units",
		`{"count": 3, "average": 2.9}`: "", `{"count": 200, "average": 4}`: "", `{"count": 1, "average": 3.5}`: "",
	} {
		warnings := plan(t, request(t, paperCase, `{"option": {"past": `+past+`}}`)).Warnings()
		if want != "" {
			warned(t, warnings, want)
		} else if len(warnings) > 0 {
			t.Errorf("%s draws %q", past, warnings)
		}
	}
}

func TestASpotFarFromTheForwardCurveDrawsAWarning(t *testing.T) {
	const curve = `{"market": {"forward_curve": [{"time": 0.1, "value": 79.1}, {"time": 2, "value": 75}]}}`
	warned(t, plan(t, request(t, paperCase, curve)).Warnings(), "market.spot is 2")
	if warnings := plan(t, request(t, paperCase, curve, `{"market": {"spot": 60}}`)).Warnings(); len(warnings) > 0 {
		t.Errorf("a steep curve draws %q", warnings)
	}
}

func TestYesterdaysCurvesStillWorkToday(t *testing.T) {
	const today, past, later = `{"valuation_date": "2027-03-18"}`, `{"date": "2027-03-17", "value": 0.3}, `, `{"date": "2029-06-01", "value": 0.4}]}}`
	for _, curve := range []string{
		`{"market": {"spot": null, "forward_curve": [`, `{"market": {"rate": null, "rate_curve": [`,
		`{"market": {"yield_curve": [`, `{"model": {"sigma": null, "sigma_curve": [`,
	} {
		got, want := price(t, request(t, paperCase, today, curve+past+later)), price(t, request(t, paperCase, today, curve+later))
		near(t, curve, got.Price, want.Price, 0)
		warned(t, got.Notes, "dropped: 2027-03-17")
	}
	expiring := request(t, paperCase, today, `{"market": {"forward_curve": [{"date": "2027-03-18", "value": 2.1}, {"date": "2029-06-01", "value": 2.2}]}}`)
	warned(t, plan(t, expiring).Notes(), "gave way to market.spot")
}

func TestVolatilityHasADayCountOfItsOwn(t *testing.T) {
	const year = `{"valuation_date": "2027-01-01", "day_count": "ACT/360", "volatility_day_count": "ACT/365F",
		"option": {"maturity": null, "fixings": null, "dates": ["2028-01-01"]}}`
	growth := math.Exp(0.05 * 365 / 360)
	for _, model := range []string{`{}`, `{"sigma": null, "sigma_curve": [{"date": "2027-07-01", "value": 0.6}, {"date": "2028-01-01", "value": 0.5}]}`} {
		got := price(t, request(t, paperCase, year, `{"model": `+model+`}`))
		near(t, "the price", got.Price, black(2*growth, 2, 0.25)/growth, 4*got.StdError+1e-10)
	}
}
