//go:build e2e

package e2e

import (
	"fmt"
	"io"
	"net/http"
	"testing"
)

// smokePage waits until the whole page has drawn results in every view, and moves a slider more often
// than Safari lets an address change. It then prices a request through a sandboxed <asianmc-lab>
// whose program runs in another, sees that it has grown to hold the figure, and reports the outcome to its server.
const smokePage = `<!doctype html><script src="asianmc-lab.js"></script>
<iframe src="index.html#methods=rmlmc&view=how&scale=0.001&workers=1" width="1000" height="600"></iframe><asianmc-lab paused></asianmc-lab><script>
	const frame = document.querySelector("iframe"), inPage = selector => frame.contentDocument?.querySelector(selector);
	async function until(condition) {
		for (const start = Date.now(); !condition(); await new Promise(resolve => setTimeout(resolve, 50))) {
			if (Date.now() - start > 90e3) throw new Error("waited in vain for " + condition + "; the page reads: " + inPage("body")?.innerText);
		}
	}
	async function tour(views, request) {
		await until(() => inPage("#level"));
		for (let step = 0; step <= 150; step++) {
			inPage("#level").value = step < 150 ? step %% 2 : 5;
			inPage("#level").dispatchEvent(new Event("input", {bubbles: true}));
		}
		await until(() => frame.contentWindow.location.hash.includes("level=5"));
		await until(() => getComputedStyle(inPage("svg.plot path")).stroke.startsWith("rgb"));
		for (const view of views) {
			inPage("#tab-" + view).click();
			await until(() => inPage("#app[data-view=" + view + "] :is(svg.plot, tr[data-done])") && /\d/.test(inPage("#headline").textContent));
		}
		frame.remove();
		await document.querySelector("asianmc-lab").price(request);
		document.body.insertAdjacentHTML("afterbegin", '<asianmc-lab paused height="99"></asianmc-lab>');
		const lab = document.querySelector("asianmc-lab"), result = await lab.price(request);
		await until(() => lab.offsetHeight > 300);
		return result;
	}
	tour(%s, %s)
		.then(JSON.stringify, String)
		.then(body => fetch("report", {method: "POST", body}));
</script>`

func smokeTest(t *testing.T, engine visitor) {
	request := paperCase(250, "auto", "")
	reports := make(chan []byte, 1)
	server := serve(t, func(w http.ResponseWriter, r *http.Request) bool {
		switch r.URL.Path {
		case "/smoke.html":
			fmt.Fprintf(w, smokePage, marshal(t, views), request)
		case "/report":
			report, _ := io.ReadAll(r.Body)
			reports <- report
		default:
			return false
		}
		return true
	})
	running := engine(t, server.Address("smoke.html"))
	defer running.stop()
	select {
	case report := <-reports:
		checkAgrees(t, decodeResult(t, report), native(t, request))
	case err := <-running.exited:
		t.Fatal(err)
	}
}

func TestFirefoxDrawsEveryViewAndGivesTheSamePrice(t *testing.T) { smokeTest(t, visitInFirefox) }

func TestWebKitDrawsEveryViewAndGivesTheSamePrice(t *testing.T) { smokeTest(t, visitInWebKit) }
