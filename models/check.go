package models

import (
	"fmt"
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
)

// A ParameterError says which parameter a model cannot take, and why.
type ParameterError struct {
	// Name is the parameter's key in a request, such as "eta_up" or "assets[1].sigma".
	Name string
	// Message continues the name: the violated condition, and the value.
	Message string
}

func (e *ParameterError) Error() string { return e.Name + " " + e.Message }

func refuse(name, format string, args ...any) error {
	return &ParameterError{name, fmt.Sprintf(format, args...)}
}

// require refuses a value that is not finite or for which ok is false.
func require(name string, value float64, ok bool, condition string) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return refuse(name, "must be a finite number, but is %v", value)
	}
	if !ok {
		return refuse(name, "must be %s, but is %v", condition, value)
	}
	return nil
}

func finite(name string, value float64) error { return require(name, value, true, "") }

func positive(name string, value float64) error { return require(name, value, value > 0, "above 0") }

func nonNegative(name string, value float64) error {
	return require(name, value, value >= 0, "at least 0")
}

func within(name string, value, low, high float64) error {
	return require(name, value, low <= value && value <= high, fmt.Sprintf("from %v to %v", low, high))
}

func schemeAmong(scheme core.Scheme, allowed ...core.Scheme) error {
	if slices.Contains(allowed, scheme) {
		return nil
	}
	last := len(allowed) - 1
	others := allowed[0]
	for _, other := range allowed[1:last] {
		others += ", " + other
	}
	return refuse("scheme", "must be %s or %s, but is %q", others, allowed[last], scheme)
}
