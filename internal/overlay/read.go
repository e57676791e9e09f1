package overlay

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"strings"
	"unicode"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// A Reader reads what is typed for a key, in a flag or a cell.
type Reader struct {
	Notation *sheet.Notation
	// Load reads the file that is named for a list or a table.
	Load func(key pricing.Key, name string) (Layer, error)
}

// Read takes numbers to be in units of 10^exponent.
func (r Reader) Read(key pricing.Key, text string, exponent int) (Layer, error) {
	value, err := r.Notation.Value(key, text, exponent)
	fault, _ := errors.AsType[*sheet.Error](err)
	switch {
	case NamesFile(key, text) && (err != nil || IsTable(key)):
		return r.Load(key, strings.TrimSpace(text))
	case fault != nil && fault.SettledBy == "" && key.Type != pricing.TypeDate && key.Type != pricing.TypeDates:
		return nil, fmt.Errorf("%w; %s must be %s", err, key.Path, key.Allowed())
	case err != nil:
		return nil, Explain(err)
	}
	return Layer{value}, nil
}

// IsTable reports whether a key takes rows, which are typed as JSON or come from a file.
func IsTable(key pricing.Key) bool {
	return key.Type == pricing.TypeTable || key.Type == pricing.TypeMatrix
}

// TakesFile reports whether a key can be loaded from a file.
func TakesFile(key pricing.Key) bool {
	return IsTable(key) || key.Type == pricing.TypeNumbers || key.Type == pricing.TypeDates
}

// NamesFile tells the name of a file, even a missing one, from a mistyped list.
func NamesFile(key pricing.Key, text string) bool {
	text = strings.TrimSpace(text)
	if !TakesFile(key) || text == "" || text[0] == '[' {
		return false
	}
	ext := path.Ext(text)
	return IsTable(key) || len(ext) > 1 && unicode.IsLetter(rune(ext[1])) ||
		strings.HasPrefix(strings.TrimLeft(text, "."), "/") || !strings.ContainsFunc(text, unicode.IsDigit)
}

// Load reads a file's list or table from CSV, or from the JSON that a request would hold.
func Load(key pricing.Key, file []byte, options sheet.Options) (sheet.Loaded, error) {
	if list := bytes.TrimLeft(file, "\uFEFF \t\r\n"); bytes.HasPrefix(list, []byte("[")) && json.Valid(list) {
		return sheet.Loaded{Values: Layer{{Path: key.Path, JSON: list}}}, nil
	}
	loaded, err := sheet.Load(key, bytes.NewReader(file), options)
	return loaded, Explain(err)
}
