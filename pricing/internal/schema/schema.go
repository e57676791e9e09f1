// Package schema describes the keys of a request. It parses JSON by them, checks a request built in
// Go against them, and suggests what a wrong key or value was meant to be.
//
// It knows no key itself. The packages that read a part of the request declare its keys, and read
// it through a [Value], so that none of them needs the public types of package pricing.
package schema

import (
	"slices"
	"strings"
)

// modelPath is the one object whose members depend on its name.
const modelPath = "model"

// A Schema is the keys of a request.
type Schema struct {
	keys []Key
	root Key
	// models holds the members of the model object under each model's name.
	models map[string][]Key
}

// New takes every key, each object before its members, and each model's own parameters by its name.
func New(keys []Key, parameters map[string][]Key) *Schema {
	s := &Schema{keys: keys, models: map[string][]Key{}}
	s.root = s.WithMembers(Key{Type: TypeObject})
	name := s.Members("")[:1]
	for model, own := range parameters {
		s.models[model] = slices.Concat(name, own)
	}
	return s
}

// Keys returns every key. Callers must not change them.
func (s *Schema) Keys() []Key { return s.keys }

// WithMembers returns an object's key with its members as its Columns, so that an object and a
// table's row are read alike.
func (s *Schema) WithMembers(key Key) Key {
	if key.Type != TypeObject || key.Columns != nil {
		return key
	}
	for _, member := range s.keys {
		if strings.TrimSuffix(strings.TrimSuffix(member.Path, member.Name()), ".") == key.Path {
			key.Columns = append(key.Columns, s.WithMembers(member))
		}
	}
	return key
}

// Members returns the keys of the named model, or of all models if there is none such. The name's
// own key is the first.
func (s *Schema) Members(model string) []Key {
	if members, ok := s.models[model]; ok {
		return members
	}
	all, _ := findKey(s.root.Columns, modelPath)
	return all.Columns
}
