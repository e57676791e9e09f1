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
	pick, worksheet    string
	// entries are in the order in which they were typed.
	entries []overlay.Entry
	tables  flagTables
	// fromFile is true if the flags lie over a request file.
	fromFile bool
	// merged is the request that the flags and the file make together.
	merged overlay.Layer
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
			f.add(cmd, overlay.ScheduleName, key)
		}
	}
	addChoiceFlag(cmd, &f.dateOrder, "date-order", "how to read 03/04/2027", string(sheet.DayFirst), string(sheet.MonthFirst))
	addChoiceFlag(cmd, &f.decimal, "decimal", "the decimal mark in 1,234 and 1.234", string(sheet.Point), string(sheet.Comma))
	cmd.Flags().StringVar(&f.pick, "pick", "", "the `NAME` of the series to take from a table with many")
	cmd.Flags().StringVar(&f.worksheet, "sheet", "", "the `NAME` of the sheet to read from a workbook; FILE#NAME says so for one file")
	cmd.SetUsageFunc(f.printUsage)
	return f
}

func (f *requestFlags) add(cmd *cobra.Command, name string, key pricing.Key) {
	flag := &keyFlag{name: name, key: key, of: f}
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
	return sheet.Options{DateOrder: sheet.DateOrder(f.dateOrder), Decimal: sheet.Decimal(f.decimal), Pick: f.pick}
}

// normalizeFlag also accepts a key as a request spells it, and its synonyms.
func normalizeFlag(flags *pflag.FlagSet, name string) pflag.NormalizedName {
	if name == "method" && flags.Lookup("methods") != nil {
		return "methods"
	}
	if key, ok := overlay.Lookup(overlay.Fold(name)); ok && name != overlay.ScheduleName {
		name = overlay.Name(key)
	}
	return pflag.NormalizedName(name)
}

// A keyFlag only records its text, which is read once the flags that say how to read it are known.
type keyFlag struct {
	name  string
	key   pricing.Key
	of    *requestFlags
	given bool
}

func (f *keyFlag) String() string { return "" }

func (f *keyFlag) Set(text string) error {
	f.of.entries, f.given = append(f.of.entries, overlay.Entry{Name: f.name, Text: text}), true
	return nil
}

// Type is what the help shows after the flag.
func (f *keyFlag) Type() string {
	switch {
	case f.key.Type == pricing.TypeBoolean:
		return "bool"
	case overlay.IsTable(f.key) || f.name == overlay.ScheduleName:
		return "FILE"
	case overlay.TakesList(f.key):
		return "LIST"
	}
	return map[pricing.KeyType]string{
		pricing.TypeNumber: "X", pricing.TypeInteger: "N", pricing.TypeChoice: "NAME", pricing.TypeDate: "DATE", pricing.TypeText: "FORMULA",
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
