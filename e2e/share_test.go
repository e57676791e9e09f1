//go:build e2e

package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/internal/httpapi"
	"github.com/asianmc/asianmc/pricing"
	"github.com/chromedp/chromedp/kb"
)

func (p page) openShare() {
	p.t.Helper()
	p.do(`$("#share-text") || $("#share").click()`)
	p.wait(`$("#share-text").checkVisibility()`)
}

// copied presses a copy button and returns what is then on the clipboard.
func (p page) copied(name string) string {
	p.t.Helper()
	p.openShare()
	// Browsers let a page copy only in answer to a real key or click.
	p.do(`$(args[0]).focus()`, `[data-copy="`+name+`"]`)
	p.press(kb.Enter)
	p.wait(`$(args[0]).ariaPressed === "true" && $(".share [role=status]").textContent.includes("Copied")`, `[data-copy="`+name+`"]`)
	text, err := p.tab.Clipboard()
	must(p.t, err)
	return text
}

func (p page) download(selector, name string) []byte {
	p.t.Helper()
	content, err := p.frame.Download(selector, p.t.TempDir(), name)
	must(p.t, err)
	return content
}

type savedRun struct {
	Label   string
	Request pricing.Request
	Result  pricing.Result
}

func (p page) downloadRuns(view string) (runs []savedRun) {
	p.t.Helper()
	p.openShare()
	must(p.t, json.Unmarshal(p.download(`[data-download="json"]`, "asianmc-"+view+".json"), &runs))
	if len(runs) == 0 {
		p.t.Fatal("the download holds no runs")
	}
	return runs
}

// shell runs a copied command, with the built asianmc on the PATH, and returns what it prints.
func shell(t testing.TB, command string) []byte {
	t.Helper()
	bin, err := filepath.Abs(filepath.Dir(commandLine))
	must(t, err)
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
	cmd.Env = append(os.Environ(), "PATH="+bin+string(filepath.ListSeparator)+os.Getenv("PATH"), "no_proxy=*")
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v", command, err)
	}
	return out
}

// edited is the request that editedPage shows.
var edited = strings.Replace(paperCase(52, "rmlmc", `"replications":200000`), `"method"`, `"seed":7,"method"`, 1)

// editedPage has a request that was typed, so that no address can hold it by accident.
func editedPage(t *testing.T) page {
	p := open(t, "methods=rmlmc&"+link(quick))
	p.typeIn(field("option.fixings"), "52")
	p.typeIn(field("seed"), "7")
	p.waitShows(edited)
	return p
}

func TestAddressHoldsTheViewRequestAndSeed(t *testing.T) {
	p := editedPage(t)
	p.show("levels")
	p.wait(`location.hash.includes("view=levels")`)
	p.load(eval[string](p, `location.href`))
	p.check("the view is lost", `$("#app").dataset.view === "levels"`)
	p.show("race")
	p.waitShows(edited)
}

func TestEverySnippetGivesThePagesPrice(t *testing.T) {
	p, want := editedPage(t), native(t, edited)
	checkAgrees(t, native(t, p.copied("request")), want)
	checkAgrees(t, decodeResult(t, shell(t, p.copied("command")+" --json")), want)

	server := httptest.NewServer(httpapi.New(httpapi.Config{MaxWork: 1e8, MaxMemory: 1 << 30, Workers: 1}))
	defer server.Close()
	const usualServer = "http://127.0.0.1:8080"
	curl := p.copied("curl")
	if !strings.Contains(curl, usualServer) {
		t.Fatalf("%s does not call %s", curl, usualServer)
	}
	checkAgrees(t, decodeResult(t, shell(t, strings.Replace(curl, usualServer, server.URL, 1))), want)

	address, snippet := p.copied("link"), p.copied("iframe")
	p.load(address).waitShows(edited)

	must(t, p.tab.Open(host.URL))
	p.do(`document.body.innerHTML = args[0]`, snippet)
	embedded := p.child(`$("iframe")`)
	embedded.waitShows(edited)
	embedded.check("the snippet shows the whole page", `!$("#tab-how").checkVisibility()`)
}

func TestDownloads(t *testing.T) {
	p, want := editedPage(t), native(t, edited)
	saved := p.downloadRuns("race")[0]
	checkAgrees(t, decodeResult(t, []byte(marshal(t, saved.Result))), want)
	checkAgrees(t, native(t, marshal(t, saved.Request)), want)

	rows, err := csv.NewReader(bytes.NewReader(p.download(`[data-download="csv"]`, "asianmc-race.csv"))).ReadAll()
	must(t, err)
	if price, _ := strconv.ParseFloat(rows[1][slices.Index(rows[0], "value")], 64); price != saved.Result.Price {
		t.Errorf("the sheet is %q, want the price %v", rows, saved.Result.Price)
	}

	image := p.download(`[data-chart="error"] [data-action="svg"]`, "asianmc-error.svg")
	var root struct{ XMLName xml.Name }
	must(t, xml.Unmarshal(image, &root))
	if root.XMLName.Space != "http://www.w3.org/2000/svg" || !bytes.Contains(image, []byte("RMLMC")) || bytes.Contains(image, []byte("var(")) {
		t.Errorf("the chart does not stand alone: %s", image)
	}
}

func TestSandboxedLabCopiesAndDownloads(t *testing.T) {
	lab := newPage(t).course(labElement(quick, `controls="share"`)).lab(0)
	lab.waitShows(quick)
	checkAgrees(t, native(t, lab.copied("request")), native(t, marshal(t, lab.downloadRuns("race")[0].Request)))
}
