//go:build e2e

package e2e

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// firefoxPreferences send whatever is not for loopback to the test's own server, which has no
// answer to it, and skip the first-run pages.
const firefoxPreferences = `
user_pref("network.proxy.type", 1);
user_pref("network.proxy.http", "127.0.0.1");
user_pref("network.proxy.http_port", %[1]s);
user_pref("network.proxy.ssl", "127.0.0.1");
user_pref("network.proxy.ssl_port", %[1]s);
user_pref("network.proxy.allow_bypass", false);
user_pref("network.proxy.failover_direct", false);
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("browser.aboutwelcome.enabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("browser.startup.homepage_override.mstone", "ignore");
`

// firefoxPage waits until the whole page has drawn results in every view, then prices a request
// through the sandboxed <asianmc-lab>, and reports the outcome to its server.
const firefoxPage = `<!doctype html><script src="asianmc-lab.js"></script>
<iframe src="index.html#methods=rmlmc" width="1200" height="800"></iframe><asianmc-lab paused></asianmc-lab><script>
	const inPage = selector => document.querySelector("iframe").contentDocument?.querySelector(selector);
	async function until(condition) {
		for (const start = Date.now(); !condition(); await new Promise(resolve => setTimeout(resolve, 50))) {
			if (Date.now() - start > 90e3) throw new Error("waited in vain; the page reads: " + inPage("body").innerText);
		}
	}
	async function tour(views, request) {
		for (const view of views) {
			await until(() => inPage("#tab-" + view));
			inPage("#tab-" + view).click();
			await until(() => inPage("#app[data-view=" + view + "] :is(svg.plot, tr[data-done])") && /\d/.test(inPage("#headline").textContent));
		}
		document.querySelector("iframe").remove();
		return document.querySelector("asianmc-lab").price(request);
	}
	tour(%s, %s)
		.then(JSON.stringify, String)
		.then(body => fetch("report", {method: "POST", body}));
</script>`

func findFirefox(t *testing.T) string {
	for _, name := range []string{os.Getenv("FIREFOX"), "firefox-esr", "firefox"} {
		if program, err := exec.LookPath(name); err == nil {
			return program
		}
	}
	t.Fatal("no Firefox on the PATH: install it, or name it in $FIREFOX")
	return ""
}

func TestFirefoxDrawsEveryViewAndGivesTheSamePrice(t *testing.T) {
	request := paperCase(250, "auto", "")
	reports := make(chan []byte, 1)
	server := serve(t, func(w http.ResponseWriter, r *http.Request) bool {
		switch r.URL.Path {
		case "/smoke.html":
			fmt.Fprintf(w, firefoxPage, marshal(t, views), request)
		case "/report":
			report, _ := io.ReadAll(r.Body)
			reports <- report
		default:
			return false
		}
		return true
	})
	address, err := url.Parse(server.URL)
	must(t, err)
	profile := t.TempDir()
	must(t, os.WriteFile(filepath.Join(profile, "user.js"), fmt.Appendf(nil, firefoxPreferences, address.Port()), 0o644))

	ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute)
	defer stop()
	var output bytes.Buffer
	firefox := exec.CommandContext(ctx, findFirefox(t), "--headless", "--no-remote", "--profile", profile, server.Address("smoke.html"))
	firefox.Env = append(os.Environ(), "HOME="+profile, "MOZ_CRASHREPORTER_DISABLE=1")
	firefox.Stdout, firefox.Stderr, firefox.WaitDelay = &output, &output, 10*time.Second
	must(t, firefox.Start())
	exited := make(chan error, 1)
	go func() { exited <- firefox.Wait() }()

	select {
	case report := <-reports:
		stop()
		t.Log("Firefox ended with", <-exited)
		checkAgrees(t, decodeResult(t, report), native(t, request))
	case err := <-exited:
		t.Fatalf("Firefox reported nothing: %v\n%s", err, &output)
	}
}
