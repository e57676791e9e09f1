//go:build goexperiment.simd && go1.27

package vec

import "simd"

func hedgeVectors(h *Hedge, next, noise []float64, n int) {
	moneyness, price, deltaGain, vegaGain := h.Moneyness, h.Price, h.DeltaGain, h.VegaGain
	weight, spread, vega := splat(h.Weight), splat(h.Spread), splat(h.Vega)
	floor, half, one := splat(hedgeFloor), splat(0.5), splat(1)
	for p := 0; p < n; p += width() {
		u, x, y := simd.LoadFloat64s(at(moneyness, p)), simd.LoadFloat64s(at(price, p)), simd.LoadFloat64s(at(next, p))
		scaled, move := x.Mul(spread), y.Sub(x)
		r := one.Div(u.MulAdd(u, scaled.MulAdd(x, floor)).Sqrt())
		u.MulAdd(weight, scaled.Mul(half)).Mul(move).MulAdd(r, simd.LoadFloat64s(at(deltaGain, p))).Store(at(deltaGain, p))
		share, shock := x.Mul(r), simd.LoadFloat64s(at(noise, p)).Mul(vega).Mul(scaled)
		share.Mul(share).MulAdd(share.Mul(shock), simd.LoadFloat64s(at(vegaGain, p))).Store(at(vegaGain, p))
		move.MulAdd(weight, u).Store(at(moneyness, p))
		y.Store(at(price, p))
	}
	leaveVectors()
}
