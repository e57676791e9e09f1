//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

// census counts, in the top window, what all frames have compiled and started, and the workers that still run.
const census = `{
	if (window === top) {
		window.counts = {compiled: 0, programs: 0, workers: 0};
		addEventListener("message", ({data}) => data?.count && (counts[data.count] += data.by));
	}
	const counting = (count, by, f) => function (...args) {
		top.postMessage({count, by}, "*");
		return new.target ? new f(...args) : f.apply(this, args);
	};
	WebAssembly.compile = counting("compiled", 1, WebAssembly.compile);
	WebAssembly.instantiate = counting("programs", 1, WebAssembly.instantiate);
	Worker.prototype.terminate = counting("workers", -1, Worker.prototype.terminate);
	Worker = counting("workers", 1, Worker);
}`

// slowPorts delays each event on its way from a lab to the program by a random time up to window.lag.
// window.busy is true until the reply has been drawn.
const slowPorts = `{
	window.lag = 30;
	const {postMessage} = MessagePort.prototype;
	MessagePort.prototype.postMessage = function (message) {
		if (!message.kind || message.kind === "close") return postMessage.call(this, message);
		window.busy = message;
		const replied = ({data}) => {
			if (!data.handled || this.last === data) return;
			this.removeEventListener("message", replied);
			this.last = data;
			if (busy === message) busy = undefined;
		};
		setTimeout(() => (this.addEventListener("message", replied), postMessage.call(this, message)), lag * Math.random());
	};
}`

// courseOfTwo opens a page that can be reloaded, whose first lab runs the program for the second. It returns the second.
func (p page) courseOfTwo(second string) page {
	p.t.Helper()
	server := serve(p.t, func(w http.ResponseWriter, r *http.Request) bool {
		if r.URL.Path == "/course.html" {
			fmt.Fprintf(w, `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><script src="asianmc-lab.js"></script>
				<asianmc-lab paused fit height="80"></asianmc-lab>
				<script>document.querySelector("asianmc-lab").addEventListener("ready", () => document.body.insertAdjacentHTML("beforeend", %s), {once: true})</script>`,
				marshal(p.t, second))
		}
		return r.URL.Path == "/course.html"
	})
	must(p.t, p.tab.Open(server.Address("course.html")))
	return p.lab(1)
}

func TestLessonCompilesOnceAndIdleLabsEndTheirWorkers(t *testing.T) {
	p := newPage(t)
	must(t, p.tab.Preload(census))
	must(t, p.tab.Open(host.Address("lesson.html")))
	for i := range eval[int](p, `$$("asianmc-lab").length`) {
		p.scrollToLab(i)
		p.lab(i).wait(`$("svg.plot") && $("#app").dataset.state === "done"`)
		p.wait(`counts.workers === 0`)
	}
	p.check("the labs do not share a program", `counts.compiled === 1 && counts.programs === 1`)
}

// A lab that holds the single file has a program of its own, which it ends when it leaves sight.
func TestFinishedLabStaysAsItIsWhenTheReaderComesBack(t *testing.T) {
	for name, source := range map[string]string{"shared": "index.html", "alone": "asianmc.html"} {
		t.Run(name, func(t *testing.T) {
			server := serve(t, func(w http.ResponseWriter, r *http.Request) bool {
				if r.URL.Path == "/asianmc.html" {
					http.ServeFile(w, r, singleFile)
				}
				return r.URL.Path == "/asianmc.html"
			})
			p := newPage(t).courseOn(server, labElement(quick, `view="how" src="`+server.Address(source)+`"`)+gap)
			lab := p.lab(0)
			lab.waitState("done")
			lab.waitFitsFrame()
			lab.do(`($("#level").focus(), window.heights = new Set(), new ResizeObserver(() => heights.add($("#app").offsetHeight)).observe($("#app")))`)
			p.do(`scrollTo(0, 1e5)`)
			if name == "alone" {
				lab.wait(`!asianmcShell.receive`)
			}
			p.scrollToLab(0)
			lab.wait(`asianmcShell.receive`)
			p.do(`new Promise(resolve => setTimeout(resolve, 1000))`)
			lab.check("the lab changed its height, or lost the focus", `heights.size === 1 && document.activeElement.id === "level"`)
			lab.press(kb.ArrowRight)
			lab.waitText("#headline", "Level 3 keeps")
		})
	}
}

