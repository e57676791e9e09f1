package core

import "math"

// normalLaw is the gate's law under a Lognormal process. With Z the standardised L,
// E[X·1{Z > z}] = Φ(Cov(log X, Z) − z).
type normalLaw struct {
	grid     *grid
	mean, sd float64
	// loading holds Cov(log X, Z) by step and asset.
	loading []float64
}

func newNormalLaw(process Lognormal, g *grid) *normalLaw {
	seg, assets := g.whole, g.problem.traits.Assets
	law := &normalLaw{grid: g, loading: make([]float64, len(seg.fine))}
	ahead := tailSums(seg.fine, assets)
	variance := 0.0
	for a := range assets {
		for b := range assets {
			covariance, before := 0.0, 0.0
			for i, time := range seg.times[1:] {
				now := process.Covariance(a, b, time)
				covariance += ahead[i*assets+b] * (now - before)
				before = now
				law.loading[i*assets+a] += covariance
				variance += seg.fine[i*assets+a] * covariance
				if a == b {
					law.mean -= seg.fine[i*assets+a] * now / 2
				}
			}
		}
	}
	law.sd = math.Sqrt(variance)
	for i := range law.loading {
		law.loading[i] /= law.sd
	}
	return law
}

// normalReach is far enough that what lies beyond is below the rounding error of a price.
const normalReach = 12

func (n *normalLaw) extent() (mean, sd, reach float64) { return n.mean, n.sd, normalReach }

func (n *normalLaw) tails(threshold, side float64) tails {
	z, seg := (threshold-n.mean)/n.sd, n.grid.whole
	probability := normalCDF(-side * z)
	t := tails{probability, probability * n.grid.fineToday, probability * n.grid.coarseToday}
	for i, loading := range n.loading {
		share := normalCDF(side * (loading - z))
		t.fine += seg.fine[i] * share
		if n.grid.paired {
			t.coarse += seg.coarse[i] * share
		}
	}
	return t
}

// meanGiven returns E[A | Z = z].
func (n *normalLaw) meanGiven(z float64) float64 {
	sum := n.grid.fineToday
	for i, loading := range n.loading {
		sum += n.grid.whole.fine[i] * math.Exp(loading*(z-loading/2))
	}
	return sum
}

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }
