// Package repository checks the repository as a whole: its imports and the links in its docs.
package repository

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/asianmc/asianmc/"

// below lists all of this module that each lower layer may import.
var below = map[string][]string{
	"internal/num/vec": {},
	"internal/num/rng": {"internal/num/vec"},
	"core":             {"internal/num/vec", "internal/num/rng"},
	"models":           {"internal/num/vec", "internal/num/rng", "core"},
	"pricing":          {"internal/num/vec", "core", "models", "internal/num/approx", "internal/base/calendar"},
}

// imports returns what each of the module's packages imports when built as WebAssembly.
func imports(t *testing.T) map[string][]string {
	t.Helper()
	list := exec.Command("go", "list", "-e", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...")
	list.Env = append(list.Environ(), "GOOS=js", "GOARCH=wasm")
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	found := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		names := strings.Fields(line)
		found[strings.TrimPrefix(names[0], module)] = names[1:]
	}
	return found
}

func TestImportsRunOneWay(t *testing.T) {
	all := imports(t)
	for name := range below {
		if all[name] == nil {
			t.Errorf("there is no package %s", name)
		}
	}
	for name, imported := range all {
		for _, path := range imported {
			own, ours := strings.CutPrefix(path, module)
			if allowed, lower := below[name]; lower && ours && !slices.Contains(allowed, own) {
				t.Errorf("%s imports %s", name, own)
			}
			if (path == "syscall/js" || strings.HasSuffix(path, "/safejs")) && !strings.HasPrefix(name, "wasm/") {
				t.Errorf("%s reaches JavaScript through %s", name, path)
			}
		}
	}
}
