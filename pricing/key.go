package pricing

import (
	"math"
	"slices"
	"strings"
	"time"
)

// A KeyType is the kind of JSON value that a key takes.
type KeyType string

// The types of keys.
const (
	TypeObject  KeyType = "object"  // holds the keys whose paths continue its own
	TypeNumber  KeyType = "number"  // within Range
	TypeInteger KeyType = "integer" // within Range; 1e6 and 250.0 count as integers
	TypeBoolean KeyType = "boolean"
	TypeChoice  KeyType = "choice"  // a string out of Choices
	TypeDate    KeyType = "date"    // a string such as "2027-03-31"
	TypeNumbers KeyType = "numbers" // a list of numbers, each within Range
	TypeChoices KeyType = "choices" // a list of strings out of Choices
	TypeDates   KeyType = "dates"   // a list of dates
	TypeTable   KeyType = "table"   // a list of objects whose keys are Columns
	TypeMatrix  KeyType = "matrix"  // a list of lists of numbers, each within Range
)

// A Key describes one key of a request.
type Key struct {
	// Path is dotted, as in "option.past.count". A column's path is just its name.
	Path string  `json:"path"`
	Type KeyType `json:"type"`
	// Title is a label of a word or two, and Meaning a sentence.
	Title   string   `json:"title"`
	Meaning string   `json:"meaning"`
	Range   *Range   `json:"range,omitzero"`
	Choices []string `json:"choices,omitzero"`
	Columns []Key    `json:"columns,omitzero"`
	// MaxItems bounds the length of a list.
	MaxItems int `json:"max_items,omitzero"`
	// Default says in words what holds when the key is absent.
	Default string `json:"default,omitzero"`
	// Example is a value, in JSON.
	Example string `json:"example,omitzero"`
	// Required is true if the object or row that holds the key always needs it.
	Required bool `json:"required,omitzero"`
	// Common marks the keys that most requests use, which a form shows first.
	Common bool `json:"common,omitzero"`
	// Percent marks a decimal that people also write in percent.
	Percent bool `json:"percent,omitzero"`
	// Models lists the models that have the key. It is nil if all do.
	Models []string `json:"models,omitzero"`
}

// A Range is an interval of numbers. An end is included unless it is marked open.
type Range struct {
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	OpenMin bool    `json:"open_min,omitzero"`
	OpenMax bool    `json:"open_max,omitzero"`
}

func between(low, high float64) *Range { return &Range{Min: low, Max: high} }
func positive(high float64) *Range     { return &Range{Max: high, OpenMin: true} }

func (r Range) holds(x float64) bool {
	return (x > r.Min || x == r.Min && !r.OpenMin) && (x < r.Max || x == r.Max && !r.OpenMax)
}

// String describes the range in words.
func (r Range) String() string {
	if r.Max == math.MaxUint64 {
		return "from " + number(r.Min) + " to 18446744073709551615"
	}
	if !r.OpenMin && !r.OpenMax {
		return "from " + number(r.Min) + " to " + number(r.Max)
	}
	low, high := "at least ", " and at most "
	if r.OpenMin {
		low = "above "
	}
	if r.OpenMax {
		high = " and below "
	}
	return low + number(r.Min) + high + number(r.Max)
}

// Name returns the last part of the key's path.
func (k Key) Name() string { return k.Path[strings.LastIndexByte(k.Path, '.')+1:] }

// Allowed describes the values that the key takes, as in "a number from 0 to 100".
func (k Key) Allowed() string {
	switch k.Type {
	case TypeNumber:
		return "a number " + k.Range.String()
	case TypeInteger:
		return "a whole number " + k.Range.String()
	case TypeBoolean:
		return "true or false"
	case TypeChoice:
		return list(k.Choices, "or")
	case TypeDate:
		return "a date written as YYYY-MM-DD, from " + string(firstDate) + " to " + string(lastDate)
	case TypeNumbers:
		return "a list of numbers " + k.Range.String()
	case TypeChoices:
		return "a list out of " + list(k.Choices, "and")
	case TypeDates:
		return "a list of dates written as YYYY-MM-DD"
	case TypeTable:
		return "a list of objects with the keys " + list(names(k.Columns), "and")
	case TypeMatrix:
		return "a list of rows of numbers " + k.Range.String()
	}
	return "an object with the keys " + list(names(k.members()), "and")
}

// item describes one entry of a list. Its Type is empty if k is no list.
func (k Key) item() Key {
	k.Type = itemTypes[k.Type]
	return k
}

var itemTypes = map[KeyType]KeyType{
	TypeNumbers: TypeNumber, TypeChoices: TypeChoice, TypeDates: TypeDate,
	TypeTable: TypeObject, TypeMatrix: TypeNumbers,
}

// members returns the keys of an object or of a table's row.
func (k Key) members() []Key {
	if k.Columns != nil {
		return k.Columns
	}
	return keysByParent()[k.Path]
}

func names(keys []Key) []string {
	out := make([]string, len(keys))
	for i, key := range keys {
		out[i] = key.Name()
	}
	return out
}

func findKey(keys []Key, name string) (Key, bool) {
	for i := range keys {
		if keys[i].Name() == name {
			return keys[i], true
		}
	}
	return Key{}, false
}

// cloneKeys copies deeply, so that callers cannot change what requests are checked against.
func cloneKeys(keys []Key) []Key {
	keys = slices.Clone(keys)
	for i := range keys {
		key := &keys[i]
		key.Choices, key.Models, key.Columns = slices.Clone(key.Choices), slices.Clone(key.Models), cloneKeys(key.Columns)
		if key.Range != nil {
			key.Range = new(*key.Range)
		}
	}
	return keys
}

const firstDate, lastDate Date = "1900-01-01", "2199-12-31"

// accepts reports whether text is a value of a choice or a date.
func (k Key) accepts(text string) bool {
	if k.Type == TypeChoice {
		return slices.Contains(k.Choices, text)
	}
	_, err := time.Parse(time.DateOnly, text)
	return err == nil && Date(text) >= firstDate && Date(text) <= lastDate
}
