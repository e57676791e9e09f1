package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// requestFileOnly accepts one file at most. A second word is usually a value that lost its flag.
func requestFileOnly(_ *cobra.Command, args []string) error {
	if len(args) > 1 {
		return fmt.Errorf("expected one request file at most, not %s; write a list without spaces, as in --times 0.5,1", strings.Join(args, " "))
	}
	return nil
}

// request returns the request of a command: its file, if it names one, under its flags.
func (f *requestFlags) request(cmd *cobra.Command, args []string) (pricing.Request, error) {
	flags, err := f.layer(cmd)
	if err != nil {
		return pricing.Request{}, err
	}
	if len(args) == 0 && len(flags) == 0 {
		return pricing.Request{}, badInputf("no request: name a JSON file, - for standard input, or give flags such as\n"+
			"  %s --spot 100 --rate 5%% --sigma 20%% --strike 100 --maturity 1 --fixings 12", cmd.CommandPath())
	}
	base := overlay.BlackScholes
	if len(args) > 0 {
		f.fromFile = true
		request, err := readRequest(cmd, args[0])
		if errors.Is(err, fs.ErrNotExist) && len(flags) > 0 && !strings.HasSuffix(args[0], ".json") {
			err = fmt.Errorf("%w; if it is a flag's value, write it as in --greeks delta,vega or --include-spot=false", err)
		}
		if err != nil || len(flags) == 0 {
			return request, err
		}
		if base, err = overlay.Of(request); err != nil {
			return request, err
		}
		base = base.WithDefaults(overlay.BlackScholes)
	}
	request, err := flags.Over(base).Request()
	return request, f.blame(err)
}

func readRequest(cmd *cobra.Command, path string) (pricing.Request, error) {
	text, err := readInput(cmd, path, pricing.MaxRequestBytes)
	if err != nil {
		return pricing.Request{}, err
	}
	request, err := pricing.Parse(text)
	if err == nil {
		return request, nil
	}
	if ext := strings.ToLower(filepath.Ext(path)); ext == ".csv" || ext == ".jsonl" {
		err = fmt.Errorf("%w; 'asianmc batch' prices a book of many options", err)
	}
	return request, fmt.Errorf("%s: %w", inputName(path), err)
}

// blame adds to a refusal the flag behind its field, unless the field came from a file.
func (f *requestFlags) blame(err error) error {
	refusal, ok := errors.AsType[*pricing.FieldError](err)
	if !ok {
		return err
	}
	path, _, _ := strings.Cut(refusal.Field, "[")
	for _, flag := range f.keys {
		if flag.key.Path == path && (flag.given || !f.fromFile) {
			return badInputf("%s (--%s): %s", refusal.Field, flag.name, refusal.Message)
		}
	}
	return err
}

// layer reads the flags that were given, and the files that they name.
func (f *requestFlags) layer(cmd *cobra.Command) (overlay.Layer, error) {
	notation := sheet.NewNotation(f.sheetOptions(), ',')
	for _, flag := range f.keys {
		if flag.given {
			notation.See(flag.key, flag.text)
		}
	}
	var layer overlay.Layer
	setBy := map[string]string{}
	for _, flag := range f.keys {
		if !flag.given {
			continue
		}
		values, err := f.values(cmd, notation, flag)
		if err != nil {
			return nil, fmt.Errorf("--%s: %w", flag.name, err)
		}
		for _, value := range values {
			if other := setBy[value.Path]; other != "" {
				return nil, badInputf("--%s and --%s both give %s; keep one", other, flag.name, value.Path)
			}
			setBy[value.Path] = flag.name
		}
		layer = append(layer, values...)
	}
	return layer, nil
}

func (f *requestFlags) values(cmd *cobra.Command, notation *sheet.Notation, flag *keyFlag) (overlay.Layer, error) {
	key, text := flag.key, flag.text
	if text == "none" && !slices.Contains(key.Choices, text) {
		return overlay.Layer{{Path: key.Path}}, nil
	}
	if strings.TrimSpace(text) == "" {
		return nil, badInputf("the value is empty; %s must be %s", key.Path, key.Allowed())
	}
	if key.Path == "option.strike" && f.decimal == "" && strings.Contains(text, ",") && !strings.Contains(text, ".") {
		return nil, badInputf("%s could be one number or several; give several as --strikes, or say how to read one with --decimal", sheet.Quote(text))
	}
	load := func(key pricing.Key, path string) (overlay.Layer, error) { return f.load(cmd, key, path) }
	return overlay.Reader{Notation: notation, Load: load}.Read(key, text, 0)
}

func (f *requestFlags) load(cmd *cobra.Command, key pricing.Key, path string) (overlay.Layer, error) {
	text, err := readInput(cmd, path, pricing.MaxRequestBytes)
	if err != nil {
		return nil, fmt.Errorf("%w; give a CSV file, or JSON such as '%s'", err, key.Example)
	}
	loaded, err := overlay.Load(key, text, f.sheetOptions())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", inputName(path), err)
	}
	printNotes(cmd, path, loaded.Notes)
	return loaded.Values, nil
}

// printNotes tells the user what was guessed about a file.
func printNotes(cmd *cobra.Command, path string, notes []string) {
	for _, note := range notes {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: %s\n", printable(inputName(path)+": "+note))
	}
}
