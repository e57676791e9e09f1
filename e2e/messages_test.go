//go:build e2e

package e2e

import (
	"encoding/json"
	"strings"
	"testing"
)

// markup would set window.injected if it ever became HTML.
const markup = `<img src=x onerror=injected=1>`

func (p page) checkNoMarkup() {
	p.t.Helper()
	p.check("text became markup", `!window.injected && !$("img[src=x]")`)
}

func TestSandboxedEmbedReportsProgressThenTheResult(t *testing.T) {
	p, embedded := embed(t, "embed=1")
	p.check("the frame is not sandboxed", `origin === "null"`)
	request := paperCase(250, "rmlmc", `"replications":5000000`)
	checkAgrees(t, posted(t, embedded, request), native(t, request))
	p.waitShows(request)
	p.check("the request's method does not run alone", `$$("tr[data-method]").length === 1`)

	types := eval[string](p.top(), `$("iframe").messages.filter(m => m.id).map(m => m.type).join(" ")`)
	if !strings.HasPrefix(types, "asianmc:progress") || !strings.HasSuffix(types, "asianmc:progress asianmc:result") {
		t.Errorf("the messages were %s", types)
	}
}

func TestRequestsPostedTogetherAreAllAnswered(t *testing.T) {
	_, embedded := embed(t, "embed=1")
	asked := map[string]string{}
	for _, fixings := range []int{250, 12, 52} {
		request := paperCase(fixings, "rmlmc", `"replications":500000`)
		id, err := embedded.Ask(json.RawMessage(request))
		must(t, err)
		asked[id] = request
	}
	for id, request := range asked {
		answer, err := embedded.Await(id, "asianmc:result", "asianmc:error")
		must(t, err)
		checkAgrees(t, decodeResult(t, answer.Result), native(t, request))
	}
}

func TestBadMessagesGetAnErrorAndHarmNothing(t *testing.T) {
	p, embedded := embed(t, "embed=1")
	for _, bad := range []struct{ request, field, says string }{
		{strings.Replace(quick, "0.5", "-0.5", 1), "model.sigma", "-0.5"},
		{strings.Replace(quick, "sigma", "sigam", 1), "model.sigam", "sigma"},
		{strings.Replace(quick, "black-scholes", markup, 1), "model.name", markup},
		{strings.Replace(quick, "250", "1e30", 1), "option.fixings", "fixings"},
		{`null`, "", "request"},
		{`[1, 2]`, "", "request"},
	} {
		id, err := embedded.Ask(json.RawMessage(bad.request))
		must(t, err)
		answer, err := embedded.Await(id, "asianmc:result", "asianmc:error")
		must(t, err)
		if !strings.Contains(answer.Error, bad.says) || bad.field != "" && answer.Field != bad.field {
			t.Errorf("%s: got %+v, want an error about %q that says %q", bad.request, answer, bad.field, bad.says)
		}
		p.checkNoMarkup()
	}

	for _, stray := range []any{nil, 7, "text", []int{1}, map[string]any{"type": 3}, map[string]any{"type": "another:app"}} {
		must(t, embedded.Post(stray))
	}
	// These can be posted, but have no JSON.
	p.top().do(`[{seed: 1n}, (o => o.self = o)({})].map((request, i) =>
		$("iframe").contentWindow.postMessage({type: "asianmc:price", id: "odd-" + i, request}, "*"))`)
	for _, id := range []string{"odd-0", "odd-1"} {
		_, err := embedded.Await(id, "asianmc:error")
		must(t, err)
	}
	checkAgrees(t, posted(t, embedded, quick), native(t, quick))
}

func TestBrokenLinksAreExplained(t *testing.T) {
	p := open(t, link(quick[:40]))
	p.wait(`/link/i.test($("#notice").textContent)`)
	for _, broken := range []struct{ fragment, says string }{
		{"request=%E0%A4%A", "link"},
		{"view=" + escape(markup), markup},
		{"preset=" + escape(markup), markup},
		{"methods=" + escape(markup), "<img"},
		{"workers=-3", "-3"},
		{"view=paper&table=11", "11"},
		{link(strings.Replace(quick, "sigma", markup, 1)), markup},
		{link(strings.Replace(quick, "rmlmc", markup, 1)), markup},
		{link(strings.Repeat("[", 5000)), "link"},
	} {
		p.do(`location.hash = args[0]`, "run=0&"+broken.fragment)
		p.wait(`$$("#notice, [id$=-error]").some(e => e.checkVisibility() && e.textContent.includes(args[0]))`, broken.says)
		p.checkNoMarkup()

		p.do(`location.hash = args[0]`, "methods=rmlmc&"+link(quick))
		p.wait(`!$("#notice")?.textContent.trim()`)
	}
	p.waitShows(quick)
}
