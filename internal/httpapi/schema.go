package httpapi

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// An object is a piece of a JSON document.
type object = map[string]any

// schemas holds the JSON Schemas that an OpenAPI document refers to by name.
type schemas map[string]object

const schemaPrefix = "#/components/schemas/"

// define stores a schema and returns a reference to it.
func (s schemas) define(name string, schema object) object {
	s[name] = schema
	return object{"$ref": schemaPrefix + name}
}

// request describes a request from pricing's keys, and each model from its catalogue.
func (s schemas) request() object {
	keys := pricing.Keys()
	request := objectSchema(membersOf("", keys), keys)

	var variants []object
	mapping := object{}
	for _, model := range pricing.Models() {
		name := pricing.Key{Path: "model.name", Type: pricing.TypeChoice, Choices: []string{model.Name}, Required: true}
		schema := objectSchema(append([]pricing.Key{name}, model.Parameters...), nil)
		schema["title"] = model.Title
		schema["description"] = model.Summary + " Schemes, the default first: " + strings.Join(model.Schemes, ", ") + "."
		ref := s.define("Model."+model.Name, schema)
		variants, mapping[model.Name] = append(variants, ref), ref["$ref"]
	}
	request["properties"].(object)["model"] = object{
		"oneOf": variants, "discriminator": object{"propertyName": "name", "mapping": mapping},
	}
	return s.define("Request", request)
}

func membersOf(path string, all []pricing.Key) []pricing.Key {
	return slices.DeleteFunc(slices.Clone(all), func(key pricing.Key) bool {
		return key.Path != strings.TrimPrefix(path+"."+key.Name(), ".")
	})
}

func objectSchema(members, all []pricing.Key) object {
	properties, required := object{}, []string{}
	for _, key := range members {
		properties[key.Name()] = keySchema(key, all)
		if key.Required {
			required = append(required, key.Name())
		}
	}
	return object{"type": "object", "properties": properties, "required": required, "additionalProperties": false}
}

func keySchema(key pricing.Key, all []pricing.Key) object {
	schema := valueSchema(key, key.Type, all)
	description := key.Meaning
	if key.Default != "" {
		description += " Default: " + key.Default + "."
	}
	if description != "" {
		schema["title"], schema["description"] = key.Title, description
	}
	if key.Example != "" {
		schema["examples"] = []json.RawMessage{json.RawMessage(key.Example)}
	}
	return schema
}

func valueSchema(key pricing.Key, keyType pricing.KeyType, all []pricing.Key) object {
	listOf := func(item object) object { return object{"type": "array", "items": item, "maxItems": key.MaxItems} }
	switch keyType {
	case pricing.TypeNumber, pricing.TypeInteger:
		low, high := "minimum", "maximum"
		if key.Range.OpenMin {
			low = "exclusiveMinimum"
		}
		if key.Range.OpenMax {
			high = "exclusiveMaximum"
		}
		return object{"type": keyType, low: key.Range.Min, high: key.Range.Max}
	case pricing.TypeBoolean:
		return object{"type": "boolean"}
	case pricing.TypeChoice:
		return object{"type": "string", "enum": key.Choices}
	case pricing.TypeDate:
		return object{"type": "string", "format": "date"}
	case pricing.TypeNumbers:
		return listOf(valueSchema(key, pricing.TypeNumber, all))
	case pricing.TypeChoices:
		return listOf(valueSchema(key, pricing.TypeChoice, all))
	case pricing.TypeDates:
		return listOf(valueSchema(key, pricing.TypeDate, all))
	case pricing.TypeMatrix:
		return listOf(valueSchema(key, pricing.TypeNumbers, all))
	case pricing.TypeTable:
		return listOf(objectSchema(key.Columns, nil))
	case pricing.TypeObject:
		return objectSchema(membersOf(key.Path, all), all)
	}
	panic("httpapi: no schema for a key of type " + keyType)
}

// reply describes the JSON that encoding/json writes for a type. Its objects stay open to new
// keys, so that a client generated today still reads a later release.
func (s schemas) reply(t reflect.Type) object {
	switch t.Kind() {
	case reflect.Pointer:
		return s.reply(t.Elem())
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.String:
		return object{"type": "string"}
	case reflect.Int, reflect.Int64:
		return object{"type": "integer"}
	case reflect.Float64:
		return object{"type": "number"}
	case reflect.Array:
		return object{"type": "array", "items": s.reply(t.Elem()), "minItems": t.Len(), "maxItems": t.Len()}
	case reflect.Slice:
		return object{"type": "array", "items": s.reply(t.Elem())}
	case reflect.Map:
		return object{"type": "object", "additionalProperties": s.reply(t.Elem())}
	case reflect.Struct:
		return s.replyObject(t)
	default:
		panic("httpapi: no schema for " + t.String())
	}
}

func (s schemas) replyObject(t reflect.Type) object {
	name := strings.ToUpper(t.Name()[:1]) + t.Name()[1:]
	if known, ok := s[name]; ok {
		return s.define(name, known)
	}
	// Defined before its fields, since a type may hold itself.
	schema := object{"type": "object"}
	ref := s.define(name, schema)
	properties, required := object{}, []string{}
	for _, field := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "" || key == "-" {
			continue
		}
		properties[key] = s.reply(field.Type)
		if options == "" {
			required = append(required, key)
		}
	}
	schema["properties"], schema["required"] = properties, required
	return ref
}
