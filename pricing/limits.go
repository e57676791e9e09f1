package pricing

// MaxRequestBytes bounds the text that [Parse] reads. [Keys] gives the limits of each value.
const MaxRequestBytes = 64 << 20

// TargetCostCap ends a run whose only stop rule is a standard error, if that is still unmet.
const TargetCostCap = 1e11

const (
	// defaultCostCap ends a run whose request has no stop rule, if its target is still unmet.
	defaultCostCap = 3e9

	maxFixings     = 1_000_000_000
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
