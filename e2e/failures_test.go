//go:build e2e

package e2e

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// waitAdvice waits until the page shows a text, skipping the delay of any that a style holds back.
func (p page) waitAdvice(part string) {
	p.t.Helper()
	p.wait(`(document.getAnimations().filter(a => a.animationName === "reveal").forEach(a => a.finish()), document.body.innerText.includes(args[0]))`, part)
}

func TestEveryFailureToLoadEndsInAdvice(t *testing.T) {
	module, err := os.ReadFile(filepath.Join(siteDir, "module.js"))
	must(t, err)
	policy := func(text string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", text)
			http.ServeFile(w, r, filepath.Join(siteDir, "index.html"))
		}
	}
	for name, fault := range map[string]struct {
		path         string
		answer       http.HandlerFunc
		script, says string
	}{
		"no module": {path: "/module.js", answer: http.NotFound, says: "module.js did not load"},
		"no loader": {path: "/loader.js", answer: http.NotFound, says: "reload it"},
		"a stalled module": {
			path: "/module.js", answer: func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, says: "reload it",
		},
		"a damaged module": {path: "/module.js", says: "damaged", answer: func(w http.ResponseWriter, _ *http.Request) {
			_, _ = w.Write(append(module[:40_000:40_000], module[80_000:]...))
		}},
		"a policy against WebAssembly": {path: "/", answer: policy("script-src 'self'"), says: "'unsafe-eval'"},
		"a policy against eval":        {path: "/", answer: policy("script-src 'self' 'wasm-unsafe-eval'"), says: "'unsafe-eval'"},
		"a policy against workers":     {path: "/", answer: policy("worker-src 'none'"), says: "worker-src blob:"},
		"no WebAssembly":               {script: `delete window.WebAssembly`, says: "switched off"},
		"no SIMD":                      {script: `WebAssembly.validate = () => false`, says: "Safari 16.4"},
		"workers that never answer": {
			// The page's clock runs fast, to spare the test its patience.
			script: `Worker.prototype.postMessage = () => {}; const now = performance.now.bind(performance); performance.now = () => 100 * now()`,
			says:   "never answer",
		},
	} {
		t.Run(name, func(t *testing.T) {
			server := serve(t, func(w http.ResponseWriter, r *http.Request) bool {
				if r.URL.Path == fault.path {
					fault.answer(w, r)
				}
				return r.URL.Path == fault.path
			})
			p := newPage(t)
			must(t, p.tab.Preload(fault.script))
			p.do(`setTimeout(() => location = args[0])`, server.Address(""))
			p.waitAdvice(fault.says)
		})
	}
}

func TestCutFileEndsInAdvice(t *testing.T) {
	whole, err := os.ReadFile(singleFile)
	must(t, err)
	for length, says := range map[int]string{len(whole) / 2: "incomplete", strings.Index(string(whole), "function main()"): "download it again"} {
		name := filepath.Join(t.TempDir(), "cut.html")
		must(t, os.WriteFile(name, whole[:length], 0o644))
		p := newPage(t)
		must(t, p.tab.Open("file://"+filepath.ToSlash(name)))
		p.waitAdvice(says)
	}
}

// trap makes the program's next step, once armed, fail as a WebAssembly trap does.
const trap = `const instantiate = WebAssembly.instantiate;
	WebAssembly.instantiate = async (...args) => {
		const {exports} = await instantiate(...args);
		const resume = () => {
			if ((window.event?.data?.type ?? window.event?.type) !== window.armed) return exports.resume();
			window.armed = null;
			throw new WebAssembly.RuntimeError("unreachable");
		};
		return Object.create(WebAssembly.Instance.prototype, {exports: {value: {...exports, resume}}});
	};
	window.armed = null;`

func TestCrashedProgramComesBackWithTheInput(t *testing.T) {
	p := newPage(t)
	must(t, p.tab.Preload(trap))
	p.load(host.Address("#methods=rmlmc&" + link(quick)))
	p.typeIn(field("option.fixings"), "1")
	p.do(`armed = "input"`)
	p.press("2")
	p.waitText("#notice", "started again")
	p.click("#run")
	p.waitShows(strings.Replace(quick, "250", "12", 1))
}

func TestElementThatCannotLoadSaysSoAndRejects(t *testing.T) {
	for attributes, says := range map[string]string{`src="missing.html"`: "could not load", "": "module.js did not load"} {
		server := serve(t, func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path == "/module.js" {
				http.NotFound(w, r)
			}
			return r.URL.Path == "/module.js"
		})
		p := newPage(t).courseOn(server, `<asianmc-lab onerror="window.heard = true" `+attributes+`></asianmc-lab>`)
		got := eval[string](p, `$("asianmc-lab").price(args[0]).catch(error => error.message)`, json.RawMessage(quick))
		if !strings.Contains(got, says) || !eval[bool](p, `window.heard === true`) {
			t.Errorf("price() gave %q, or there was no error event", got)
		}
	}
}