func TestKeysThatOutrunTheProgramAreAllKept(t *testing.T) {
	p := newPage(t)
	must(t, p.tab.Preload(slowPorts))
	lab := p.courseOfTwo(labElement(quick, `controls="model.sigma"`))
	lab.waitShows(quick)
	lab.do(`lag = 150`)
	// The digits go in at the caret, which a frame that wrote the field would move to the end.
	digits := strings.Repeat("1234567890", 12)
	lab.typeIn(field("model.sigma"), "0.39"+kb.ArrowLeft+digits)
	lab.wait(`!busy`)
	lab.check("a key is lost", `$(args[0]).value === args[1]`, field("model.sigma"), "0.3"+digits+"9")
	lab.waitShows(strings.Replace(quick, "0.5", "0.3"+digits+"9", 1))
}

func TestLabOutlivesTheOneThatRanItsProgram(t *testing.T) {
	for name, change := range map[string]string{"removed": `remove()`, "reloaded": `setAttribute("preset", "merton")`} {
		t.Run(name, func(t *testing.T) {
			p := newPage(t)
			lab := p.courseOfTwo(labElement(quick, `controls="option.fixings"`))
			lab.typeIn(field("option.fixings"), "12")
			lab.waitShows(strings.Replace(quick, "250", "12", 1))
			p.do(`$("asianmc-lab").` + change)
			lab.press("5")
			lab.waitShows(strings.Replace(quick, "250", "125", 1))
		})
	}
}

func TestCallOutlivesTheLabThatRanItsProgram(t *testing.T) {
	p := newPage(t)
	p.courseOfTwo(labElement(quick, "paused"))
	request := paperCase(250, "rmlmc", `"replications":30000000`)
	data := eval[json.RawMessage](p, `(([first, second]) => second.price(args[0], () => first.remove()))($$("asianmc-lab"))`, json.RawMessage(request))
	checkAgrees(t, decodeResult(t, data), native(t, request))
}

func TestRemovedLabLeavesNoWorker(t *testing.T) {
	p := newPage(t)
	must(t, p.tab.Preload(census))
	p.courseOfTwo(labElement(endless, "")).waitAdvances()
	p.wait(`counts.workers > 0`)
	p.do(`$$("asianmc-lab")[1].remove()`)
	p.wait(`counts.workers === 0`)
}

func TestLabComesBackWithTheInputWhenAnotherFramesProgramCrashes(t *testing.T) {
	p := newPage(t)
	must(t, p.tab.Preload(trap))
	lab := p.courseOfTwo(labElement(quick, `controls="option.fixings"`))
	lab.typeIn(field("option.fixings"), "1")
	lab.waitShows(strings.Replace(quick, "250", "1", 1))
	p.lab(0).do(`armed = "input"`)
	lab.press("2")
	lab.waitText("#notice", "started again")
	lab.click("#run")
	lab.waitShows(strings.Replace(quick, "250", "12", 1))
}

func TestLabKeepsWhatWasTypedUntilItsPageIsVisitedAnew(t *testing.T) {
	p := newPage(t)
	p.courseOfTwo(labElement(quick, `controls="option.fixings"`)).typeIn(field("option.fixings"), "12x")
	for _, visit := range []struct{ script, want string }{{`location.reload()`, "12x"}, {`location.reload()`, "12x"}, {`location = "?"`, "250"}} {
		p.lab(1).wait(`location.hash.includes("12x")`)
		p.do(`(window.old = true, setTimeout(() => ` + visit.script + `))`)
		p.wait(`!window.old`)
		p.lab(1).check("the field is wrong after "+visit.script, `$(args[0]).value === args[1]`, field("option.fixings"), visit.want)
	}
}
