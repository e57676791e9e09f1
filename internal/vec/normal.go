package vec

import "math"

// InvNormal sets dst[i] to the normal quantile of u[i] in (0, 1). dst may be u.
func InvNormal(dst, u []float64) {
	u = u[:len(dst)]
	n := vectorPart(len(dst))
	if n > 0 {
		invNormalVectors(dst[:n], u)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = Quantile(u[i])
	}
}

// The quantile's table cuts each halving of the tail probability into equal pieces, which the
// leading bits of a float64 number.
const (
	pieceBits  = 6
	halvings   = 16
	pieceShift = mantissaBits - pieceBits
	lastPiece  = (exponentBias - 1) << pieceBits // starts at ½
	firstPiece = lastPiece - halvings<<pieceBits
	signBit    = 1 << 63
)

// quantileTable holds the Taylor coefficients of the quantile at the middle of each piece.
var quantileTable [lastPiece - firstPiece][6]float64

func init() {
	for i := range quantileTable {
		z := lowerQuantile(pieceMiddle(uint64(firstPiece + i)))
		// With w = 1/φ(z), the derivatives follow from z′ = w and w′ = z·w².
		z2 := z * z
		w := math.Sqrt(2*math.Pi) * math.Exp(z2/2)
		w2 := w * w
		quantileTable[i] = [6]float64{
			z, w, w2 * z / 2, w2 * w * (1 + 2*z2) / 6, w2 * w2 * z * (7 + 6*z2) / 24, w2 * w2 * w * (7 + z2*(46+24*z2)) / 120,
		}
	}
}

func pieceMiddle(piece uint64) float64 {
	return math.Float64frombits(piece<<pieceShift | 1<<(pieceShift-1))
}

// Quantile returns the normal quantile of u in (0, 1), with an absolute error below 1e-13.
func Quantile(u float64) float64 {
	tail := min(math.Float64bits(u), math.Float64bits(1-u))
	piece, v := tail>>pieceShift, math.Float64frombits(tail)
	if piece-firstPiece >= uint64(len(quantileTable)) {
		return math.Copysign(lowerQuantile(v), u-0.5)
	}
	c, d := &quantileTable[piece-firstPiece], v-pieceMiddle(piece)
	d2 := d * d
	z := c[0] + d*c[1] + d2*(c[2]+d*c[3]+d2*(c[4]+d*c[5]))
	return math.Float64frombits(math.Float64bits(z) ^ math.Float64bits(0.5-u)&signBit)
}

// lowerQuantile is slow, and accurate however small v ≤ ½ is. It refines formula 26.2.23 of
// Abramowitz and Stegun by Halley's method.
func lowerQuantile(v float64) float64 {
	if v == 0.5 {
		return 0
	}
	t := math.Sqrt(-2 * math.Log(v))
	z := (2.515517+t*(0.802853+t*0.010328))/(1+t*(1.432788+t*(0.189269+t*0.001308))) - t
	for range 2 {
		miss := (math.Erfc(-z/math.Sqrt2)/2 - v) * math.Sqrt(2*math.Pi) * math.Exp(z*z/2)
		z -= miss / (1 + z*miss/2)
	}
	return z
}
