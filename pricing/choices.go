package pricing

import "github.com/asianmc/asianmc/core"

// The words that keys of TypeChoice take.
const (
	averagePrice, averageStrike = "price", "strike"
	call, put                   = "call", "put"

	logLinear, stepwise = "log-linear", "step"
	act365, act360      = "ACT/365F", "ACT/360"

	everyBusinessDay, everyWeek = "business-day", "week"
	everyMonth, everyMonthEnd   = "month", "month-end"

	rollModified, rollFollowing = "modified-following", "following"
	rollPreceding, rollNone     = "preceding", "none"

	exact, milstein, euler = string(core.Exact), string(core.Milstein), string(core.Euler)

	delta, gamma, vega, rho = "delta", "gamma", "vega", "rho"

	blackScholes, basket = "black-scholes", "basket"
)

var allMethods = []string{
	string(core.Auto), string(core.RMLMC), string(core.MLMC), string(core.Plain), string(core.PlainGeometric),
}
