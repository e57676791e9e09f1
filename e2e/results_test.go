//go:build e2e

package e2e

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/tools/browser"
)

// agreement is how closely, relative to their size, the browser's figures match the native ones.
const agreement = 1e-9

// figureRounding is the further share of its figure by which an error of auto or transform may differ.
// Those errors are differences of figures that share most of their digits, so they carry the figures' rounding.
const figureRounding = 1e-11

// paperCase returns the request of the paper's Table 1 with the given number of fixings.
func paperCase(fixings int, method, stop string) string {
	return fmt.Sprintf(`{"market":{"spot":2,"rate":0.05},"model":{"name":"black-scholes","sigma":0.5},`+
		`"option":{"strike":2,"maturity":2,"fixings":%d},"method":%q,"stop":{%s}}`, fixings, method, stop)
}

var (
	quick   = paperCase(250, "rmlmc", `"replications":200000`)
	endless = paperCase(250, "rmlmc", `"std_error":1e-9,"cost":1e15`)
)

// A result is the JSON of a result, without the time that it took.
type result map[string]any

func decodeResult(t testing.TB, data []byte) result {
	t.Helper()
	var r result
	if err := json.Unmarshal(data, &r); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	if _, ok := r["price"].(float64); !ok {
		t.Fatalf("no price in %s", data)
	}
	delete(r, "seconds")
	return r
}

func (r result) number(key string) float64 { return r[key].(float64) }

// native prices a request with the built command.
func native(t testing.TB, request string) result {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(commandLine, "price", "-", "--json")
	cmd.Stdin, cmd.Stderr = strings.NewReader(request), &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("asianmc price: %v: %s", err, &complaints)
	}
	return decodeResult(t, out)
}

func posted(t testing.TB, embedded *browser.Embed, request string) result {
	t.Helper()
	data, err := embedded.Price(json.RawMessage(request))
	must(t, err)
	return decodeResult(t, data)
}

// checkAgrees compares what a user would quote from two results.
func checkAgrees(t testing.TB, got, want result) {
	t.Helper()
	rounding := 0.0
	if want["method"] == "auto" || want["method"] == "transform" {
		rounding = figureRounding
	}
	for _, key := range []string{
		"price", "std_error", "ci95", "method", "scheme", "replications", "cost", "pilot_cost", "stopped_by", "greeks", "strikes", "contract",
	} {
		if !agreesAt(key, got, want, rounding) {
			t.Errorf("%s is %v on the page and %v on the command line", key, got[key], want[key])
		}
	}
}

// agreesAt compares one key of two objects.
func agreesAt(key string, got, want map[string]any, rounding float64) bool {
	wanted, isNumber := want[key].(float64)
	if key != "std_error" || !isNumber {
		return agrees(got[key], want[key], rounding)
	}
	figure, _ := cmp.Or(want["price"], want["value"]).(float64)
	number, ok := got[key].(float64)
	return ok && math.Abs(number-wanted) <= agreement*wanted+rounding*math.Abs(figure)
}

func agrees(got, want any, rounding float64) bool {
	var same bool
	switch want := want.(type) {
	case float64:
		number, ok := got.(float64)
		return ok && math.Abs(number-want) <= agreement*math.Abs(want)
	case []any:
		list, _ := got.([]any)
		same = len(list) == len(want)
		for i := range want {
			same = same && agrees(list[i], want[i], rounding)
		}
	case map[string]any:
		object, _ := got.(map[string]any)
		same = len(object) == len(want)
		for key := range want {
			same = same && agreesAt(key, object, want, rounding)
		}
	default:
		same = got == want
	}
	return same
}

// waitShows waits until the race has ended on the price that the command line gives for request.
func (p page) waitShows(request string) {
	p.t.Helper()
	want := native(p.t, request)
	p.wait(`$("#app").dataset.state === "done" && Math.abs($(args[0]).dataset.price / args[1] - 1) <= args[2]`,
		row(want["method"].(string)), want.number("price"), agreement)
}

// cost returns how many prices the race has simulated for a method.
func (p page) cost(method string) float64 {
	p.t.Helper()
	return p.figure(method, "cost")
}

// waitAdvances waits until RMLMC has simulated more than it has now.
func (p page) waitAdvances() {
	p.t.Helper()
	p.wait(`Number($(args[0]).dataset.cost) > args[1]`, row("rmlmc"), p.cost("rmlmc"))
}
