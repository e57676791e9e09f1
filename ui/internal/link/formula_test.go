package link

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/internal/httpapi"
	"github.com/asianmc/asianmc/pricing"
)

var texts = regexp.MustCompile(`^=NUMBERVALUE\(WEBSERVICE\("((?:[^"]{255}"&")*[^"]{1,255})"\),"\."\)$`)

func TestFormulaAsksForTheSamePrice(t *testing.T) {
	const rest = `"market":{"spot":100.125,"rate":0.05},"model":{"name":"sde","diffusion":"a*F + b","parameters":{"a":0.125,"b":1e-7}}}`
	requests := []string{
		`{"option":{"payoff":"max(A - K, 0) + 1","strike":100,"times":[0.125,1],"weights":[100,125]},` + rest,
		`{"option":{"average":"strike","include_last":true,"maturity":1,"fixings":4},"seed":18446744073709551615,` + rest,
	}
	examples, _ := filepath.Glob("../../../examples/*.json") // the pattern is sound
	for _, path := range examples {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		requests = append(requests, string(text))
	}
	server := httpapi.New(httpapi.Config{MaxWork: 1e12, MaxMemory: 1 << 30, Workers: 1})
	for _, text := range requests {
		request, err := pricing.Parse([]byte(text))
		request.Stop = pricing.Stop{Cost: 1e5}
		want, priceErr := pricing.Price(t.Context(), request)
		if err != nil || priceErr != nil {
			t.Fatal(err, priceErr)
		}
		written, _ := json.Marshal(request) // a parsed request holds only finite numbers
		formula, _ := Formula("http://127.0.0.1:8080", string(written))
		match := texts.FindStringSubmatch(formula)
		if match == nil {
			t.Fatalf("%s has the formula %q", written, formula)
		}
		reply := httptest.NewRecorder()
		server.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, strings.ReplaceAll(match[1], `"&"`, ""), nil))
		if got, err := strconv.ParseFloat(reply.Body.String(), 64); err != nil || got != want.Price {
			t.Errorf("%s gives %s, want %v", formula, reply.Body, want.Price)
		}
	}
	if _, ok := Formula("", `{"option":{"times":[`+strings.Repeat("1,", longestAddress)+`1]}}`); ok {
		t.Error("an address that Excel refuses was offered")
	}
}
