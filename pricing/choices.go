package pricing

import (
	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/base/calendar"
)

// The words that keys of TypeChoice take.
const (
	averagePrice, averageStrike = "price", "strike"
	call, put                   = "call", "put"

	logLinear, stepwise = "log-linear", "step"
	act365, act360      = "ACT/365F", "ACT/360"

	exact, milstein, euler = string(core.Exact), string(core.Milstein), string(core.Euler)

	delta, gamma, vega, rho = "delta", "gamma", "vega", "rho"

	blackScholes, basket = "black-scholes", "basket"
)

var (
	allMethods = words(core.Auto, core.RMLMC, core.MLMC, core.Plain, core.PlainGeometric)
	allPeriods = words(calendar.BusinessDay, calendar.Week, calendar.Month, calendar.MonthEnd)
	allRolls   = words(calendar.ModifiedFollowing, calendar.Following, calendar.Preceding, calendar.NoRoll)
)

func words[Word ~string](typed ...Word) []string {
	plain := make([]string, len(typed))
	for i, word := range typed {
		plain[i] = string(word)
	}
	return plain
}
