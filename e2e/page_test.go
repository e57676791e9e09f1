//go:build e2e

package e2e

import (
	"net/url"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/tools/browser"
)

// A page is a document under test. Any step that goes wrong ends the test.
type page struct {
	t     testing.TB
	tab   *browser.Tab
	frame browser.Frame
}

func newPage(t testing.TB) page {
	t.Helper()
	return newPageIn(t, chromium)
}

// newPageIn opens an empty tab. Whatever the test then does, the tab must throw no exception
// and ask nothing of a second origin.
func newPageIn(t testing.TB, b *browser.Browser) page {
	t.Helper()
	tab, err := b.NewTab()
	must(t, err)
	t.Cleanup(func() {
		defer tab.Close()
		for _, exception := range tab.Exceptions() {
			t.Errorf("uncaught in the page: %s", exception)
		}
		if origins := originsOf(tab.Requests()); len(origins) > 1 {
			t.Errorf("the page asked more than its own origin: %v", origins)
		}
	})
	return page{t, tab, tab.Frame}
}

func originsOf(addresses []string) map[string]bool {
	origins := map[string]bool{}
	for _, address := range addresses {
		if parts := strings.SplitN(address, "/", 4); len(parts) > 2 && !strings.HasPrefix(address, "blob:") && !strings.HasPrefix(address, "data:") {
			origins[parts[0]+"//"+parts[2]] = true
		}
	}
	return origins
}

// open loads the page at a link's fragment in a new tab.
func open(t testing.TB, fragment string) page {
	t.Helper()
	return newPage(t).load(host.Address("#" + fragment))
}

// embed loads the page in a sandboxed iframe of an empty course page.
func embed(t testing.TB, fragment string) (page, *browser.Embed) {
	t.Helper()
	p := newPage(t)
	must(t, p.tab.Open(host.URL))
	return p.embed(host.Address("index.html#" + fragment))
}

func (p page) embed(address string) (page, *browser.Embed) {
	p.t.Helper()
	embedded, err := p.tab.Embed(address)
	must(p.t, err)
	return page{p.t, p.tab, embedded.Frame}, embedded
}

func (p page) load(address string) page {
	p.t.Helper()
	must(p.t, p.tab.Open(address))
	p.wait(`$("#app").dataset.state`)
	return p
}

// child returns the page inside the iframe that an expression gives, once it has started.
func (p page) child(iframe string, args ...any) page {
	p.t.Helper()
	frame, err := p.frame.Child(iframe, args...)
	must(p.t, err)
	inside := page{p.t, p.tab, frame}
	inside.wait(`$("#app").dataset.state`)
	return inside
}

// in returns the page for use in a subtest.
func (p page) in(t testing.TB) page { return page{t, p.tab, p.frame} }

// top returns the document that embeds the page.
func (p page) top() page { return page{p.t, p.tab, p.tab.Frame} }

// link returns the fragment that runs a request.
func link(request string) string { return "run=1&request=" + escape(request) }

func escape(text string) string { return strings.ReplaceAll(url.QueryEscape(text), "+", "%20") }

func (p page) do(expression string, args ...any) {
	p.t.Helper()
	must(p.t, p.frame.Do(expression, args...))
}

// wait shows the page's text if the condition never holds.
func (p page) wait(condition string, args ...any) {
	p.t.Helper()
	if err := p.frame.Wait(condition, args...); err != nil {
		text, _ := browser.Eval[string](p.frame, `document.body.innerText`)
		p.t.Fatalf("%v\nThe page reads:\n%.3000s", err, text)
	}
}

func (p page) waitState(state string) {
	p.t.Helper()
	p.wait(`$("#app").dataset.state === args[0]`, state)
}

// show switches to a view by its tab.
func (p page) show(view string) {
	p.t.Helper()
	p.click("#tab-" + view)
	p.wait(`$("#app").dataset.view === args[0]`, view)
}

func (p page) waitText(selector, part string) {
	p.t.Helper()
	p.wait(`$(args[0]).checkVisibility() && $(args[0]).textContent.includes(args[1])`, selector, part)
}

func (p page) click(selector string) {
	p.t.Helper()
	must(p.t, p.frame.Click(selector))
}

func (p page) typeIn(selector, text string) {
	p.t.Helper()
	must(p.t, p.frame.Type(selector, text))
}

func (p page) choose(selector, value string) {
	p.t.Helper()
	must(p.t, p.frame.Choose(selector, value))
}

func (p page) press(keys string) {
	p.t.Helper()
	must(p.t, p.tab.Press(keys))
}

// check fails the test unless the condition holds now.
func (p page) check(complaint, condition string, args ...any) {
	p.t.Helper()
	if !eval[bool](p, "Boolean("+condition+")", args...) {
		p.t.Errorf("%s: %s is false", complaint, condition)
	}
}

func eval[T any](p page, expression string, args ...any) T {
	p.t.Helper()
	value, err := browser.Eval[T](p.frame, expression, args...)
	must(p.t, err)
	return value
}

// field returns the selector of the input for a request key.
func field(key string) string { return "#f-" + strings.ReplaceAll(key, ".", "-") }

// row returns the selector of a method's row in the race.
func row(method string) string { return `tr[data-method="` + method + `"]` }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
