package pricing

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// fieldIndexes caches, for each struct type, the index of the field behind each JSON name.
var fieldIndexes sync.Map

// field returns the field of a struct that has the JSON name, or the zero Value.
func field(object reflect.Value, name string) reflect.Value {
	cached, ok := fieldIndexes.Load(object.Type())
	if !ok {
		indexes := map[string]int{}
		for i := range object.NumField() {
			tag, _, _ := strings.Cut(object.Type().Field(i).Tag.Get("json"), ",")
			indexes[tag] = i
		}
		cached, _ = fieldIndexes.LoadOrStore(object.Type(), indexes)
	}
	if i, ok := cached.(map[string]int)[name]; ok {
		return object.Field(i)
	}
	return reflect.Value{}
}

// checkValues applies to a request built in Go the checks that Parse applies to text.
func checkValues(request Request) error {
	return checkValue(requestKey, "", reflect.ValueOf(&request).Elem())
}

func checkValue(key Key, path string, value reflect.Value) error {
	switch value = reflect.Indirect(value); {
	case value.Kind() == reflect.Struct:
		return checkObject(key, path, value)
	case value.Kind() == reflect.Slice:
		return checkList(key, path, value)
	case value.Kind() == reflect.String && !key.accepts(value.String()):
		return badValue(key, path, value.String())
	case value.CanFloat() && !key.Range.holds(value.Float()):
		return badNumber(key, path, value.Float())
	case value.CanInt() && !key.Range.holds(float64(value.Int())):
		return badNumber(key, path, float64(value.Int()))
	}
	return nil
}

func checkList(key Key, path string, list reflect.Value) error {
	if list.Len() > key.MaxItems {
		return tooLong(key, path)
	}
	item := key.item()
	for i := range list.Len() {
		// Paths are costly to build, so only an entry that fails gets one.
		if checkValue(item, path, list.Index(i)) != nil {
			return checkValue(item, indexed(path, i), list.Index(i))
		}
	}
	return nil
}

func checkObject(key Key, path string, object reflect.Value) error {
	members := key.members()
	if model, ok := object.Addr().Interface().(*Model); ok {
		members = modelMembers(model.Name)
		if err := checkParameters(*model, members, object); err != nil {
			return err
		}
	}
	for _, member := range members {
		value := field(object, member.Name())
		// A model may be absent as a whole, when the program brings its own process.
		absent := !value.IsValid() || value.IsZero() && (!member.Required || path == "" || path == "model")
		if absent {
			continue
		}
		if value.Kind() == reflect.String && value.IsZero() {
			return missing(member, join(path, member.Name()))
		}
		if err := checkValue(member, join(path, member.Name()), value); err != nil {
			return err
		}
	}
	return nil
}

// checkParameters refuses what the model does not have, and numbers out of its ranges.
func checkParameters(model Model, members []Key, object reflect.Value) error {
	for _, key := range keysByParent()["model"] {
		value := field(object, key.Name())
		if _, has := findKey(members, key.Name()); !has && value.IsValid() && !value.IsZero() {
			return unknownKey("model", key.Name(), members, object)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(model.Params)) {
		key, ok := findKey(members, name)
		if !ok {
			return unknownKey("model", name, members, object)
		}
		if x := model.Params[name]; key.Type != TypeNumber || !key.Range.holds(x) {
			return badNumber(key, key.Path, x)
		}
	}
	return nil
}

// firstGiven returns the first of the JSON names whose field is set, or "".
func firstGiven(object any, names ...string) string {
	for _, name := range names {
		if value := field(reflect.ValueOf(object), name); value.IsValid() && !value.IsZero() {
			return name
		}
	}
	return ""
}
