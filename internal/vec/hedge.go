package vec

import "math"

// hedgeFloor keeps the position defined on a path that is absorbed exactly at the money.
const hedgeFloor = 1e-300

// Hedge trades each path from price last to price next. Holding u/√(u² + spread·last²) of exposure,
// where u is its moneyness, it adds the move to moneyness and the profit to gain, and sets last to next.
func Hedge(gain, moneyness, last, next []float64, exposure, spread float64) {
	paths := len(gain)
	moneyness, last, next = moneyness[:paths], last[:paths], next[:paths]
	n := vectorPart(paths)
	if n > 0 {
		hedgeVectors(gain, moneyness, last, next, exposure, spread, n)
	}
	for p := n; p < paths; p++ {
		u, x := moneyness[p], last[p]
		move := exposure * (next[p] - x)
		gain[p] += u / math.Sqrt(u*u+(spread*x*x+hedgeFloor)) * move
		moneyness[p], last[p] = u+move, next[p]
	}
}
