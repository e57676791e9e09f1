package pricing

// PayoffFunc makes a [core.Payoff] of a function, for [WithPayoff].
type PayoffFunc func(average float64) float64

// Apply implements [core.Payoff].
func (f PayoffFunc) Apply(dst, averages []float64) {
	for i, average := range averages {
		dst[i] = f(average)
	}
}
