//go:build e2e

package e2e

import (
	"os"
	"slices"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// seriousViolations lists what axe-core rates serious or critical. It leaves frames to their own tests.
const seriousViolations = `(await axe.run({iframes: false, resultTypes: ["violations"]})).violations
	.filter(v => ["serious", "critical"].includes(v.impact))
	.flatMap(v => v.nodes.slice(0, 3).map(n => v.id + " at " + n.target + ": " + n.failureSummary))`

func (p page) checkAccessible() {
	p.t.Helper()
	if !eval[bool](p, `"axe" in window`) {
		script, err := os.ReadFile(axeScript)
		must(p.t, err)
		p.do(`(0, eval)(args[0])`, string(script))
	}
	for _, scheme := range []string{"light", "dark"} {
		must(p.t, p.tab.PreferScheme(scheme))
		p.do(`document.getAnimations().filter(a => a instanceof CSSTransition).forEach(a => a.finish())`)
		for _, violation := range eval[[]string](p, seriousViolations) {
			p.t.Errorf("%s: %s", scheme, violation)
		}
	}
}

// checkFitsPhone narrows the window to 360 pixels, in which nothing may scroll the page sideways.
func (p page) checkFitsPhone() {
	p.t.Helper()
	must(p.t, p.tab.Resize(360, 740, 1))
	p.wait(`innerWidth <= 360 && document.documentElement.scrollWidth <= innerWidth`)
	p.wait(`$$(".grid[data-cards]").every(grid => grid.scrollWidth <= grid.clientWidth + 1)`)
	if eval[bool](p, `$(".sensor")?.checkVisibility({visibilityProperty: true}) ?? false`) {
		must(p.t, p.tab.Hover(".sensor"))
		p.check("a tooltip leaves the screen", `$$(".tooltip").every(tip => (box => box.left >= 0 && box.right <= innerWidth)(tip.getBoundingClientRect()))`)
	}
	must(p.t, p.tab.Resize(1280, 900, 1))
}

func TestEveryViewIsAccessibleAndFitsAPhone(t *testing.T) {
	p := open(t, "view=paper&"+link(quick))
	for _, view := range views {
		t.Run(view, func(t *testing.T) {
			p := p.in(t)
			p.show(view)
			p.wait(`$("#headline").textContent.match(/\d/)`)
			p.do(`$("#app").dataset.state === "running" && $("#run").click()`)
			p.checkAccessible()
			p.checkFitsPhone()
		})
	}
	t.Run("unfolded, with an error", func(t *testing.T) {
		p := p.in(t)
		p.show("race")
		p.waitShows(quick)
		p.do(`$$("#share, .fold, [data-action=table]").forEach(button => button.click())`)
		p.wait(`$("#share-text") && $("figure table") && !$(".fold[aria-expanded=false]")`)
		p.checkAccessible()
		p.checkFitsPhone()
		p.typeIn(field("model.sigma"), "-1")
		p.waitState("error")
		p.checkAccessible()
	})
}

// tabTo presses Tab until the focus is on an element, and checks that it shows at every stop.
func (p page) tabTo(selector string) {
	p.t.Helper()
	// A hidden input is drawn by its label.
	const marked = `[document.activeElement, ...document.activeElement.labels ?? [], document.activeElement.nextElementSibling]
		.some(e => e && (getComputedStyle(e).outlineStyle !== "none" || getComputedStyle(e).boxShadow !== "none"))`
	for range 200 {
		p.press(kb.Tab)
		if !eval[bool](p, `document.activeElement === document.body || `+marked) {
			p.t.Errorf("the focus does not show on %s", eval[string](p, `document.activeElement.cloneNode().outerHTML`))
		}
		if eval[bool](p, `document.activeElement.matches(args[0])`, selector) {
			return
		}
	}
	p.t.Fatalf("Tab never reaches %s", selector)
}

func TestKeyboardAlone(t *testing.T) {
	p := open(t, "methods=rmlmc&run=0&request="+escape(quick))
	p.tabTo("#run")
	p.press(kb.Enter)
	p.waitShows(quick)

	p.tabTo(`[data-chart="error"] .sensor`)
	var readings []string
	for _, key := range []string{kb.Home, kb.End} {
		p.press(key)
		p.wait(`!args[0].includes($(".tooltip").textContent)`, append(slices.Clone(readings), ""))
		readings = append(readings, eval[string](p, `$(".tooltip").textContent`))
	}

	p.tabTo(field("option.fixings"))
	p.press("12")
	p.waitShows(paperCase(12, "rmlmc", `"replications":200000`))
	p.check("the field lost the focus", `document.activeElement === $(args[0])`, field("option.fixings"))

	p.tabTo("#tab-how")
	p.press(kb.Enter)
	p.wait(`$("#app").dataset.view === "how"`)
	p.tabTo("#level")
	p.press(kb.End)
	p.wait(`$("#level").value === $("#level").max`)
}
