package vec

import (
	"math"
	"testing"
)

func TestHedge(t *testing.T) {
	bothTwins(t, func(t *testing.T) {
		for _, paths := range lengths[1:] {
			u, x, y := uniforms(paths, -2, 2), uniforms(paths, 0, 3), uniforms(paths, 0.5, 1)
			u[0], x[0] = 0, 0
			gain, moneyness, last := guarded(t, y), guarded(t, u), guarded(t, x)
			Hedge(gain, moneyness, last, y, 1.5, 0.25)
			checkClose(t, "gain", gain, tabulate(paths, func(p int) float64 {
				return y[p] + math.Sin(math.Atan2(u[p], x[p]/2))*1.5*(y[p]-x[p])
			}), 1e-12, 1)
			checkClose(t, "moneyness", moneyness, tabulate(paths, func(p int) float64 { return u[p] + 1.5*(y[p]-x[p]) }), 1e-12, 1)
			checkClose(t, "last", last, y, 0, 1)
		}
	})
}
