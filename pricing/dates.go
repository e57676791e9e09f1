package pricing

import (
	"cmp"

	"github.com/asianmc/asianmc/internal/base/calendar"
)

// sameTime is the gap in years, about 3 ms, below which two times are one. It forgives times that
// were summed in floating point or typed with a dozen digits.
const sameTime = 1e-10

// day takes a date that checkValues has passed.
func (d Date) day() calendar.Day {
	day, _ := calendar.Parse(string(d))
	return day
}

// A dayCount turns dates into years from the valuation date.
type dayCount struct {
	valuation Date
	today     calendar.Day
	daysAYear float64
}

func newDayCount(r Request) dayCount {
	count := dayCount{valuation: r.ValuationDate, today: r.ValuationDate.day(), daysAYear: 365}
	if r.DayCount == act360 {
		count.daysAYear = 360
	}
	return count
}

// years is negative for a day in the past.
func (c dayCount) years(path string, day calendar.Day) (float64, error) {
	if c.valuation == "" {
		return 0, refuse("valuation_date", "is missing, but %s holds a date; give today's date as YYYY-MM-DD", path)
	}
	years := float64(day-c.today) / c.daysAYear
	if years > maxYears {
		return 0, refuse(path, "%s is more than the limit of %d years after valuation_date %s", day, maxYears, c.valuation)
	}
	return years, nil
}

// A moment is a time in years, with the key that gave it and the way it was written.
type moment struct {
	years float64
	path  string
	date  Date
}

func (m moment) String() string { return cmp.Or(string(m.date), number(m.years)) }

func (m moment) given() bool { return m.path != "" }

// moment reads a time that either of two keys can give.
func (c dayCount) moment(timePath string, years *float64, datePath string, date Date) (moment, error) {
	switch {
	case years != nil && date != "":
		return moment{}, conflict(datePath, timePath)
	case years != nil:
		return moment{years: *years, path: timePath}, nil
	case date != "":
		years, err := c.years(datePath, date.day())
		return moment{years, datePath, date}, err
	}
	return moment{}, nil
}

func conflict(path, other string) error {
	return refuse(path, "cannot go with %s; give one of the two", other)
}
