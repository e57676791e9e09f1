package main

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// requestFlags holds a flag for every key of a request, and those that say how to read them.
type requestFlags struct {
	keys               []*keyFlag
	dateOrder, decimal string
	// fromFile is true if the flags lie over a request file.
	fromFile bool
}

// addRequestFlags declares a flag for every key but the ones left out.
func addRequestFlags(cmd *cobra.Command, leftOut ...string) *requestFlags {
	f := &requestFlags{}
	cmd.Flags().SortFlags = false
	cmd.Flags().SetNormalizeFunc(normalizeFlag)
	for _, key := range overlay.Keys() {
		if !slices.Contains(leftOut, key.Path) {
			f.add(cmd, overlay.Name(key), key)
		}
		if key.Path == "option.dates" {
			key.Meaning = "A CSV file of fixing dates or times, with their weights if they have any."
			f.add(cmd, "schedule", key)
		}
	}
	addChoiceFlag(cmd, &f.dateOrder, "date-order", "how to read 03/04/2027", string(sheet.DayFirst), string(sheet.MonthFirst))
	addChoiceFlag(cmd, &f.decimal, "decimal", "the decimal mark in 1,234 and 1.234", string(sheet.Point), string(sheet.Comma))
	cmd.SetUsageFunc(f.printUsage)
	return f
}

func (f *requestFlags) add(cmd *cobra.Command, name string, key pricing.Key) {
	flag := &keyFlag{name: name, key: key}
	f.keys = append(f.keys, flag)
	declared := cmd.Flags().VarPF(flag, name, "", key.Meaning)
	if key.Type == pricing.TypeBoolean {
		declared.NoOptDefVal = "true"
	}
	if !overlay.TakesFile(key) {
		complete(cmd, name, key.Choices)
	}
}

func (f *requestFlags) sheetOptions() sheet.Options {
	return sheet.Options{DateOrder: sheet.DateOrder(f.dateOrder), Decimal: sheet.Decimal(f.decimal)}
}

// normalizeFlag also accepts a key as a request spells it, and its synonyms.
func normalizeFlag(flags *pflag.FlagSet, name string) pflag.NormalizedName {
	if name == "method" && flags.Lookup("methods") != nil {
		return "methods"
	}
	if key, ok := overlay.Lookup(overlay.Fold(name)); ok {
		name = overlay.Name(key)
	}
	return pflag.NormalizedName(name)
}

// A keyFlag keeps its text until the flags that say how to read it are known.
type keyFlag struct {
	name  string
	key   pricing.Key
	text  string
	given bool
}

func (f *keyFlag) String() string { return f.text }

// Set adds to a list, so that --greeks delta --greeks vega asks for both.
func (f *keyFlag) Set(text string) error {
	if f.given && takesList(f.key) {
		text = f.text + "," + text
	}
	f.text, f.given = text, true
	return nil
}

func takesList(key pricing.Key) bool {
	return key.Type == pricing.TypeChoices || overlay.TakesFile(key) && !overlay.IsTable(key)
}

// Type is what the help shows after the flag.
func (f *keyFlag) Type() string {
	switch {
	case f.key.Type == pricing.TypeBoolean:
		return "bool"
	case overlay.IsTable(f.key) || f.name == "schedule":
		return "FILE"
	case takesList(f.key):
		return "LIST"
	}
	return map[pricing.KeyType]string{
		pricing.TypeNumber: "X", pricing.TypeInteger: "N", pricing.TypeChoice: "NAME", pricing.TypeDate: "DATE",
	}[f.key.Type]
}

func addChoiceFlag(cmd *cobra.Command, into *string, name, usage string, choices ...string) {
	allowed := strings.Join(choices, ", ")
	cmd.Flags().Func(name, usage+": a `NAME` out of "+allowed, func(text string) error {
		if *into = strings.ToLower(text); !slices.Contains(choices, *into) {
			return fmt.Errorf("it must be one of %s", allowed)
		}
		return nil
	})
	complete(cmd, name, choices)
}

func complete(cmd *cobra.Command, flag string, choices []string) {
	// Registering fails only for a flag that is missing or has a completion already.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

const maxWorkers = 1024

// addWorkersFlag declares --workers and returns where its value will be.
func addWorkersFlag(cmd *cobra.Command) *int {
	workers := runtime.GOMAXPROCS(0)
	cmd.Flags().Func("workers", "use `N` cores; the result does not depend on it (default: all)", func(text string) error {
		var err error
		if workers, err = strconv.Atoi(text); err != nil || workers < 1 || workers > maxWorkers {
			return fmt.Errorf("it must be a whole number from 1 to %d", maxWorkers)
		}
		return nil
	})
	return &workers
}
