package pricing

import (
	"cmp"
	"fmt"
	"math"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/internal/base/calendar"
)

// fixings are the terms of an average, with relative weights. None has weight zero.
type fixings struct {
	// future has no Growth; a listed time is a span of one date.
	future []core.Span
	// today is the weight of the fixing that takes today's spot.
	today float64
	// pastSum is Σ weight × price over the past.
	pastCount           int
	pastWeight, pastSum float64
	// first and last bound a contract given by dates.
	first, last Date
	// final is the price fixed on the maturity date, if that is known already.
	final *float64
}

func (f *fixings) add(years, weight float64) {
	switch {
	case weight == 0:
	case years <= sameTime:
		f.today += weight
	default:
		f.future = append(f.future, core.Span{First: years, Count: 1, Weight: weight})
	}
}

func (f *fixings) addPast(count int, weight, price float64) {
	f.pastCount += count
	f.pastWeight += weight
	f.pastSum += weight * price
}

// readFixings fills in the fixings, and the maturity if it defaults to the last of them.
func (c *contract) readFixings(o Contract, count dayCount) error {
	if err := checkFixingKeys(o); err != nil {
		return err
	}
	if o.Dates != nil || o.Schedule != nil {
		return c.readDates(o, count)
	}
	c.addPastAverage(o.Past)
	if o.Times != nil {
		return c.readTimes(o)
	}
	return c.readGrid(o)
}

func checkFixingKeys(o Contract) error {
	var ways []string
	for i, given := range []bool{o.Fixings != 0, o.Times != nil, o.Dates != nil, o.Schedule != nil} {
		if given {
			ways = append(ways, []string{"option.fixings", "option.times", "option.dates", "option.schedule"}[i])
		}
	}
	switch {
	case len(ways) == 0:
		return refuse("option.fixings", "is missing; give a whole number from 1 to %d, or else times, dates or a schedule", maxFixings)
	case len(ways) > 1:
		return conflict(ways[1], ways[0])
	case o.Fixings != 0 && o.Weights != nil:
		return refuse("option.weights", "cannot go with option.fixings, whose weights are equal; list the times or dates instead")
	case o.Fixings == 0 && o.IncludeSpot:
		return refuse("option.include_spot", "goes with option.fixings only; add time 0, or the valuation date, to %s instead", ways[0])
	case o.Fixings == 0 && o.Start != 0:
		return refuse("option.start", "goes with option.fixings only, since %s says when averaging starts", ways[0])
	case o.IncludeLast && o.Average != averageStrike:
		return refuse("option.include_last", `goes with average "strike" only; an average price always includes its last fixing`)
	}
	return checkPast(o)
}

func checkPast(o Contract) error {
	past := o.Past
	switch {
	case past == nil:
	case past.Fixings != nil && (past.Count != 0 || past.Average != nil):
		return conflict("option.past.fixings", "option.past.count and average")
	case past.Fixings != nil && o.Dates == nil && o.Schedule == nil:
		return refuse("option.past.fixings", "goes with option.dates or option.schedule only; otherwise give option.past.count and average")
	case past.Count > 0 && past.Average == nil:
		return refuse("option.past.average", "is missing; give the average of the %d past fixings", past.Count)
	case past.Count == 0 && past.Average != nil && past.Fixings == nil && *past.Average != 0:
		return refuse("option.past.count", "is missing or 0, but option.past.average is %s; give the number of past fixings", number(*past.Average))
	}
	return nil
}

func (c *contract) addPastAverage(past *Past) {
	if past != nil && past.Count > 0 {
		c.addPast(past.Count, float64(past.Count), *past.Average)
	}
}

// readGrid keeps even dates as one span, however many they are.
func (c *contract) readGrid(o Contract) error {
	if !c.maturity.given() {
		return refuse("option.maturity", "is missing; option.fixings needs it, as years above 0 and at most %d", maxYears)
	}
	step := (c.maturity.years - o.Start) / float64(o.Fixings)
	switch {
	case o.Start > 0 && step <= 0:
		return refuse("option.start", "must be before the maturity, %s, not %s", c.maturity, number(o.Start))
	case c.maturity.years <= sameTime:
		return refuse(c.maturity.path, `must be in the future with option.fixings, not %s; if every fixing is past, give "times": [] and option.past`, c.maturity)
	case step < 1e-13*max(1, c.maturity.years):
		return refuse("option.fixings", "%d fixings would be %.3g years apart, too close to tell apart; give fewer", o.Fixings, step)
	}
	if o.IncludeSpot {
		c.today = 1
	}
	grid := core.Span{First: o.Start + step, Step: step, Count: o.Fixings, Weight: 1}
	if c.floating {
		// The last date stands alone, so that the final price can share it.
		grid.Count--
	}
	if grid.Count > 0 {
		c.future = append(c.future, grid)
	}
	if c.floating && o.IncludeLast {
		c.add(c.maturity.years, 1)
	}
	return nil
}

