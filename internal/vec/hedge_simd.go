//go:build goexperiment.simd && go1.27

package vec

import "simd"

func hedgeVectors(gain, moneyness, last, next []float64, exposure, spread float64, n int) {
	held, q, floor := splat(exposure), splat(spread), splat(hedgeFloor)
	for p := 0; p < n; p += width() {
		u, x, y := simd.LoadFloat64s(at(moneyness, p)), simd.LoadFloat64s(at(last, p)), simd.LoadFloat64s(at(next, p))
		move := y.Sub(x).Mul(held)
		position := u.Div(u.MulAdd(u, x.Mul(q).MulAdd(x, floor)).Sqrt())
		position.MulAdd(move, simd.LoadFloat64s(at(gain, p))).Store(at(gain, p))
		u.Add(move).Store(at(moneyness, p))
		y.Store(at(last, p))
	}
	leaveVectors()
}
