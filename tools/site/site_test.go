package site

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func sample() Site {
	return Site{
		"index.html": []byte(`<!doctype html><head><link rel="icon" href="icon.svg"><link rel="stylesheet" href="./css/page.css">
			<script defer src="late.js"></script><script src="early.js"></script></head><body><p>content</p></body>`),
		"icon.svg":     []byte("<svg/>"),
		"css/page.css": []byte("a > b { color: red }"),
		"early.js":     []byte("early()"),
		"late.js":      []byte(`late("</SCRIPT><!--")`),
	}
}

func singleFileOf(site Site) ([]byte, error) {
	if err := site.inlineStyles(); err != nil {
		return nil, err
	}
	return site.singleFile()
}

func TestSingleFileHoldsEverythingInRunningOrder(t *testing.T) {
	single, err := singleFileOf(sample())
	if err != nil {
		t.Fatal(err)
	}
	rest := string(single)
	for _, part := range []string{
		`href="data:image/svg+xml;base64,PHN2Zy8+"`, "<style>a > b { color: red }</style>", "<script>early()</script>",
		"<p>content</p>", `<script>late("\x3C/SCRIPT>\x3C!--")</script>`,
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%s is missing or out of order in\n%s", part, single)
		}
	}
	if strings.Contains(string(single), "src=") || strings.Contains(string(single), "stylesheet") {
		t.Errorf("a reference is left in\n%s", single)
	}
}

func TestSingleFileNamesAMissingFile(t *testing.T) {
	for _, name := range []string{"icon.svg", "css/page.css", "late.js"} {
		site := sample()
		delete(site, name)
		if _, err := singleFileOf(site); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("without %s: error %v", name, err)
		}
	}
}

func TestReadTreeLeavesOutHiddenFilesAndDeclarations(t *testing.T) {
	site, err := readTree(fstest.MapFS{"a.js": {}, "css/b.css": {}, ".a.js.swp": {}, "globals.d.ts": {}})
	if got := slices.Sorted(maps.Keys(site)); err != nil || !slices.Equal(got, []string{"a.js", "css/b.css"}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestWriteLeavesNoStaleFile(t *testing.T) {
	dist, older := t.TempDir(), sample()
	older["stale.js"] = nil
	for _, site := range []Site{older, sample()} {
		if err := site.Write(dist); err != nil {
			t.Fatal(err)
		}
	}
	written, err := Read(filepath.Join(dist, "site"))
	if err != nil || !maps.EqualFunc(written, sample(), slices.Equal) {
		t.Errorf("wrote %v, %v", slices.Sorted(maps.Keys(written)), err)
	}
	if _, err := os.Stat(filepath.Join(dist, SingleFileName)); err != nil {
		t.Error(err)
	}
}
