package rng

import (
	_ "embed" // for the direction numbers
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// SobolDimensions is the number of coordinates that a Sobol point can have.
const SobolDimensions = 1024

//go:embed joe-kuo.txt
var joeKuo string

// Sobol is a scrambled Sobol sequence of 2^32 points. Each point is uniform on the unit cube, and
// every aligned block of 2^k points is a net. The zero value is ready for Scramble; reuse it,
// since it keeps the direction numbers that it has expanded.
type Sobol struct {
	axes   []sobolAxis
	unread string // the lines of joeKuo after those of axes
}

// A sobolAxis is one coordinate of the sequence. Its binary digits run from the lowest bit up, so
// that the carries of integer arithmetic make each digit depend on the more significant ones.
type sobolAxis struct {
	directions [32]uint32
	add, mul   uint32
	low        uint64 // the 20 digits after the first 32
}

// Scramble draws a new, independent randomisation of the first dimensions coordinates.
func (q *Sobol) Scramble(s *Stream, dimensions int) {
	for len(q.axes) < dimensions {
		q.axes = append(q.axes, sobolAxis{directions: q.nextDirections()})
	}
	for i := range q.axes[:dimensions] {
		axis, key := &q.axes[i], s.Uint64()
		axis.add, axis.mul, axis.low = uint32(key), uint32(key>>32)|1, s.Uint64()>>44
	}
}

// Uniforms fills dst with one coordinate, in (0, 1), of the points first, first+1, ….
func (q *Sobol) Uniforms(dst []float64, dimension, first int) {
	axis := &q.axes[dimension]
	index := uint32(first)
	digits := axis.point(index)
	for i := range dst {
		dst[i] = math.Float64frombits(0x3ff<<52|uint64(bits.Reverse32(axis.scramble(digits)))<<20|axis.low) - (1 - 0x1p-53)
		index++
		digits ^= axis.directions[bits.TrailingZeros32(index)&31]
	}
}

// point returns the unscrambled digits of a point, in Gray code order.
func (a *sobolAxis) point(index uint32) (digits uint32) {
	for gray := index ^ index>>1; gray != 0; gray &= gray - 1 {
		digits ^= a.directions[bits.TrailingZeros32(gray)]
	}
	return digits
}

// scramble imitates Owen's nested scrambling with a hash (Laine and Karras 2011; Burley 2020; the
// constants are Nathan Vegdahl's). Every step is a bijection, so the random addend alone makes the
// result exactly uniform.
func (a *sobolAxis) scramble(x uint32) uint32 {
	x ^= x * 0x3d20adea
	x = (x + a.add) * a.mul
	x ^= x * 0x05526c56
	return x ^ x*0x53a22864
}

// nextDirections expands the direction numbers of the first coordinate not yet in q.axes.
func (q *Sobol) nextDirections() (v [32]uint32) {
	if len(q.axes) == 0 {
		_, q.unread, _ = strings.Cut(joeKuo, "---\n")
		for j := range v {
			v[j] = 1 << j
		}
		return v
	}
	polynomial := q.nextNumber()
	degree := bits.Len32(polynomial) - 1
	for j := range degree {
		v[j] = bits.Reverse32(q.nextNumber() << (31 - j))
	}
	for j := degree; j < len(v); j++ {
		v[j] = v[j-degree] << degree
		for k := 1; k <= degree; k++ {
			v[j] ^= v[j-k] * (polynomial >> (degree - k) & 1)
		}
	}
	return v
}

func (q *Sobol) nextNumber() uint32 {
	end := strings.IndexAny(q.unread, " \n")
	if end < 0 {
		panic("rng: more than SobolDimensions dimensions")
	}
	number, _ := strconv.Atoi(q.unread[:end]) // the embedded table holds only numbers
	q.unread = q.unread[end+1:]
	return uint32(number)
}
