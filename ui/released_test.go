package ui

import (
	"encoding/json"
	"flag"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/ui/internal/hosttest"
	"github.com/asianmc/asianmc/ui/internal/link"
)

var freeze = flag.Bool("freeze", false, "rewrite the released links' samples with what this checkout gives")

// Each line of the file is a link's fragment and, after a tab, the one that the release b35f9ab
// turned it into: the view, the settings and the request that it understood.
func TestReleasedLinksOpenTheSameThing(t *testing.T) {
	const path = "testdata/released-links.tsv"
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for line := range strings.Lines(string(text)) {
		given, frozen, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		now := understood(t, given)
		if lines = append(lines, given+"\t"+now+"\n"); *freeze {
			continue
		}
		// The frozen link was itself shared, so it must hold too.
		for _, got := range []string{now, understood(t, frozen)} {
			if got, want := meaning(t, got), meaning(t, frozen); !reflect.DeepEqual(got, want) {
				t.Errorf("%.80s opens\n%+v, but the release opened\n%+v", given, got, want)
			}
		}
	}
	if *freeze {
		if err := os.WriteFile(path, []byte(strings.Join(lines, "")), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// understood returns the fragment of the link that Share offers once the given one is open.
func understood(t *testing.T, fragment string) string {
	t.Helper()
	host := hosttest.New(fragment)
	p := NewPage(host)
	p.Open()
	if p.state.Notice != "" || p.state.Refusal != "" {
		t.Errorf("%.80s: %s%s", fragment, p.state.Notice, p.state.Refusal)
	}
	_, shared, _ := strings.Cut(p.state.Snippets()[0].Text, "#")
	return shared
}

// meaning reads a fragment, so that the order of its parameters and of the request's keys is free.
func meaning(t *testing.T, fragment string) []any {
	t.Helper()
	to, err := link.Parse("#" + fragment)
	var request any
	if err != nil || json.Unmarshal([]byte(to.Request), &request) != nil {
		t.Fatalf("%.200s: %v", fragment, err)
	}
	to.Request = ""
	return []any{to, request}
}
