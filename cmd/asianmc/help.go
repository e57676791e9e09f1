package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

const (
	textWidth = 100
	ownFlags  = "Flags"
)

var sections = []string{ownFlags, "Market", "Model ('asianmc models' gives each model's ranges)", "Option", "Calendar", "Run"}

// printUsage sorts the many flags of a request into sections.
func (f *requestFlags) printUsage(cmd *cobra.Command) error {
	sets := map[string]*pflag.FlagSet{}
	for _, title := range sections {
		sets[title] = pflag.NewFlagSet(title, pflag.ContinueOnError)
		sets[title].SortFlags = false
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		title, shown := ownFlags, *flag
		if keyed, ok := flag.Value.(*keyFlag); ok {
			title, shown.Usage = sectionOf(keyed.key), describe(keyed.key)
		}
		sets[title].AddFlag(&shown)
	})
	text := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
	for _, title := range sections {
		text += "\n" + title + ":\n" + sets[title].FlagUsagesWrapped(textWidth)
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), text, `
X may be written 0.05 or 5%, and a time 0.5, 6M or as a date. A LIST is separated by commas, or
is a FILE. A FILE is CSV, a workbook (FILE#SHEET) or JSON. The value none removes a request file's key.
`)
	return err
}

func sectionOf(key pricing.Key) string {
	group, _, _ := strings.Cut(key.Path, ".")
	if key.Type == pricing.TypeDate || key.Type == pricing.TypeDates || key.Path == "day_count" || strings.Contains(key.Path, ".schedule.") {
		group = "calendar"
	}
	for _, title := range sections {
		if strings.HasPrefix(strings.ToLower(title), group) {
			return title
		}
	}
	return "Run"
}

func describe(key pricing.Key) string {
	text := key.Meaning
	if strings.HasPrefix(key.Path, "model.") && len(key.Models) > 0 && len(key.Models) <= 2 {
		text = strings.Join(key.Models, ", ") + ": " + text
	}
	if key.Choices != nil {
		text += " [" + strings.Join(key.Choices, ", ") + "]"
	}
	if key.Path == "model.name" {
		key.Default = "black-scholes"
	}
	if key.Default != "" && key.Type != pricing.TypeBoolean {
		text += " (default: " + key.Default + ")"
	}
	return text
}

// suggestFlag adds the nearest flag to the error for an unknown one.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	typed := unknown.GetSpecifiedName()
	if group := unknown.GetSpecifiedShortnames(); group != "" {
		typed, _, _ = strings.Cut(group, "=")
	}
	nearest := overlay.Misspelt(typed, names)
	for _, key := range overlay.Keys() {
		if slices.Contains(key.Choices, typed) && cmd.Flags().Lookup(overlay.Name(key)) != nil {
			nearest = overlay.Name(key) + " " + typed
		}
	}
	if i := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, typed) }); nearest == "" && i >= 0 {
		nearest = names[i]
	}
	if nearest == "" {
		return err
	}
	return fmt.Errorf("%w; did you mean --%s?", err, nearest)
}

// wrap breaks text into lines. The first starts with label, and the others line up after it.
func wrap(label, text string) string {
	var lines strings.Builder
	line, indent := label, strings.Repeat(" ", len(label))
	for i, word := range strings.Fields(text) {
		if i > 0 && len([]rune(line+word)) > textWidth {
			lines.WriteString(strings.TrimRight(line, " ") + "\n")
			line = indent
		}
		line += word + " "
	}
	return lines.String() + strings.TrimRight(line, " ") + "\n"
}
