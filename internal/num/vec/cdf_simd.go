//go:build goexperiment.simd && go1.27

package vec

import "simd"

// cdfVectors finds e^(−x²/2) in dst.
func cdfVectors(dst, x []float64) {
	c := &cdfPolynomial
	c0, c1, c2, c3, c4 := splat(c[0]), splat(c[1]), splat(c[2]), splat(c[3]), splat(c[4])
	c5, c6, c7, c8, c9 := splat(c[5]), splat(c[6]), splat(c[7]), splat(c[8]), splat(c[9])
	c10, c11, c12, c13, c14 := splat(c[10]), splat(c[11]), splat(c[12]), splat(c[13]), splat(c[14])
	c15, c16, c17, c18, c19 := splat(c[15]), splat(c[16]), splat(c[17]), splat(c[18]), splat(c[19])
	zero, one, scale, stretch, magnitude := zeros(), splat(1), splat(cdfScale), splat(-2*cdfScale), splatBits(1<<63-1)
	for i := 0; i < len(dst); i += width() {
		v := simd.LoadFloat64s(at(x, i))
		inverse := one.Div(v.ToBits().And(magnitude).BitsToFloat64().Add(scale))
		t := inverse.MulAdd(stretch, one)
		s := t.Mul(t)
		even := s.MulAdd(c18, c16).MulAdd(s, c14).MulAdd(s, c12).MulAdd(s, c10).MulAdd(s, c8).MulAdd(s, c6).MulAdd(s, c4).MulAdd(s, c2).MulAdd(s, c0)
		odd := s.MulAdd(c19, c17).MulAdd(s, c15).MulAdd(s, c13).MulAdd(s, c11).MulAdd(s, c9).MulAdd(s, c7).MulAdd(s, c5).MulAdd(s, c3).MulAdd(s, c1)
		tail := odd.MulAdd(t, even).Mul(inverse).Mul(simd.LoadFloat64s(at(dst, i)))
		one.Sub(tail).IfElse(zero.Less(v), tail).Store(at(dst, i))
	}
	leaveVectors()
}
