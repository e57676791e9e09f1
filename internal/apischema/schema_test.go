package apischema

import (
	"reflect"
	"strings"
	"testing"

	"github.com/asianmc/asianmc/pricing"
)

// A key or a result of a kind that has no schema yet panics here, and not in a server.
func TestEveryKeyIsDeclared(t *testing.T) {
	s := Set{}
	s.Request()
	s.Reply(reflect.TypeFor[pricing.Comparison]())
	declarations := s.TypeScript()
	for _, key := range pricing.Keys() {
		if !strings.Contains(declarations, " "+key.Name()+": ") && !strings.Contains(declarations, " "+key.Name()+"?: ") {
			t.Errorf("%s is not declared", key.Path)
		}
	}
	for _, want := range []string{
		"export type ModelBlackScholes = {", `name: "black-scholes";`, `type?: "call" | "put";`, "seed?: number | bigint;",
		"ci95: [number, number];", "greeks?: Record<string, Estimate>;", "results: ReadonlyArray<MethodResult>;",
	} {
		if !strings.Contains(declarations, want) {
			t.Errorf("the declarations lack %s", want)
		}
	}
}
