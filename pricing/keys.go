package pricing

import (
	"math"
	"slices"
	"strings"
	"sync"
)

// Keys describes every key of a request, each object before its members. A parameter that several
// models share appears once, with the widest of their ranges; [Models] has each model's own.
func Keys() []Key { return cloneKeys(allKeys()) }

var allKeys = sync.OnceValue(func() []Key {
	return slices.Concat(marketKeys(), modelKeys(), optionKeys(), calendarKeys(), runKeys())
})

var keysByParent = sync.OnceValue(func() map[string][]Key {
	members := map[string][]Key{}
	for _, key := range allKeys() {
		parent := strings.TrimSuffix(strings.TrimSuffix(key.Path, key.Name()), ".")
		members[parent] = append(members[parent], key)
	}
	return members
})

// requestKey describes the request itself.
var requestKey = Key{Type: TypeObject}

var (
	spotRange  = between(minSpot, maxMoney)
	moneyRange = between(-maxMoney, maxMoney)
	rateRange  = between(-10, 100)
	timeRange  = between(0, maxYears)
	sigmaRange = between(0, maxSigma)
)

// pointsKey describes a list of Points.
func pointsKey(path, title, meaning, example string, value Key) Key {
	value.Path, value.Type, value.Required = "value", TypeNumber, true
	return Key{Path: path, Type: TypeTable, Title: title, Meaning: meaning, Example: example, MaxItems: maxCurvePoints, Columns: []Key{
		{Path: "time", Type: TypeNumber, Title: "Time", Meaning: "Years from today; give this or date.", Range: timeRange},
		{Path: "date", Type: TypeDate, Title: "Date", Meaning: "The point's date; give this or time."},
		value,
	}}
}

func marketKeys() []Key {
	zeroRate := Key{Title: "Zero rate", Meaning: "Continuously compounded, as a decimal.", Range: rateRange, Percent: true}
	keys := []Key{
		{Path: "market", Type: TypeObject, Title: "Market", Meaning: "Today's prices and rates.", Required: true},
		{Path: "market.spot", Type: TypeNumber, Title: "Spot", Meaning: "Today's price of the underlying.",
			Range: spotRange, Example: "2", Common: true},
		{Path: "market.rate", Type: TypeNumber, Title: "Rate", Meaning: "The interest rate, continuously compounded, as a decimal.",
			Range: rateRange, Example: "0.05", Common: true, Percent: true},
		{Path: "market.yield", Type: TypeNumber, Title: "Yield", Meaning: "The dividend yield or foreign rate, continuously compounded, as a decimal.",
			Range: rateRange, Default: "0", Example: "0.02", Common: true, Percent: true},
		pointsKey("market.rate_curve", "Rate curve", "Zero rates, in place of rate.",
			`[{"time":0.5,"value":0.04},{"time":2,"value":0.05}]`, zeroRate),
		pointsKey("market.yield_curve", "Yield curve", "Zero yields or foreign zero rates, in place of yield.",
			`[{"time":0.5,"value":0.01},{"time":2,"value":0.02}]`, zeroRate),
		pointsKey("market.dividends", "Cash dividends", "Cash dividends by ex-date, under the escrowed model.",
			`[{"time":0.75,"value":0.04}]`, Key{Title: "Amount", Meaning: "Cash for each share.", Range: between(0, maxMoney)}),
		pointsKey("market.forward_curve", "Forward curve", "Forward prices by delivery, in place of yields and dividends.",
			`[{"time":1,"value":2.1},{"time":2,"value":2.15}]`, Key{Title: "Forward", Meaning: "The forward price.", Range: spotRange}),
		{Path: "market.forward_interpolation", Type: TypeChoice, Title: "Forward interpolation",
			Meaning: "How the forward curve is read between points; with step, a fixing takes the first point on or after it.",
			Choices: []string{logLinear, stepwise}, Default: logLinear, Example: `"step"`},
	}
	for i := range keys {
		if key := &keys[i]; key.Type != TypeObject && !strings.HasPrefix(key.Path, "market.rate") {
			key.Models = slices.DeleteFunc(modelNames(), func(name string) bool { return name == basket })
		}
	}
	return keys
}

