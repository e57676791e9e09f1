// Package rng gives seeded random streams that draw the same numbers on every platform.
package rng

import (
	"math"
	"math/rand/v2"

	"github.com/asianmc/asianmc/internal/vec"
)

// A Stream is a source of random numbers. It is not safe for concurrent use.
type Stream struct{ source rand.PCG }

// Seed starts the stream that the three keys name. Different keys give independent streams.
func (s *Stream) Seed(seed, phase, chunk uint64) {
	s.source.Seed(seed, phase)
	s.source.Seed(s.source.Uint64(), s.source.Uint64()^chunk*0x9e3779b97f4a7c15)
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 { return s.source.Uint64() }

// Uniform returns a uniform draw from the open interval (0, 1).
func (s *Stream) Uniform() float64 { return (float64(s.Uint64()>>12) + 0.5) / (1 << 52) }

// Normal returns a standard normal draw.
func (s *Stream) Normal() float64 { return math.Sqrt2 * math.Erfinv(2*s.Uniform()-1) }

// Uniforms fills dst with uniform draws from (0, 1).
func (s *Stream) Uniforms(dst []float64) {
	for i := range dst {
		dst[i] = s.Uniform()
	}
}

// Normals fills dst with standard normal draws.
func (s *Stream) Normals(dst []float64) {
	s.Uniforms(dst)
	vec.InvNormal(dst, dst)
}

// Exponentials fills dst with exponential draws of mean 1.
func (s *Stream) Exponentials(dst []float64) {
	s.Uniforms(dst)
	vec.Log(dst, dst)
	vec.Affine(dst, dst, -1, 0)
}
