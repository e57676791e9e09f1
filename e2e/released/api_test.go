//go:build e2e

package released

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/asianmc/asianmc/"

var publicPackages = []string{module + "core", module + "models", module + "pricing", module + "ui"}

// Each line of the listing is one thing that a program may rely on, so additions always pass.
func TestGoAPI(t *testing.T) {
	const path = "testdata/api.txt"
	now := listAPI(t)
	if freezing() {
		writeLines(t, path, now)
	}
	for _, line := range readLines(t, path) {
		if !slices.Contains(now, line) {
			t.Errorf("released, but gone or changed: %s", line)
		}
	}
}

func listAPI(t *testing.T) []string {
	list := exec.Command("go", append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, publicPackages...)...)
	list.Dir, list.Stderr = checkout(), os.Stderr
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	exports := map[string]string{}
	for line := range strings.Lines(string(out)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })

	var lines []string
	for _, path := range publicPackages {
		p, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				for _, fact := range describe(object) {
					lines = append(lines, p.Name()+"."+name+fact)
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func describe(object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf(" const %s = %s", spell(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		return append(describeType(object.Type()), describeMethods(object.Type())...)
	case *types.Var:
		return []string{" var " + spell(object.Type())}
	}
	return []string{" " + spell(object.Type())}
}

func describeType(t types.Type) []string {
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		facts := append([]string{" struct"}, describeFields(underlying)...)
		if types.Comparable(t) {
			facts = append(facts, " comparable")
		}
		return facts
	case *types.Interface:
		// One more method would break every type that implements the interface.
		return []string{fmt.Sprintf(" interface of %d methods", underlying.NumMethods())}
	default:
		return []string{" type " + spell(underlying)}
	}
}

func describeFields(s *types.Struct) (facts []string) {
	for i := range s.NumFields() {
		field := s.Field(i)
		if field.Exported() {
			facts = append(facts, strings.TrimSpace(fmt.Sprintf(".%s field %s %s", field.Name(), spell(field.Type()), s.Tag(i))))
		}
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() {
			facts = append(facts, describeFields(inner)...)
		}
	}
	return facts
}

func describeMethods(t types.Type) (facts []string) {
	for receiver, holder := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for method := range types.NewMethodSet(holder).Methods() {
			if method.Obj().Exported() {
				facts = append(facts, fmt.Sprintf(".%s method of the %s %s", method.Obj().Name(), receiver, spell(method.Type())))
			}
		}
	}
	return facts
}

// spell leaves out the names of parameters, which no caller depends on.
func spell(t types.Type) string {
	if s, ok := t.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var variables []*types.Var
			for v := range tuple.Variables() {
				variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(variables...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}
