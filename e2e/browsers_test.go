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
	"syscall"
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

// smokePage waits until the whole page has drawn results in every view, and moves a slider more often
// than Safari lets an address change. It then prices a request through the sandboxed <asianmc-lab>,
// and reports the outcome to its server.
const smokePage = `<!doctype html><script src="asianmc-lab.js"></script>
<iframe src="index.html#methods=rmlmc&view=how&scale=0.001&workers=1" width="1000" height="600"></iframe><asianmc-lab paused></asianmc-lab><script>
	const frame = document.querySelector("iframe"), inPage = selector => frame.contentDocument?.querySelector(selector);
	async function until(condition) {
		for (const start = Date.now(); !condition(); await new Promise(resolve => setTimeout(resolve, 50))) {
			if (Date.now() - start > 90e3) throw new Error("waited in vain for " + condition + "; the page reads: " + inPage("body").innerText);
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
		return document.querySelector("asianmc-lab").price(request);
	}
	tour(%s, %s)
		.then(JSON.stringify, String)
		.then(body => fetch("report", {method: "POST", body}));
</script>`

// findProgram returns the first of some names or patterns that is a program.
func findProgram(t *testing.T, advice string, names ...string) string {
	t.Helper()
	for _, name := range names {
		matches, _ := filepath.Glob(name)
		for _, candidate := range append(matches, name) {
			if program, err := exec.LookPath(candidate); err == nil {
				return program
			}
		}
	}
	t.Fatal(advice)
	return ""
}

// smokeTest opens smokePage with the command that start returns, given a new home directory.
func smokeTest(t *testing.T, start func(home string, address *url.URL) []string) {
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
	address, err := url.Parse(server.Address("smoke.html"))
	must(t, err)
	home := t.TempDir()
	command := start(home, address)

	ctx, stop := context.WithTimeout(t.Context(), 5*time.Minute)
	defer stop()
	var output bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Env = append(os.Environ(), "HOME="+home, "TMPDIR="+home, "MOZ_CRASHREPORTER_DISABLE=1", "WEBKIT_DISABLE_COMPOSITING_MODE=1")
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &output, &output, 10*time.Second
	// The browser's helpers, and its display, end with it.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	must(t, cmd.Start())
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()

	select {
	case report := <-reports:
		stop()
		t.Log("the browser ended with", <-exited)
		checkAgrees(t, decodeResult(t, report), native(t, request))
	case err := <-exited:
		t.Fatalf("the browser reported nothing: %v\n%s", err, &output)
	}
}

func TestFirefoxDrawsEveryViewAndGivesTheSamePrice(t *testing.T) {
	firefox := findProgram(t, "no Firefox on the PATH: install it, or name it in $FIREFOX", os.Getenv("FIREFOX"), "firefox-esr", "firefox")
	smokeTest(t, func(home string, address *url.URL) []string {
		must(t, os.WriteFile(filepath.Join(home, "user.js"), fmt.Appendf(nil, firefoxPreferences, address.Port()), 0o644))
		return []string{firefox, "--headless", "--no-remote", "--profile", home, address.String()}
	})
}

// WebKit is Safari's engine. Its MiniBrowser asks nothing of the network by itself, but needs a display.
func TestWebKitDrawsEveryViewAndGivesTheSamePrice(t *testing.T) {
	webkit := findProgram(t, "no WebKitGTK: install webkit2gtk-driver, or name its MiniBrowser in $WEBKIT",
		os.Getenv("WEBKIT"), "/usr/lib/*/webkit2gtk-*/MiniBrowser", "/usr/libexec/webkit2gtk-*/MiniBrowser")
	smokeTest(t, func(_ string, address *url.URL) []string {
		return []string{"xvfb-run", "--auto-servernum", webkit, "--geometry=1100x900", address.String()}
	})
}
