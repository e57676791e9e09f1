//go:build e2e

package e2e

import (
	"context"
	"encoding/json"
	"html"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/tools/browser"
)

const (
	labFrame = `$$("asianmc-lab")[args[0]].shadowRoot.querySelector("iframe")`
	// gap is more than a screen, but less than the distance from which a lazy frame starts to load.
	gap = `<div style="height: 1200px"></div>`
)

// course opens a page that holds the given HTML and loads the element's script from the site.
func (p page) course(body string) page {
	p.t.Helper()
	return p.courseOn(host, body)
}

func (p page) courseOn(server browser.Server, body string) page {
	p.t.Helper()
	must(p.t, p.tab.Open(server.URL))
	p.do(`(document.body.innerHTML = args[0], document.head.append(Object.assign(document.createElement("script"), {src: args[1]})),
		customElements.whenDefined("asianmc-lab"))`, body, server.Address("asianmc-lab.js"))
	return p
}

func labElement(request, attributes string) string {
	return `<asianmc-lab workers="1" methods="rmlmc" request="` + html.EscapeString(request) + `" ` + attributes + `></asianmc-lab>`
}

// lab returns the page inside an <asianmc-lab>.
func (p page) lab(index int) page {
	p.t.Helper()
	return p.child(labFrame, index)
}

func (p page) scrollToLab(index int) {
	p.t.Helper()
	p.do(`$$("asianmc-lab")[args[0]].scrollIntoView()`, index)
}

// waitFitsFrame waits until the frame neither scrolls nor has room to spare.
func (p page) waitFitsFrame() {
	p.t.Helper()
	p.wait(`Math.abs($("#app").getBoundingClientRect().height - innerHeight) <= 1 &&
		document.documentElement.scrollHeight <= innerHeight && document.documentElement.scrollWidth <= innerWidth`)
}

func TestElementShowsChosenControlsAndFitsItsContent(t *testing.T) {
	p := newPage(t).course(labElement(quick, `controls="model.sigma,option.fixings" theme="dark" height="3000"`))
	lab := p.lab(0)
	lab.waitShows(quick)
	lab.waitFitsFrame()
	shown := eval[string](lab, `$$("[id^=f-][name], [id^=tab-], #preset").filter(e => e.checkVisibility()).map(e => e.id).sort().join(" ")`)
	if shown != "f-model-sigma f-option-fixings" {
		t.Errorf("the controls are %s", shown)
	}
	lab.check("the theme is not dark", `getComputedStyle(document.documentElement).colorScheme === "dark"`)
	lab.typeIn(field("option.fixings"), "12")
	lab.waitShows(strings.Replace(quick, "250", "12", 1))

	must(t, p.tab.Resize(360, 740, 1))
	lab.wait(`innerWidth < 360`)
	lab.waitFitsFrame()

	p.do(`$("asianmc-lab").setAttribute("view", "levels")`)
	p.lab(0).wait(`$("#app").dataset.view === "levels"`)
}

func TestEmbedsRunOnlyWhileInSight(t *testing.T) {
	p := newPage(t).course(labElement(endless, "") + labElement(endless, "") + gap + labElement(endless, "") + gap)
	p.do(`$$("asianmc-lab").slice(0, 2).forEach(lab => lab.style = "float: left; width: 50%")`)
	p.do(labFrame+`.loading = "eager"`, 2)
	p.do(`$("div").style.clear = "both"`)
	left, right, below := p.lab(0), p.lab(1), p.lab(2)
	for range 3 {
		left.waitAdvances()
		right.waitAdvances()
	}
	if cost := below.cost("rmlmc"); cost != 0 {
		t.Errorf("a lab that nobody has seen has simulated %v prices", cost)
	}

	p.scrollToLab(2)
	for range 3 {
		below.waitAdvances()
	}
	left.wait(`$("#app").dataset.state !== "running"`)
	rested := left.cost("rmlmc")
	for range 3 {
		below.waitAdvances()
	}
	if cost := left.cost("rmlmc"); cost != rested {
		t.Errorf("a lab out of sight went on from %v to %v prices", rested, cost)
	}

	p.scrollToLab(0)
	left.waitAdvances()
}

func TestElementPricesOutOfSightInAProcessOfItsOwn(t *testing.T) {
	isolating, err := browser.LaunchIsolating(context.Background())
	must(t, err)
	t.Cleanup(isolating.Close)
	p := newPageIn(t, isolating).course(strings.Repeat(gap, 10) + `<asianmc-lab paused height="99"></asianmc-lab>`)
	data, err := browser.Eval[json.RawMessage](p.frame, `$("asianmc-lab").price(args[0])`, json.RawMessage(quick))
	must(t, err)
	checkAgrees(t, decodeResult(t, data), native(t, quick))

	p.scrollToLab(0)
	p.wait(labFrame+`.height > 300`, 0)

	bad := json.RawMessage(strings.Replace(quick, "0.5", "-1", 1))
	if got := eval[string](p, `$("asianmc-lab").price(args[0]).catch(error => error.field)`, bad); got != "model.sigma" {
		t.Errorf("a negative volatility gave %s", got)
	}
	got := eval[string](p, `new Promise(resolve => $("asianmc-lab").price(args[0], () => $("asianmc-lab")?.remove()).catch(error => resolve(error.message)))`,
		json.RawMessage(endless))
	if !strings.Contains(got, "removed") {
		t.Errorf("removing the element on its first progress gave %s", got)
	}
}
