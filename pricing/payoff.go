package pricing

import (
	"slices"
	"sync"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/num/vec"
)

// PayoffFunc makes a [core.Payoff] of a function, for [WithPayoff].
type PayoffFunc func(average float64) float64

// Apply implements [core.Payoff].
func (f PayoffFunc) Apply(dst, averages []float64) {
	for i, average := range averages {
		dst[i] = f(average)
	}
}

// discounted turns a payoff of the whole average into one of the part that is simulated.
type discounted struct {
	payoff                core.Payoff
	scale, rest, discount float64
}

// averageBuffers spare the program's payoff from allowing for dst being its input.
var averageBuffers = sync.Pool{New: func() any { return new([]float64) }}

func (d discounted) Apply(dst, sums []float64) {
	buffer, _ := averageBuffers.Get().(*[]float64)
	defer averageBuffers.Put(buffer)
	*buffer = slices.Grow((*buffer)[:0], len(sums))[:len(sums)]
	vec.Affine(*buffer, sums, d.scale, d.rest)
	d.payoff.Apply(dst, *buffer)
	vec.Affine(dst, dst, d.discount, 0)
}