func (c *contract) readTimes(o Contract) error {
	if err := checkWeightCount(o, len(o.Times), "times"); err != nil {
		return err
	}
	if len(o.Times) == 0 {
		if !c.maturity.given() && !c.floating {
			// Only the discounting is left to do.
			c.maturity = c.payment
		}
		if !c.maturity.given() {
			return refuse("option.maturity", "is missing, and option.times has no last time to stand for it; give years from 0 to %d", maxYears)
		}
		return nil
	}
	for i := 1; i < len(o.Times); i++ {
		if o.Times[i] <= o.Times[i-1] {
			return notAscending(indexed("option.times", i), number(o.Times[i]), number(o.Times[i-1]))
		}
	}
	if err := c.endAt(moment{years: o.Times[len(o.Times)-1], path: "option.times"}); err != nil {
		return err
	}
	c.future = make([]core.Span, 0, len(o.Times)+1)
	for i, years := range o.Times {
		c.add(years, c.weightOf(o, i, years))
	}
	return nil
}

func notAscending(path, value, previous string) error {
	if value == previous {
		return refuse(path, "%s appears twice; list it once, with a larger weight if it counts twice", value)
	}
	return refuse(path, "must be later than the one before it, %s, not %s; list them in ascending order", previous, value)
}

func checkWeightCount(o Contract, count int, what string) error {
	if o.Weights != nil && len(o.Weights) != count {
		return refuse("option.weights", "must have one weight for each of the %d %s, not %d weights", count, what, len(o.Weights))
	}
	return nil
}

// endAt makes the last fixing the maturity, or checks that the maturity is no earlier.
func (c *contract) endAt(last moment) error {
	if !c.maturity.given() {
		c.maturity = last
	}
	if c.maturity.years < last.years-sameTime {
		return refuse(c.maturity.path, "must be no earlier than the last fixing, %s, not %s", last, c.maturity)
	}
	c.maturity.years = max(c.maturity.years, last.years)
	return nil
}

// weightOf returns the weight of listed fixing i, which is 0 if the average leaves it out.
func (c *contract) weightOf(o Contract, i int, years float64) float64 {
	switch {
	case c.floating && !o.IncludeLast && math.Abs(years-c.maturity.years) <= sameTime:
		return 0
	case o.Weights == nil:
		return 1
	}
	return o.Weights[i]
}

// fixingDays returns the days that option.dates or option.schedule gives, and the key's path.
func fixingDays(o Contract) (days []calendar.Day, path string, err error) {
	if s := o.Schedule; s != nil {
		rule := calendar.Rule{
			Every: calendar.Period(s.Every), From: s.From.day(), To: s.To.day(), Holidays: map[calendar.Day]bool{},
			Roll: cmp.Or(calendar.Roll(s.Roll), calendar.ModifiedFollowing),
		}
		if rule.To < rule.From {
			return nil, "", refuse("option.schedule.to", "must be no earlier than from, %s, not %s", s.From, s.To)
		}
		for _, holiday := range s.Holidays {
			rule.Holidays[holiday.day()] = true
		}
		if days = rule.Days(); len(days) == 0 {
			err = refuse("option.schedule", "gives no %s fixing from %s to %s; it must give at least one", s.Every, s.From, s.To)
		}
		return days, "option.schedule", err
	}
	for i, date := range o.Dates {
		if i > 0 && date <= o.Dates[i-1] {
			return nil, "", notAscending(indexed("option.dates", i), string(date), string(o.Dates[i-1]))
		}
		days = append(days, date.day())
	}
	if len(days) == 0 {
		err = refuse("option.dates", "is empty; list every fixing date, the past ones too")
	}
	return days, "option.dates", err
}

func (c *contract) readDates(o Contract, count dayCount) error {
	days, path, err := fixingDays(o)
	if err != nil {
		return err
	}
	c.first, c.last = Date(days[0].String()), Date(days[len(days)-1].String())
	end, err := count.years(path, days[len(days)-1])
	if err != nil {
		return err
	}
	if err := cmp.Or(
		checkWeightCount(o, len(days), fmt.Sprintf("dates from %s to %s", c.first, c.last)),
		c.endAt(moment{end, path, c.last}),
	); err != nil {
		return err
	}
	var due []dueFixing
	for i, day := range days {
		years := float64(day-count.today) / count.daysAYear
		if weight := c.weightOf(o, i, years); day > count.today {
			c.add(years, weight)
		} else if weight != 0 {
			due = append(due, dueFixing{day, weight})
		}
	}
	if o.Past != nil && o.Past.Count > 0 {
		return c.settleByAverage(due, o, count.today)
	}
	return c.settleByDate(due, o.Past, count.today)
}
