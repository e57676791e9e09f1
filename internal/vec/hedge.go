package vec

import "math"

// hedgeFloor keeps the position defined on a path that is absorbed exactly at the money.
const hedgeFloor = 1e-300

// A Hedge follows, on each path, a claim worth about √(u² + Spread·x²), where x is the price and u
// the moneyness. Its slices have one value a path.
type Hedge struct {
	Moneyness, Price []float64
	// DeltaGain is the profit of trading the price, and VegaGain that of trading its variance.
	DeltaGain, VegaGain []float64
	// Weight is how far u moves with x, and Vega how far Spread moves with the variance.
	Weight, Spread, Vega float64
}

// Trade moves each path to the price next, while its variance moves by noise. With r for one over
// the claim, it holds r·(Weight·u + Spread·x/2) of the price and Vega·Spread·x⁴·r³ of the variance.
func (h *Hedge) Trade(next, noise []float64) {
	paths := len(h.Price)
	moneyness, deltaGain, vegaGain := h.Moneyness[:paths], h.DeltaGain[:paths], h.VegaGain[:paths]
	next, noise = next[:paths], noise[:paths]
	n := vectorPart(paths)
	if n > 0 {
		hedgeVectors(h, next, noise, n)
	}
	for p := n; p < paths; p++ {
		u, x := moneyness[p], h.Price[p]
		r := 1 / math.Sqrt(u*u+(h.Spread*x*x+hedgeFloor))
		share, move := x*r, next[p]-x
		deltaGain[p] += (h.Weight*u + h.Spread*x/2) * move * r
		vegaGain[p] += share * share * (share * h.Vega * h.Spread * x * noise[p])
		moneyness[p], h.Price[p] = u+h.Weight*move, next[p]
	}
}
