package shard

import (
	"bytes"
	"encoding/json"
	"maps"
	"math"
	"slices"
)

// alike reports whether two JSON texts differ at most by rounding. Processors with other vector
// widths add in another order, so their pilots agree only that far.
func alike(a, b json.RawMessage) bool {
	var x, y any
	return bytes.Equal(a, b) || json.Unmarshal(a, &x) == nil && json.Unmarshal(b, &y) == nil && alikeValues(x, y)
}

func alikeValues(a, b any) bool {
	switch a := a.(type) {
	case float64:
		b, ok := b.(float64)
		return ok && math.Abs(a-b) <= 1e-7*math.Abs(a)+1e-12
	case []any:
		b, ok := b.([]any)
		return ok && slices.EqualFunc(a, b, alikeValues)
	case map[string]any:
		b, ok := b.(map[string]any)
		return ok && maps.EqualFunc(a, b, alikeValues)
	}
	return a == b
}
