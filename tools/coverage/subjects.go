package main

import (
	"context"
	"errors"
	"slices"

	"github.com/asianmc/asianmc/internal/reference"
	"github.com/asianmc/asianmc/pricing"
)

// A subject is a named case and a method. A stdError of 0 leaves the default stop rule.
type subject struct {
	name, method string
	stdError     float64
}

type group struct {
	title    string
	subjects []subject
}

func groups() []group {
	return []group{
		{"`auto` at the default stop rule", everyModel()},
		{"`auto` far out of the money and on heavy tails", []subject{{farOut, "auto", 0}, {heavyTail, "auto", 0}}},
		{"The other methods", otherMethods()},
	}
}

const farOut, heavyTail = "far-out-of-the-money", "heavy-tail-ten-years-vol-100"

func everyModel() []subject {
	var subjects []subject
	for _, name := range []string{
		"paper-bs-price-m250", "paper-bs-strike-m250", "paper-merton-price-m250", "paper-sqrt-price-m250",
		"kou-atm-call-m250", "vg-10y-strike-call-m64", "nig-strike-call-m52", "basket-1", "cev-half", "heston-zeng-kwok-4",
	} {
		subjects = append(subjects, subject{name, "auto", 0})
	}
	return subjects
}

// otherMethods get wider targets where the default would take seconds a run.
func otherMethods() []subject {
	var subjects []subject
	for _, method := range []string{"rmlmc", "mlmc", "plain"} {
		subjects = append(subjects,
			subject{"paper-bs-price-m250", method, 0.005}, subject{farOut, method, 0}, subject{heavyTail, method, 0.02})
	}
	return subjects
}

// ownCases serve the models that have no reference price.
var ownCases = []reference.Case{{
	// CEV at gamma = ½ is the square-root model, so this is the price of paper-sqrt-price-m250.
	Name: "cev-half", Price: 0.217662343,
	Request: []byte(`{"market": {"spot": 2, "rate": 0.05}, "model": {"name": "cev", "sigma": 0.4, "gamma": 0.5},
		"option": {"strike": 2, "maturity": 2, "fixings": 250}}`),
}}

// looseReference is the error above which a reference price would blur the study. A run that
// replaces one aims at it, within longRunCost.
const looseReference, longRunCost = 1e-4, 1e9

// load returns the request and its true price. A loose reference gives way to one long run.
func (s subject) load() (request pricing.Request, truth float64, err error) {
	cases := slices.Concat(reference.Prices(), reference.CornerCases(), ownCases)
	at := slices.IndexFunc(cases, func(c reference.Case) bool { return c.Name == s.name })
	if at < 0 {
		return request, 0, errors.New("no such case")
	}
	if request, err = pricing.Parse(cases[at].Request); err != nil {
		return request, 0, err
	}
	truth = cases[at].Price
	if cases[at].Error > looseReference {
		long := request
		long.Stop, long.Seed = pricing.Stop{StdError: looseReference, Cost: longRunCost}, new(uint64(0))
		result, err := pricing.Price(context.Background(), long)
		if err != nil {
			return request, 0, err
		}
		truth = result.Price
	}
	request.Method, request.Stop.StdError = s.method, s.stdError
	return request, truth, nil
}
