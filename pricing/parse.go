package pricing

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Parse reads a request from JSON, in UTF-8 or UTF-16. It refuses unknown and repeated keys, and
// values of the wrong type or out of range. Whether the request is complete and its keys fit
// together is for [NewPlan] to say.
func Parse(data []byte) (Request, error) {
	data, err := wellFormed(data)
	if err != nil {
		return Request{}, err
	}
	var request Request
	if err := newReader(data).value(requestKey, "", reflect.ValueOf(&request).Elem()); err != nil {
		return Request{}, err
	}
	return request, nil
}

// A reader fills Go values from well-formed JSON, as their keys describe them.
type reader struct{ *json.Decoder }

func newReader(data []byte) reader {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return reader{decoder}
}

// next cannot fail, since the text is well formed.
func (r reader) next() json.Token {
	token, _ := r.Token()
	return token
}

func (r reader) value(key Key, path string, into reflect.Value) error {
	if into.Kind() == reflect.Pointer {
		into.Set(reflect.New(into.Type().Elem()))
		into = into.Elem()
	}
	if model, ok := into.Addr().Interface().(*Model); ok {
		return r.model(key, model)
	}
	token := r.next()
	switch {
	case token == json.Delim('{') && key.Type == TypeObject:
		return r.object(key.members(), path, into)
	case token == json.Delim('[') && into.Kind() == reflect.Slice:
		return r.list(key, path, into)
	case setScalar(key, token, into):
		return nil
	}
	return badValue(key, path, token)
}

// object reads members up to the closing brace.
func (r reader) object(members []Key, path string, into reflect.Value) error {
	var seen []string
	for r.More() {
		name, _ := r.next().(string)
		key, known := findKey(members, name)
		if !known {
			return unknownKey(path, name, members, into)
		}
		if slices.Contains(seen, name) {
			return refuse(join(path, name), "the key appears twice; keep one")
		}
		seen = append(seen, name)
		if err := r.member(key, join(path, name), into); err != nil {
			return err
		}
	}
	r.next()
	// In a row, a missing number would pass for zero.
	for _, key := range members {
		if key.Required && strings.HasSuffix(path, "]") && !slices.Contains(seen, key.Name()) {
			return missing(key, join(path, key.Name()))
		}
	}
	return nil
}

func (r reader) member(key Key, path string, object reflect.Value) error {
	if target := field(object, key.Name()); target.IsValid() {
		return r.value(key, path, target)
	}
	// Only a model's parameters have no field of their own.
	var x float64
	err := r.value(key, path, reflect.ValueOf(&x).Elem())
	model, _ := object.Addr().Interface().(*Model)
	if model.Params == nil {
		model.Params = map[string]float64{}
	}
	model.Params[key.Name()] = x
	return err
}

// model looks ahead for the name, which decides the other keys wherever it stands.
func (r reader) model(key Key, into *Model) error {
	var text json.RawMessage
	if err := r.Decode(&text); err != nil {
		return refuse(key.Path, "%v", err)
	}
	inner := newReader(text)
	if token := inner.next(); token != json.Delim('{') {
		return badValue(key, key.Path, token)
	}
	var named struct {
		Name string `json:"name"`
	}
	// A name of the wrong type is reported when it is reached.
	_ = json.Unmarshal(text, &named)
	into.Name = named.Name
	return inner.object(modelMembers(named.Name), key.Path, reflect.ValueOf(into).Elem())
}

// modelMembers returns the keys of the named model, or of all models if there is none such.
func modelMembers(name string) []Key {
	members := keysByParent()["model"]
	if model := findModel(name); model != nil {
		return slices.Concat(members[:1], model.Parameters)
	}
	return members
}

// list reads entries up to the closing bracket.
func (r reader) list(key Key, path string, into reflect.Value) error {
	into.Set(reflect.MakeSlice(into.Type(), 0, 0))
	for i, item := 0, key.item(); r.More(); i++ {
		if i == key.MaxItems {
			return tooLong(key, path)
		}
		into.Grow(1)
		into.SetLen(i + 1)
		if err := r.value(item, indexed(path, i), into.Index(i)); err != nil {
			return err
		}
	}
	r.next()
	return nil
}

// setScalar stores token if it is a value that key allows.
func setScalar(key Key, token json.Token, into reflect.Value) bool {
	switch token := token.(type) {
	case bool:
		if key.Type == TypeBoolean {
			into.SetBool(token)
			return true
		}
	case string:
		if into.Kind() == reflect.String && key.accepts(token) {
			into.SetString(token)
			return true
		}
	case json.Number:
		x, err := token.Float64()
		if err != nil || key.Type != TypeNumber && key.Type != TypeInteger || !key.Range.holds(x) {
			return false
		}
		if key.Type == TypeInteger {
			return x == math.Trunc(x) && setInteger(string(token), x, into)
		}
		into.SetFloat(x)
		return true
	}
	return false
}

// setInteger stores x, the value of text. A seed too large for a float keeps all its bits.
func setInteger(text string, x float64, into reflect.Value) bool {
	if !into.CanUint() {
		into.SetInt(int64(x))
		return true
	}
	if x < 1<<53 {
		into.SetUint(uint64(x))
		return true
	}
	n, err := strconv.ParseUint(text, 10, 64)
	into.SetUint(n)
	return err == nil
}

// badValue refuses a JSON token that key does not allow.
func badValue(key Key, path string, token json.Token) error {
	found, hint := "null", "; leave out a key that has no value"
	switch token := token.(type) {
	case bool:
		found, hint = strconv.FormatBool(token), ""
	case json.Number:
		found, hint = clip(string(token)), ""
		if x, _ := token.Float64(); key.Percent && key.Type == TypeNumber && key.Range.holds(x/100) {
			hint = "; if it is in percent, write " + number(x/100)
		}
	case string:
		found, hint = quote(token), textHint(key, token)
	case json.Delim:
		found, hint = "a list", ""
		if token == '{' {
			found = "an object"
		}
	}
	if path == "" {
		return refuse(wholeRequest, "must be a JSON object with market, model and option, not %s", found)
	}
	return refuse(path, "must be %s, not %s%s", key.Allowed(), found, hint)
}

func missing(key Key, path string) error {
	return refuse(path, "is missing; it must be %s", key.Allowed())
}

func tooLong(key Key, path string) error {
	return refuse(path, "has more entries than the limit of %d", key.MaxItems)
}

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}
