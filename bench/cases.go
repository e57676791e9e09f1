package main

import (
	"github.com/asianmc/asianmc/internal/reference"
	"github.com/asianmc/asianmc/pricing"
)

// The reference cases that several sections price.
const (
	blackScholesCase = "paper-bs-price-m250"
	mertonCase       = "paper-merton-price-m250"
	squareRootCase   = "paper-sqrt-price-m250"
	hestonCase       = "heston-zeng-kwok-4"
)

// request returns a reference case with a method and a stop rule. A wrong name is a fault of this
// program, and panics.
func request(name, method string, stop pricing.Stop) pricing.Request {
	for _, c := range reference.Prices() {
		if c.Name != name {
			continue
		}
		r, err := pricing.Parse(c.Request)
		if err != nil {
			panic(err)
		}
		r.Method, r.Stop = method, stop
		return r
	}
	panic("bench: no reference case " + name)
}

func withFixings(r pricing.Request, fixings int) pricing.Request {
	r.Option.Times, r.Option.Weights, r.Option.Fixings = nil, nil, fixings
	return r
}

func withStrike(r pricing.Request, strike float64) pricing.Request {
	r.Option.Strike = &strike
	return r
}
