//go:build e2e

package e2e

import "testing"

func TestFormulasAreTypedKeyByKey(t *testing.T) {
	p := open(t, "methods=rmlmc&"+link(quick))
	p.choose(field("option.average"), "formula")
	p.typeIn(field("option.payoff"), "min(max(A - K, 0), 0.5)")
	p.choose(field("model.name"), "sde")
	p.typeIn(field("model.diffusion"), "sigma*(F + shift)")
	p.waitText(field("model.parameters.shift")+"-error", "needs a value")
	p.check("the new field took the focus", `document.activeElement === $(args[0])`, field("model.diffusion"))
	p.typeIn(field("model.parameters.shift"), "1")
	p.typeIn(field("model.parameters.sigma"), "0.3")
	p.waitShows(`{"market":{"spot":2,"rate":0.05},"model":{"name":"sde","diffusion":"sigma*(F + shift)","parameters":{"shift":1,"sigma":0.3},"absorb":0},
		"option":{"payoff":"min(max(A - K, 0), 0.5)","strike":2,"maturity":2,"fixings":250},"method":"rmlmc","stop":{"replications":200000}}`)
	p.check("a formula has no plot", `$$(".field > svg.plot").length === 2`)

	p.typeIn(field("option.payoff"), markup)
	p.waitText(field("option.payoff")+"-error", "character 1")
	p.checkNoMarkup()
	p.typeIn(field("option.payoff"), "log(A - 1.5)")
	p.waitText(".parts", "gives NaN at A = ")
}

func TestEachDialRuns(t *testing.T) {
	p := open(t, "view=dials&"+link(quick))
	for dial, chart := range map[string]string{"decay": "decay-work", "ingredients": "ingredients", "sweep": "sweep"} {
		p.click(`label:has(input[name=dial][value=` + dial + `])`)
		p.wait(`$("#app").dataset.state === "done" && $("#chart-" + args[0]) && $("#headline").textContent`, chart)
		p.checkAccessible()
	}
}
