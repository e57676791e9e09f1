// Command bench races asianmc against its peers and prints the tables of docs/performance.md.
// Run it through `make bench`, which builds the programs that it starts.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A section measures one topic and returns it as Markdown.
type section struct {
	name    string
	measure func(*bench) (string, error)
}

var sections = []section{
	{"targets", (*bench).targets},
	{"models", (*bench).models},
	{"auto", (*bench).efficiency},
	{"setup", (*bench).setup},
}

// A bench holds what the sections share.
type bench struct {
	repeats int
	python  string
	builds  []build
	page    page
}

func main() {
	b := &bench{builds: builds()}
	flag.IntVar(&b.repeats, "repeats", 3, "how often each contender runs")
	flag.StringVar(&b.python, "python", "python3", "a Python with NumPy")
	only := flag.String("only", strings.Join(sectionNames(), ","), "the sections to run")
	update := flag.String("update", "", "a Markdown file whose marked tables are replaced")
	flag.Parse()
	if err := b.run(strings.Split(*only, ","), *update); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func sectionNames() (names []string) {
	for _, s := range sections {
		names = append(names, s.name)
	}
	return names
}

func (b *bench) run(names []string, document string) error {
	if b.repeats < 1 {
		return fmt.Errorf("repeats must be at least 1, not %d", b.repeats)
	}
	chosen := []section{{"machine", (*bench).machine}}
	for _, name := range names {
		i := slices.Index(sectionNames(), name)
		if i < 0 {
			return fmt.Errorf("there is no section %q; choose among %s", name, strings.Join(sectionNames(), ", "))
		}
		chosen = append(chosen, sections[i])
	}
	if err := b.page.open(context.Background()); err != nil {
		return err
	}
	defer b.page.close()
	for _, s := range chosen {
		text, err := s.measure(b)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Printf("\n## %s\n\n%s", s.name, text)
		if document == "" {
			continue
		}
		if err := updateDocument(document, s.name, text); err != nil {
			return err
		}
	}
	return nil
}
