//go:build e2e

package install

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/asianmc/asianmc/e2e/internal/process"
)

// The paper's Table 1 with 250 fixings, and its true price.
const (
	paperCase = `{"market":{"spot":2,"rate":0.05},"model":{"name":"black-scholes","sigma":0.5},` +
		`"option":{"strike":2,"maturity":2,"fixings":250}}`
	paperPrice = 0.351213
)

// run returns the standard output of a command that must succeed.
func run(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	// The deadline only ends a command that hangs.
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	// The variables of the make that runs this test are not a user's.
	cmd.Env = append(cmd.Environ(), "MAKEFLAGS=")
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out)
}

// plainGo runs Go 1.26 with no experiment. `make test` says where that is; otherwise the go
// command fetches it.
func plainGo(t *testing.T, dir string, args ...string) string {
	t.Helper()
	command := []string{"GOROOT=", "GOEXPERIMENT=", "GOTOOLCHAIN=go1.26.8", cmp.Or(os.Getenv("PLAIN_GO_BINARY"), "go")}
	return run(t, dir, "env", append(command, args...)...)
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// download posts body, or gets if there is none.
func download(t *testing.T, url, body string) (int, string) {
	t.Helper()
	method := http.MethodGet
	if body != "" {
		method = http.MethodPost
	}
	reply := process.Send(t, method, url, body)
	return reply.Status, string(reply.Body)
}

// checkPricesAndServes runs the binary in an empty directory, and leaves it serving.
func checkPricesAndServes(t *testing.T, binary string) *process.Server {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "request.json"), []byte(paperCase), 0o644); err != nil {
		t.Fatal(err)
	}
	checkPrice(t, run(t, dir, binary, "price", "request.json", "--json"))

	serve := exec.Command(binary, "serve", "--port", "0")
	serve.Dir = dir
	server := process.Start(t, serve)
	_, reply := download(t, server.URL+"/v1/price", paperCase)
	checkPrice(t, reply)
	return server
}

func checkPrice(t *testing.T, text string) {
	t.Helper()
	var result struct {
		Price    float64
		StdError float64 `json:"std_error"`
	}
	err := json.Unmarshal([]byte(text), &result)
	if err != nil || result.StdError > 2e-4 || math.Abs(result.Price-paperPrice) > 4*result.StdError+1e-6 {
		t.Errorf("want a price of %g to 2e-4, got %.300s (%v)", paperPrice, text, err)
	}
}

func mustContain(t *testing.T, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("no %q in:\n%.500s", word, text)
		}
	}
}
