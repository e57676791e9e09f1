//go:build e2e

package e2e

import (
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/tools/browser"
	"github.com/asianmc/asianmc/tools/site"
)

// serve hosts the site through a handler that may step in before the files are served.
func serve(t testing.TB, intercept func(w http.ResponseWriter, r *http.Request) (handled bool)) browser.Server {
	files := http.FileServer(http.Dir(siteDir))
	server := browser.ServeHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !intercept(w, r) {
			files.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server
}

func TestSiteFitsItsDownloadLimit(t *testing.T) {
	built, err := site.Read(siteDir)
	must(t, err)
	single, err := os.ReadFile(singleFile)
	must(t, err)
	for name, files := range map[string]site.Site{siteDir: built, singleFile: {singleFile: single}} {
		if size := files.GzippedSize(); size > site.MaxDownload {
			t.Errorf("%s takes %d bytes gzipped, over the limit of %d", name, size, site.MaxDownload)
		}
	}
}

func TestWrongMIMEType(t *testing.T) {
	server := serve(t, func(w http.ResponseWriter, r *http.Request) bool {
		if extension := path.Ext(r.URL.Path); extension != "" && extension != ".html" {
			w.Header().Set("Content-Type", "application/octet-stream")
		}
		return false
	})
	p := newPage(t).load(server.Address("index.html#" + link(quick)))
	p.waitShows(quick)
	p.check("the page has no style", `getComputedStyle(document.body).margin === "0px"`)
}

// The policy is the one that docs/embedding.md gives.
func TestContentSecurityPolicy(t *testing.T) {
	server := serve(t, func(w http.ResponseWriter, _ *http.Request) bool {
		w.Header().Set("Content-Security-Policy",
			"default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'unsafe-inline'; worker-src blob:")
		return false
	})
	p := newPage(t)
	must(t, p.tab.Preload(`addEventListener("securitypolicyviolation", event => reportError(event.violatedDirective))`))
	p.load(server.Address("#methods=rmlmc&" + link(quick))).waitShows(quick)
}

func TestLoadingIndicatorShowsUntilTheModuleArrives(t *testing.T) {
	release := make(chan struct{})
	server := serve(t, func(_ http.ResponseWriter, r *http.Request) bool {
		if r.URL.Path == "/module.js" {
			select {
			case <-release:
			case <-r.Context().Done():
			}
		}
		return false
	})
	p := newPage(t)
	p.do(`setTimeout(() => location = args[0])`, server.Address("#"+link(quick)))
	p.waitText("#loading", "Loading")
	close(release)
	p.waitShows(quick)
	p.check("the indicator stays", `!$("#loading")?.checkVisibility()`)
}

// copyOfSingleFile returns the file:// address of the page, alone in a directory.
func copyOfSingleFile(t *testing.T) string {
	content, err := os.ReadFile(singleFile)
	must(t, err)
	name := filepath.Join(t.TempDir(), "lecture.html")
	must(t, os.WriteFile(name, content, 0o644))
	return "file://" + filepath.ToSlash(name)
}

func TestSingleFileWorksFromDisk(t *testing.T) {
	address := copyOfSingleFile(t)
	p := newPage(t).load(address + "#" + link(quick))
	p.waitShows(quick)
	p.check("a link leads to a file that is not there",
		`$$("a[href]").every(a => !a.checkVisibility() || a.protocol !== "file:" || a.pathname === location.pathname)`)
	for _, asked := range p.tab.Requests() {
		if !strings.HasPrefix(asked, address) && !strings.HasPrefix(asked, "blob:") && !strings.HasPrefix(asked, "data:") {
			t.Errorf("the single file asked for %s", asked)
		}
	}
}
