// Package overlay builds a request in layers, such as a file, a row of a book and flags, and gives
// its keys the short names that flags and columns use.
package overlay

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// ModelName is the path of the key that names the model.
const ModelName = "model.name"

// A Layer sets some keys of a request. A value without JSON removes its key.
type Layer []sheet.Value

// BlackScholes is the layer beneath flags and columns, which need not name a model.
var BlackScholes = Layer{{Path: ModelName, JSON: json.RawMessage(`"black-scholes"`)}}

// Of returns the keys that a request sets.
func Of(request pricing.Request) (Layer, error) {
	text, err := json.Marshal(request)
	if err != nil {
		return nil, err
	}
	return OfJSON(text)
}

// OfJSON returns the keys of a request's text, which [pricing.Parse] must have accepted. Unlike [Of],
// it keeps those that are set to their default.
func OfJSON(request json.RawMessage) (Layer, error) { return flatten("", request) }

func flatten(prefix string, object json.RawMessage) (Layer, error) {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(object, &members); err != nil {
		return nil, err
	}
	var layer Layer
	for _, name := range slices.Sorted(maps.Keys(members)) {
		inner := Layer{{Path: prefix + name, JSON: members[name]}}
		if members[name][0] == '{' {
			var err error
			if inner, err = flatten(prefix+name+".", members[name]); err != nil {
				return nil, err
			}
		}
		layer = append(layer, inner...)
	}
	return layer, nil
}

// Get returns the JSON that the layer gives a key, or nil.
func (l Layer) Get(path string) json.RawMessage {
	for _, value := range l {
		if value.Path == path {
			return value.JSON
		}
	}
	return nil
}

// Model returns the model that l names, or else the first of the layers beneath it that names one.
func (l Layer) Model(beneath ...Layer) string {
	for _, layer := range append([]Layer{l}, beneath...) {
		if name := layer.Get(ModelName); name != nil {
			return strings.Trim(string(name), `"`)
		}
	}
	return ""
}

// needs lists, for a key, those of which it needs one to make sense.
var needs = map[string][]string{
	"option.schedule.holidays":     {"option.schedule.every"},
	"option.schedule.roll":         {"option.schedule.every"},
	"option.past.fixings":          {"option.schedule.every", "option.dates"},
	"option.include_spot":          {"option.fixings"},
	"market.forward_interpolation": {"market.forward_curve"},
}

// WithDefaults fills in what l leaves out, with those of the defaults that make sense for it.
func (l Layer) WithDefaults(defaults Layer) Layer {
	all := l.Over(defaults)
	return slices.DeleteFunc(slices.Clone(all), func(value sheet.Value) bool {
		isSet := func(path string) bool { return all.Get(path) != nil }
		return l.Get(value.Path) == nil && needs[value.Path] != nil && !slices.ContainsFunc(needs[value.Path], isSet)
	})
}

// Over lays l over base. Besides the keys that l sets, base loses those that l has made pointless.
func (l Layer) Over(base Layer) Layer {
	kept := slices.DeleteFunc(slices.Clone(base), func(old sheet.Value) bool {
		return slices.ContainsFunc(l, func(value sheet.Value) bool { return displaces(value, old.Path) })
	})
	for _, value := range l {
		if value.JSON != nil {
			kept = append(kept, value)
		}
	}
	return kept
}

// alternatives lists ways to say one thing. A path that ends in a dot stands for a whole object.
var alternatives = [][]string{
	{"market.rate", "market.rate_curve"},
	{"market.yield", "market.yield_curve"},
	{"model.sigma", "model.sigma_curve"},
	{"option.maturity", "option.maturity_date"},
	{"option.payment", "option.payment_date"},
	{"option.fixings", "option.times", "option.dates", "option.schedule."},
}

// dependents lists, for a key, the others that make no sense once it is replaced.
var dependents = map[string][]string{
	"option.fixings":      {"option.weights"},
	"option.times":        {"option.weights", "option.start", "option.include_spot"},
	"option.dates":        {"option.weights", "option.start", "option.include_spot"},
	"option.past.fixings": {"option.past.count", "option.past.average"},
	"option.past.count":   {"option.past.fixings"},
	"option.past.average": {"option.past.fixings"},
}

func displaces(value sheet.Value, path string) bool {
	switch {
	case value.Path == path:
		return true
	case value.JSON == nil:
		return false
	case value.Path == ModelName:
		return !ModelHas(strings.Trim(string(value.JSON), `"`), path)
	case strings.HasPrefix(value.Path, "stop."): // an old rule could end the run before the new one
		return strings.HasPrefix(path, "stop.")
	case value.Path == "option.average":
		return string(value.JSON) == `"strike"` && strings.HasPrefix(path, "option.strike")
	}
	for _, ways := range alternatives {
		if chosen, old := wayOf(ways, value.Path), wayOf(ways, path); chosen >= 0 && old >= 0 {
			return chosen != old
		}
	}
	return slices.Contains(dependents[value.Path], path)
}

func wayOf(ways []string, path string) int {
	return slices.IndexFunc(ways, func(way string) bool {
		return path == way || strings.HasSuffix(way, ".") && strings.HasPrefix(path, way)
	})
}

// ModelHas is false only for a key that belongs to other models.
func ModelHas(model, path string) bool {
	key, _ := Lookup(Fold(path))
	return key.Models == nil || slices.Contains(key.Models, model)
}

// Request checks the layer as [pricing.Parse] checks a file.
func (l Layer) Request() (pricing.Request, error) { return pricing.Parse(l.appendObject(nil, "")) }

// appendObject writes the object that holds the keys whose paths start with prefix.
func (l Layer) appendObject(text []byte, prefix string) []byte {
	text = append(text, '{')
	var objects []string
	for _, value := range l {
		rest, inside := strings.CutPrefix(value.Path, prefix)
		name, _, nested := strings.Cut(rest, ".")
		if !inside || slices.Contains(objects, name) {
			continue
		}
		if text[len(text)-1] != '{' {
			text = append(text, ',')
		}
		text = append(text, `"`+name+`":`...)
		if nested {
			objects, text = append(objects, name), l.appendObject(text, prefix+name+".")
		} else {
			text = append(text, value.JSON...)
		}
	}
	return append(text, '}')
}
