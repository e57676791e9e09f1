package pricing

import (
	"fmt"
	"maps"
	"slices"

	"github.com/asianmc/asianmc/internal/base/calendar"
)

// A dueFixing falls on or before the valuation date.
type dueFixing struct {
	day    calendar.Day
	weight float64
}

// settleByAverage lets a count and an average stand for the dates that are past.
func (c *contract) settleByAverage(due []dueFixing, o Contract, today calendar.Day) error {
	before := len(due)
	if before > 0 && due[before-1].day == today {
		before--
	}
	settled := o.Past.Count
	switch {
	case before == 0:
		// The dates are only what is to come.
		c.addPastAverage(o.Past)
		settled = 0
	case settled != before && settled != len(due):
		return refuse("option.past.count", "must be %d, the number of fixing dates from %s until the day before %s, not %d",
			before, c.first, today, settled)
	}
	for i, fixing := range due {
		if i < settled {
			c.addPast(1, fixing.weight, *o.Past.Average)
		} else {
			c.today = fixing.weight
		}
	}
	return nil
}

// settleByDate looks up each past date's price. Today's fixing takes the spot unless it is given.
func (c *contract) settleByDate(due []dueFixing, past *Past, today calendar.Day) error {
	prices, err := pricesByDay(past)
	if err != nil {
		return err
	}
	unused := maps.Clone(prices)
	if day := c.maturity.date.day(); c.floating && c.maturity.date != "" && day <= today {
		if price, ok := prices[day]; ok {
			c.final = &price
			delete(unused, day)
		}
	}
	var absent, suspect []string
	for _, fixing := range due {
		switch price, ok := prices[fixing.day]; {
		case ok:
			c.addPast(1, fixing.weight, price)
			delete(unused, fixing.day)
			if price <= 0 {
				suspect = append(suspect, fixing.day.String())
			}
		case fixing.day == today:
			c.today = fixing.weight
		default:
			absent = append(absent, fixing.day.String())
		}
	}
	if absent != nil {
		return refuse("option.past.fixings", "has no price for %s; every fixing before valuation_date %s needs one", some(absent), today)
	}
	if suspect != nil {
		c.warnings = append(c.warnings, "The prices in option.past.fixings for "+some(suspect)+" are 0 or below, and were taken as given.")
	}
	if len(unused) > 0 {
		var days []string
		for _, day := range slices.Sorted(maps.Keys(unused)) {
			days = append(days, day.String())
		}
		c.warnings = append(c.warnings, "Prices in option.past.fixings that fall on no past fixing date were ignored: "+some(days)+".")
	}
	return nil
}

func pricesByDay(past *Past) (map[calendar.Day]float64, error) {
	prices := map[calendar.Day]float64{}
	if past == nil {
		return prices, nil
	}
	for i, fixing := range past.Fixings {
		day := fixing.Date.day()
		if price, seen := prices[day]; seen && price != fixing.Value {
			return nil, refuse(indexed("option.past.fixings", i), "%s has two prices, %s and %s; keep one", day, number(price), number(fixing.Value))
		}
		prices[day] = fixing.Value
	}
	return prices, nil
}

// some lists the first few of what may be many.
func some(items []string) string {
	const few = 5
	if len(items) > few {
		items = append(items[:few:few], fmt.Sprintf("%d more", len(items)-few))
	}
	return list(items, "and")
}
