package pricing

// Limits on a request. [Keys] gives those of each value.
const (
	// MaxRequestBytes bounds the text that [Parse] reads.
	MaxRequestBytes = 64 << 20
	// MaxFixings bounds [Contract.Fixings].
	MaxFixings = 1_000_000_000
	// DefaultCostCap ends a run whose request has no stop rule, if its target is still unmet.
	DefaultCostCap = 3e9
	// TargetCostCap ends a run whose only stop rule is a standard error, if that is still unmet.
	TargetCostCap = 1e11
)

const (
	maxListed      = 1_000_000
	maxCurvePoints = 20_000
	maxHolidays    = 50_000
	maxAssets      = 100
	maxStrikes     = 200
	maxYears       = 100
	maxMoney       = 1e12
	minSpot        = 1e-12
	maxSigma       = 100
)