// modelKeys merges the parameters of the catalogue.
func modelKeys() []Key {
	keys := []Key{
		{Path: "model", Type: TypeObject, Title: "Model", Meaning: "How the underlying moves.", Required: true},
		{Path: "model.name", Type: TypeChoice, Title: "Model", Meaning: "The model, which decides the other keys here.",
			Choices: modelNames(), Example: `"black-scholes"`, Required: true, Common: true},
	}
	for _, model := range catalogue {
		for _, param := range model.Parameters {
			i := slices.IndexFunc(keys, func(key Key) bool { return key.Path == param.Path })
			if i < 0 {
				param.Required, param.Models = false, []string{model.Name}
				keys = append(keys, param)
				continue
			}
			key := &keys[i]
			key.Models = append(key.Models, model.Name)
			key.Range = between(min(key.Range.Min, param.Range.Min), max(key.Range.Max, param.Range.Max))
			if key.Meaning != param.Meaning {
				key.Meaning = sharedMeanings[key.Name()]
			}
		}
	}
	return keys
}

func optionKeys() []Key {
	return []Key{
		{Path: "option", Type: TypeObject, Title: "Option", Meaning: "The contract.", Required: true},
		{Path: "option.average", Type: TypeChoice, Title: "Average",
			Meaning: "With price, a call pays the average less the strike; with strike, the final price less the average.",
			Choices: []string{averagePrice, averageStrike}, Default: averagePrice, Example: `"price"`, Common: true},
		{Path: "option.type", Type: TypeChoice, Title: "Type", Meaning: "Call or put.",
			Choices: []string{call, put}, Default: call, Example: `"call"`, Common: true},
		{Path: "option.strike", Type: TypeNumber, Title: "Strike", Meaning: "The strike of an average price option; negative only if some weight is.",
			Range: moneyRange, Example: "2", Common: true},
		{Path: "option.maturity", Type: TypeNumber, Title: "Maturity", Meaning: "Years until exercise.",
			Range: timeRange, Default: "the last fixing", Example: "2", Common: true},
		{Path: "option.fixings", Type: TypeInteger, Title: "Fixings", Meaning: "The number of evenly spaced fixings to come, the last at maturity.",
			Range: between(1, maxFixings), Example: "250", Common: true},
		{Path: "option.start", Type: TypeNumber, Title: "Averaging starts", Meaning: "With fixings: years until averaging starts; the first fixing is one step later.",
			Range: timeRange, Default: "0", Example: "0.5"},
		{Path: "option.include_spot", Type: TypeBoolean, Title: "Include spot", Meaning: "With fixings: today's spot is one more fixing.",
			Default: "false", Example: "true"},
		{Path: "option.times", Type: TypeNumbers, Title: "Fixing times", Meaning: "In place of fixings: ascending years; 0 fixes at spot, and an empty list means that all are past.",
			Range: timeRange, MaxItems: maxListed, Example: "[0.5,1,1.5,2]"},
		{Path: "option.weights", Type: TypeNumbers, Title: "Weights", Meaning: "Relative weights, one for each time or date; some may be negative.",
			Range: between(-1e15, 1e15), MaxItems: maxListed, Default: "1 each", Example: "[1,1,2,2]"},
		{Path: "option.include_last", Type: TypeBoolean, Title: "Include last", Meaning: "Average strike only: keep a fixing on the maturity date in the average.",
			Default: "false", Example: "true"},
		{Path: "option.strikes", Type: TypeNumbers, Title: "More strikes", Meaning: "Strikes to price on the same paths; without strike, the first stands for it.",
			Range: moneyRange, MaxItems: maxStrikes, Example: "[1.8,2,2.2]"},
		{Path: "option.payment", Type: TypeNumber, Title: "Payment", Meaning: "Years until the payoff is paid.",
			Range: timeRange, Default: "maturity", Example: "2.02"},
		{Path: "option.past", Type: TypeObject, Title: "Past fixings", Meaning: "The fixings already made."},
		{Path: "option.past.count", Type: TypeInteger, Title: "Past count", Meaning: "The number of fixings already made, each of weight 1.",
			Range: between(0, maxFixings), Example: "10"},
		{Path: "option.past.average", Type: TypeNumber, Title: "Past average", Meaning: "The average of the fixings already made.",
			Range: moneyRange, Example: "1.9"},
		{Path: "option.past.fixings", Type: TypeTable, Title: "Past fixings by date",
			Meaning:  "With dates or schedule, in place of count and average: the price on each past fixing date.",
			MaxItems: maxListed, Example: `[{"date":"2027-01-29","value":1.9}]`, Columns: []Key{
				{Path: "date", Type: TypeDate, Title: "Date", Meaning: "The day of the fixing.", Required: true},
				{Path: "value", Type: TypeNumber, Title: "Price", Meaning: "The price fixed.", Range: moneyRange, Required: true},
			}},
	}
}

