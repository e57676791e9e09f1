package pricing_test

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// paperCase is the paper's Table 1 at m = 250, whose price is paperPrice.
const (
	paperCase = `{
		"market": {"spot": 2, "rate": 0.05},
		"model": {"name": "black-scholes", "sigma": 0.5},
		"option": {"strike": 2, "maturity": 2, "fixings": 250}
	}`
	paperPrice = 0.351213071318
)

// A reporter is a test, or one case of a property.
type reporter interface {
	Helper()
	Context() context.Context
	Errorf(format string, args ...any)
	Fatal(args ...any)
	Fatalf(format string, args ...any)
}

// patched applies JSON merge patches (RFC 7386), in which null removes a key.
func patched(t reporter, text string, patches ...string) []byte {
	t.Helper()
	var merge func(into, patch map[string]any)
	merge = func(into, patch map[string]any) {
		for key, value := range patch {
			inner, isObject := value.(map[string]any)
			switch target, ok := into[key].(map[string]any); {
			case value == nil:
				delete(into, key)
			case ok && isObject:
				merge(target, inner)
			default:
				into[key] = value
			}
		}
	}
	whole := map[string]any{}
	for _, part := range append([]string{text}, patches...) {
		var patch map[string]any
		decoder := json.NewDecoder(strings.NewReader(part))
		decoder.UseNumber()
		if err := decoder.Decode(&patch); err != nil {
			t.Fatalf("%s: %v", part, err)
		}
		merge(whole, patch)
	}
	out, _ := json.Marshal(whole)
	return out
}

func request(t reporter, text string, patches ...string) pricing.Request {
	t.Helper()
	r, err := pricing.Parse(patched(t, text, patches...))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func price(t reporter, r pricing.Request, options ...pricing.Option) pricing.Result {
	t.Helper()
	result, err := pricing.Price(t.Context(), r, options...)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func plan(t reporter, r pricing.Request, options ...pricing.Option) *pricing.Plan {
	t.Helper()
	p, err := pricing.NewPlan(r, options...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func near(t reporter, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.12g, want %.12g within %.2g", what, got, want, tolerance)
	}
}

// agree checks two independent results against each other.
func agree(t reporter, got, want pricing.Result) {
	t.Helper()
	near(t, "the price", got.Price, want.Price, 4*math.Hypot(got.StdError, want.StdError)+1e-12*want.Price)
}

func refused(t reporter, err error, field string, phrases ...string) {
	t.Helper()
	fault, ok := errors.AsType[*pricing.FieldError](err)
	if !ok {
		t.Fatalf("got %v, want a FieldError on %s", err, field)
	}
	if fault.Field != field {
		t.Errorf("got %v, want an error on %s", err, field)
	}
	for _, phrase := range phrases {
		if !strings.Contains(fault.Message, phrase) {
			t.Errorf("%q lacks %q", fault.Message, phrase)
		}
	}
}

// isRefusal checks that an error blames the input, in words fit to show.
func isRefusal(t reporter, err error) {
	t.Helper()
	fault, ok := errors.AsType[*pricing.FieldError](err)
	if !ok || fault.Field == "" || strings.Contains(fault.Message, "%!") && !strings.Contains(fault.Message, `"`) || len(err.Error()) > 2000 {
		t.Errorf("%q is no proper refusal", err)
	}
}

func warned(t reporter, warnings []string, phrase string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), phrase) {
		t.Errorf("no warning has %q: %q", phrase, warnings)
	}
}

// bits returns a result as JSON, without its time.
func bits(t reporter, r pricing.Result) string {
	t.Helper()
	r.Seconds = 0
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
