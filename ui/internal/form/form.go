// Package form keeps what the user has typed, and turns it into a request. Its fields follow from
// pricing's description of the keys, so a new model or key needs nothing here.
package form

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// A Form holds a text for every key. Texts that do not apply at present are kept, but not sent.
type Form struct {
	// Changed is called after each edit.
	Changed func()

	all    []pricing.Key
	models []pricing.ModelInfo
	texts  map[string]string
	// source is the request that was loaded. It counts, faults and all, until the first edit.
	source string
	edited bool
	// loaded marks the keys that source gave.
	loaded map[string]bool
	// parked holds the texts that went with an earlier choice, such as another model's sigma.
	parked   map[string]map[string]string
	notation sheet.Options
	// readings holds what each text was last read as, and origins the field behind each key sent.
	readings map[string]reading
	origins  map[string]string
	fault    *pricing.FieldError
}

// New returns an empty form.
func New(changed func()) *Form {
	f := &Form{Changed: changed, all: leafKeys(), models: pricing.Models()}
	f.Load("{}")
	return f
}

// Load fills the form from a request in JSON, as far as that can be read. Text that is no JSON
// object leaves the fields as they are.
func (f *Form) Load(request string) {
	f.source, f.edited = request, false
	values := map[string]json.RawMessage{}
	if !flatten(json.RawMessage(request), "", values) {
		return
	}
	f.texts, f.loaded, f.parked = map[string]string{}, map[string]bool{}, map[string]map[string]string{}
	f.readings, f.origins = map[string]reading{}, nil
	for _, key := range f.all {
		if value, ok := values[key.Path]; ok {
			f.give(key, value)
			f.loaded[key.Path] = true
		}
	}
	for _, way := range timingKey.Choices {
		if _, ok := values["option."+way]; ok {
			f.texts[timing] = way
		}
	}
}

// flatten records the members of an object, and of the objects in it, by their paths.
func flatten(object json.RawMessage, prefix string, values map[string]json.RawMessage) bool {
	var members map[string]json.RawMessage
	if strings.Count(prefix, ".") > 2 || json.Unmarshal(object, &members) != nil || members == nil {
		return false
	}
	for name, value := range members {
		values[prefix+name] = value
		flatten(value, prefix+name+".", values)
	}
	return true
}

// Set changes the text of one key.
func (f *Form) Set(path, text string) {
	old := f.choice(path)
	if text == f.texts[path] {
		return
	}
	f.texts[path], f.edited = text, true
	switch path {
	case "model.name":
		f.swap(path, old, func(p string) bool { return p == "scheme" || p != path && strings.HasPrefix(p, "model.") })
		f.fillNeeded()
	case timing:
		f.swap(path, old, func(p string) bool { return p == "option.maturity" })
		f.fillNeeded()
	case "option.average":
		f.fillNeeded()
	}
	f.Changed()
}

// swap parks the texts that went with the old choice of a key, and brings back those of the new.
func (f *Form) swap(path, old string, goesWith func(path string) bool) {
	leaving, returning := map[string]string{}, f.parked[path+"="+f.choice(path)]
	for _, key := range f.all {
		if goesWith(key.Path) {
			leaving[key.Path], f.texts[key.Path] = f.texts[key.Path], returning[key.Path]
		}
	}
	f.parked[path+"="+old] = leaving
}

// fillNeeded gives an example to each empty field that a new choice needs, so that the run goes on.
func (f *Form) fillNeeded() {
	way := f.choice(timing)
	needed := []string{"market.spot", "option.strike", "option.fixings", "option.times", "option.dates"}
	if way == "fixings" {
		needed = append(needed, "option.maturity")
	}
	for _, key := range f.keys() {
		isParameter := strings.HasPrefix(key.Path, "model.") && key.Common
		if f.texts[key.Path] == "" && !f.hasStandIn(key.Path) && (key.Required || isParameter || slices.Contains(needed, key.Path)) {
			f.give(key, json.RawMessage(key.Example))
		}
	}
	if (way == "dates" || way == "schedule") && f.texts["valuation_date"] == "" {
		// The examples' dates all follow this one.
		f.texts["valuation_date"] = "2027-01-01"
	}
}

func (f *Form) hasStandIn(path string) bool {
	return f.supersededBy(path) != "" || path == "option.strike" && f.texts["option.strikes"] != "" ||
		path == "option.times" && f.texts["option.past.count"] != ""
}

// supersededBy returns the title of the curve or date that is given in place of a number, if any.
func (f *Form) supersededBy(path string) string {
	for _, twin := range []string{path + "_curve", path + "_date"} {
		if strings.TrimSpace(f.texts[twin]) != "" {
			return f.all[f.index(twin)].Title
		}
	}
	return ""
}

func (f *Form) index(path string) int {
	return slices.IndexFunc(f.all, func(key pricing.Key) bool { return key.Path == path })
}

// choice returns a key's text, or its default if it has none.
func (f *Form) choice(path string) string {
	i := f.index(path)
	if f.texts[path] == "" && i >= 0 && slices.Contains(f.all[i].Choices, f.all[i].Default) {
		return f.all[i].Default
	}
	return f.texts[path]
}

// Edited reports whether any field has changed since the last request was loaded.
func (f *Form) Edited() bool { return f.edited }

// Request returns what the form says, with its seed spelled out.
func (f *Form) Request() (pricing.Request, error) {
	text := []byte(f.source)
	if f.edited {
		var err error
		if text, err = f.compose(); err != nil {
			return pricing.Request{}, err
		}
	}
	request, err := pricing.Parse(text)
	if request.Seed == nil {
		request.Seed = new(uint64(1))
	}
	return request, err
}

// Blame puts an error beside its field, and reports whether it has one.
// A nil error clears the last one.
func (f *Form) Blame(err error) bool {
	f.fault = nil
	var fault *pricing.FieldError
	if !errors.As(err, &fault) {
		return false
	}
	path, _, _ := strings.Cut(fault.Field, "[")
	path = cmp.Or(f.origins[path], path)
	if !slices.ContainsFunc(f.keys(), func(key pricing.Key) bool { return key.Path == path }) {
		return false
	}
	f.fault = &pricing.FieldError{Field: path, Message: fault.Message}
	if path != fault.Field {
		f.fault.Message = fault.Error()
	}
	return true
}