func calendarKeys() []Key {
	return []Key{
		{Path: "option.dates", Type: TypeDates, Title: "Fixing dates", Meaning: "In place of fixings: ascending dates, the past ones included.",
			MaxItems: maxListed, Example: `["2027-01-29","2027-02-26","2027-03-31"]`},
		{Path: "option.schedule", Type: TypeObject, Title: "Schedule", Meaning: "In place of fixings: a rule that gives the dates, the past ones included."},
		{Path: "option.schedule.every", Type: TypeChoice, Title: "Fix every", Meaning: "How often the price is fixed; weeks and months count from the first day.",
			Choices: allPeriods, Example: `"month-end"`, Required: true},
		{Path: "option.schedule.from", Type: TypeDate, Title: "First day", Meaning: "The first day of averaging.", Example: `"2027-01-01"`, Required: true},
		{Path: "option.schedule.to", Type: TypeDate, Title: "Last day", Meaning: "The last day of averaging.", Example: `"2027-12-31"`, Required: true},
		{Path: "option.schedule.holidays", Type: TypeDates, Title: "Holidays", Meaning: "Days without a fixing, besides Saturdays and Sundays.",
			MaxItems: maxHolidays, Example: `["2027-05-31"]`},
		{Path: "option.schedule.roll", Type: TypeChoice, Title: "Roll", Meaning: "Where a weekly or monthly date goes if it is no business day.",
			Choices: allRolls, Default: allRolls[0], Example: `"preceding"`},
		{Path: "option.maturity_date", Type: TypeDate, Title: "Maturity date", Meaning: "In place of maturity: the day of exercise.", Example: `"2027-12-31"`},
		{Path: "option.payment_date", Type: TypeDate, Title: "Payment date", Meaning: "In place of payment: the day on which the payoff is paid.", Example: `"2028-01-07"`},
		{Path: "valuation_date", Type: TypeDate, Title: "Valuation date", Meaning: "Today; needed as soon as any other date is given.", Example: `"2027-02-15"`},
		{Path: "day_count", Type: TypeChoice, Title: "Day count", Meaning: "How days become years.",
			Choices: []string{act365, act360}, Default: act365, Example: `"ACT/360"`},
	}
}

func runKeys() []Key {
	return []Key{
		{Path: "method", Type: TypeChoice, Title: "Method",
			Meaning: "The estimator: auto adapts, rmlmc and mlmc are the paper's, plain is textbook Monte Carlo and plain-geometric adds the geometric control.",
			Choices: allMethods, Default: "auto", Example: `"rmlmc"`, Common: true},
		{Path: "scheme", Type: TypeChoice, Title: "Scheme", Meaning: "How paths are simulated.",
			Choices: []string{exact, milstein, euler}, Default: "the model's first", Example: `"milstein"`},
		{Path: "epsilon", Type: TypeNumber, Title: "Epsilon", Meaning: "Euler only: the paper's ε, which cuts the levels off at 2·log2(1/ε).",
			Range: &Range{Min: 1e-4, Max: 0.5, OpenMax: true}, Default: "derived from the stop rule", Example: "0.01"},
		{Path: "stop", Type: TypeObject, Title: "Stop", Meaning: "Rules that end the run; the first reached wins.", Default: "a standard error of 1e-4 × spot"},
		{Path: "stop.std_error", Type: TypeNumber, Title: "Standard error", Meaning: "Stop at this standard error of the price.",
			Range: positive(maxMoney), Example: "0.0001", Common: true},
		{Path: "stop.replications", Type: TypeInteger, Title: "Replications", Meaning: "Stop after this many replications.",
			Range: between(1, 1e15), Example: "1000000"},
		{Path: "stop.cost", Type: TypeNumber, Title: "Cost", Meaning: "Stop after about this many simulated prices.",
			Range: between(1, 1e16), Example: "10000000"},
		{Path: "stop.seconds", Type: TypeNumber, Title: "Seconds", Meaning: "Stop after this much time; the result then depends on the machine.",
			Range: positive(1e7), Example: "2"},
		{Path: "greeks", Type: TypeChoices, Title: "Greeks", Meaning: "Sensitivities, per unit of spot, sigma and rate.",
			Choices: []string{delta, gamma, vega, rho}, MaxItems: 16, Example: `["delta","vega"]`, Common: true},
		{Path: "quote", Type: TypeNumber, Title: "Quoted price", Meaning: "A market price of the option, whose implied volatility is wanted; sigma may then be left out.",
			Range: positive(maxMoney), Example: "0.35", Models: []string{blackScholes}},
		{Path: "seed", Type: TypeInteger, Title: "Seed", Meaning: "The same seed gives the same result.",
			Range: between(0, math.MaxUint64), Default: "1", Example: "1", Common: true},
	}
}
