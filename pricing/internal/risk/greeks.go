package risk

import (
	"slices"

	"github.com/asianmc/asianmc/pricing/internal/catalogue"
	"github.com/asianmc/asianmc/pricing/internal/schema"
	"github.com/asianmc/asianmc/pricing/internal/trade"
)

// The names of the Greeks.
const (
	Delta = "delta"
	Gamma = "gamma"
	Vega  = "vega"
	Rho   = "rho"
)

// greekNames is also the order in which they are added, so that the order asked for changes no bit.
var greekNames = []string{Delta, Gamma, Vega, Rho}

// Keys describes the keys that this package reads.
func Keys() []schema.Key {
	return []schema.Key{
		{Path: "greeks", Type: schema.TypeChoices, Title: "Greeks", Meaning: "Sensitivities, per unit of spot, sigma and rate.",
			Choices: greekNames, MaxItems: 16, Example: `["delta","vega"]`, Common: true},
		{Path: "quote", Type: schema.TypeNumber, Title: "Quoted price", Meaning: "A market price of the option, whose implied volatility is wanted; sigma may then be left out.",
			Range: schema.Positive(schema.MaxMoney), Example: "0.35", Models: catalogue.Names(func(m *catalogue.Model) bool { return m.Implied })},
	}
}

// Greeks returns those that the request asks for, in a fixed order, if they have a meaning.
func Greeks(t *trade.Trade) ([]string, error) {
	asked := t.Request.Get("greeks").Texts()
	names := slices.DeleteFunc(slices.Clone(greekNames), func(name string) bool { return !slices.Contains(asked, name) })
	if len(t.Model.Sigmas) == 0 && slices.Contains(names, Vega) {
		return nil, schema.Refuse("greeks", "vega is per unit of sigma, which %s does not have; ask for delta, gamma or rho", t.Model.Name)
	}
	if t.Market.HasShortHolding() && (slices.Contains(names, Delta) || slices.Contains(names, Gamma)) {
		return nil, schema.Refuse("greeks", "delta and gamma are per unit of spot, which a basket with a negative weight does not have; ask for vega or rho")
	}
	return names, nil
}

func (r *Recipe) addGreeks() error {
	names, err := Greeks(r.trade)
	if len(names) == 0 {
		return err
	}
	r.greeks = map[string]Output{}
	differences := newDifferences(&r.Builder)
	for _, name := range names {
		if r.trade.IsExact(r.trade.Contract.Strike) {
			r.greeks[name] = Output{exact: r.exactGreek(name)}
		} else if r.greeks[name], err = differences.greek(name); err != nil {
			return err
		}
	}
	return nil
}
