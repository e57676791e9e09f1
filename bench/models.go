package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// models gives the time of a simulated price for every model and scheme, in every build.
func (b *bench) models() (table, error) {
	t := table{slices.Concat([]string{"model", "scheme"}, b.buildNames(), []string{"Chromium"})}
	for _, model := range pricing.Models() {
		r, err := modelRequest(model)
		if err != nil {
			return nil, err
		}
		for _, scheme := range model.Schemes {
			r.Scheme = scheme
			laps, err := b.raceAlike(append(b.everyBuild(r), entry{b.page.with(1), r})...)
			if err != nil {
				return nil, err
			}
			cells := []string{"`" + model.Name + "`", scheme}
			for _, l := range laps[:len(b.builds)] {
				cells = append(cells, figure(l.perPrice()))
			}
			t.add(append(cells, figure(laps[len(b.builds)].wallPerPrice()))...)
		}
	}
	return t, nil
}

// modelRequest puts the catalogue's example of a model under the paper's contract.
func modelRequest(model pricing.ModelInfo) (pricing.Request, error) {
	r := request(blackScholesCase, "rmlmc", pricing.Stop{Cost: 1.5e7})
	keys := []string{fmt.Sprintf(`"name": %q`, model.Name)}
	for _, key := range model.Parameters {
		if key.Common {
			keys = append(keys, fmt.Sprintf("%q: %s", strings.TrimPrefix(key.Path, "model."), key.Example))
		}
	}
	err := json.Unmarshal([]byte("{"+strings.Join(keys, ", ")+"}"), &r.Model)
	return withOwnSpots(r), err
}
