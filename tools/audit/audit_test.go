package main

import (
	"context"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/asianmc/asianmc/pricing"
)

func TestEveryFamilyGivesRepeatableRequests(t *testing.T) {
	for _, f := range families {
		for index := range 30 {
			first, err := generate(f, 1, index)
			if err != nil {
				t.Fatal(err)
			}
			again, _ := generate(f, 1, index)
			other, _ := generate(f, 2, index)
			if !reflect.DeepEqual(first.Request, again.Request) || reflect.DeepEqual(first.Request, other.Request) {
				t.Fatalf("%s %d does not follow from its seed", f.name, index)
			}
		}
	}
}

// noisy stands in for a method. It adds normal noise to the true price, and states the given multiple
// of its deviation. One run in rarity lies a further ten deviations out.
func noisy(stated float64, rarity uint64) func(context.Context, pricing.Request, ...pricing.Option) (pricing.Result, error) {
	return func(ctx context.Context, r pricing.Request, options ...pricing.Option) (pricing.Result, error) {
		r.Method, r.Stop, r.Greeks, r.Quote = "transform", pricing.Stop{}, nil, nil
		result, err := pricing.Price(ctx, r, options...)
		deviation, z := 1e-4*r.Market.Spot, newDice("noise", *r.Seed, 0).NormFloat64()
		if rarity > 0 && *r.Seed%rarity == 0 {
			z += 10
		}
		result.Price, result.StdError = result.Price+z*deviation, stated*deviation
		result.CI95 = [2]float64{result.Price - 1.96*result.StdError, result.Price + 1.96*result.StdError}
		return result, err
	}
}

func TestAuditFindsPlantedFaults(t *testing.T) {
	a := audit{families: []string{"square-root"}, figures: []string{"price"}, seed: 1, count: 1000, workers: 2, limit: time.Minute, cache: &cache{}}
	for _, c := range []struct {
		stated float64
		rarity uint64
		want   string
	}{{1, 0, "keep their promise"}, {0.75, 0, "hold only"}, {1.6, 0, "too wide"}, {1, 200, "beyond 8 standard errors."}} {
		a.price = noisy(c.stated, c.rarity)
		r := newReport(a.trials())
		if text := r.markdown(1); !strings.Contains(text, c.want) || c.rarity > 0 && !strings.Contains(text, "by transform\n\n      {") {
			t.Errorf("%+v gives:\n%s", c, text)
		}
	}
}

func TestTruthsOutliveARun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "truths.jsonl")
	d, err := generate(families[0], 1, 0)
	if err != nil {
		t.Fatal(err)
	}
	var found [2]truth
	for i := range found {
		c, err := openCache(path)
		if err != nil {
			t.Fatal(err)
		}
		// A second opening could not write a truth that it had failed to find.
		if i == 1 {
			c.file.Close()
		}
		d.Seed = new(uint64(i))
		if found[i], err = c.truth(d.Request, effort{Target: 1e-6 / float64(1+i)}); err != nil {
			t.Fatal(err)
		}
		c.file.Close()
	}
	if got, want := found[1].Figures["price"].Value, found[0].Figures["price"].Value; got != want {
		t.Errorf("the price comes back as %v, want %v", got, want)
	}
}
