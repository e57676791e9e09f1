// Command consumer stands for a user's program: a module of its own that imports the library.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/asianmc/asianmc/pricing"
)

func main() {
	result, err := pricing.Price(context.Background(), pricing.Request{
		Market: pricing.Market{Spot: 2, Rate: new(0.05)},
		Model:  pricing.Model{Name: "black-scholes", Params: map[string]float64{"sigma": 0.5}},
		Option: pricing.Contract{Strike: new(2.0), Maturity: new(2.0), Fixings: 250},
	})
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(result)
	}
	if err != nil {
		log.Fatal(err)
	}
}
