//go:build goexperiment.simd && go1.27

package vec

import (
	"math/bits"
	"simd"
)

// The quantile is (u − ½)·P(t)/Q(t) with t = u·(1 − u). P and Q are a minimax fit for t ≥ bodyEdge,
// with relative error 1.1e-14. No coefficient is negative, so nothing cancels.
const bodyEdge = 0x1p-8

var bodyP, bodyQ = [...]float64{
	7.821412505260999, 37462.24707875189, 36594180.50849086, 12037128369.769289,
	1617190422270.063, 96911334086774.33, 2679263319404385.0, 3.3964531202952244e+16,
	1.8806740093067216e+17, 4.059718582503863e+17, 2.643314285342731e+17, 2.332347477831689e+16,
}, [...]float64{
	1, 5627.115661701359, 6185102.860093219, 2267716699.8679237,
	340237869732.2094, 22979643179090.004, 727867974748446.9, 1.0848826034017626e+16,
	7.360815856449206e+16, 2.0912049283442928e+17, 2.0786580455241232e+17, 4.6005808406976744e+16,
}

// invNormalVectors leaves the tails, under 1% of uniform draws, to Quantile.
func invNormalVectors(dst, u []float64) {
	for start := 0; start < len(dst); start += 64 * width() {
		group := dst[start:min(start+64*width(), len(dst))]
		var tails [maxWidth]uint64
		invNormalBody(group, u[start:], &tails)
		for lane, marks := range tails[:width()] {
			for ; marks != 0; marks &= marks - 1 {
				i := len(group) - (bits.TrailingZeros64(marks)+1)*width() + lane
				group[i] = Quantile(group[i])
			}
		}
	}
}

// invNormalBody takes at most 64 vectors. It copies a u that lies in a tail, and marks it in
// tails[lane] with one bit, the lowest for the last vector.
func invNormalBody(dst, u []float64, tails *[maxWidth]uint64) {
	p, q := &bodyP, &bodyQ
	p0, p1, p2, p3, p4, p5 := splat(p[0]), splat(p[1]), splat(p[2]), splat(p[3]), splat(p[4]), splat(p[5])
	p6, p7, p8, p9, p10, p11 := splat(p[6]), splat(p[7]), splat(p[8]), splat(p[9]), splat(p[10]), splat(p[11])
	one, q1, q2, q3, q4, q5 := splat(q[0]), splat(q[1]), splat(q[2]), splat(q[3]), splat(q[4]), splat(q[5])
	q6, q7, q8, q9, q10, q11 := splat(q[6]), splat(q[7]), splat(q[8]), splat(q[9]), splat(q[10]), splat(q[11])
	half, edge, marks := splat(0.5), splat(bodyEdge), splatBits(0)
	for i := 0; i < len(dst); i += width() {
		v := simd.LoadFloat64s(at(u, i))
		t := one.Sub(v).Mul(v)
		above := t.MulAdd(p11, p10).MulAdd(t, p9).MulAdd(t, p8).MulAdd(t, p7).MulAdd(t, p6).MulAdd(t, p5).
			MulAdd(t, p4).MulAdd(t, p3).MulAdd(t, p2).MulAdd(t, p1).MulAdd(t, p0)
		below := t.MulAdd(q11, q10).MulAdd(t, q9).MulAdd(t, q8).MulAdd(t, q7).MulAdd(t, q6).MulAdd(t, q5).
			MulAdd(t, q4).MulAdd(t, q3).MulAdd(t, q2).MulAdd(t, q1).MulAdd(t, one)
		inTail := t.Less(edge)
		v.IfElse(inTail, v.Sub(half).Mul(above).Div(below)).Store(at(dst, i))
		marks = marks.Add(marks).Sub(inTail.ToInt64s().ToBits())
	}
	marks.Store(tails[:])
	leaveVectors()
}
