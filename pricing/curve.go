package pricing

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A knot is a Point with its time in years.
type knot struct {
	moment
	value float64
}

// readKnots returns the points of a list in order of time.
func readKnots(path string, points []Point, count dayCount) ([]knot, error) {
	knots := make([]knot, len(points))
	for i, point := range points {
		row := indexed(path, i)
		when, err := count.moment(row+".time", point.Time, row+".date", point.Date)
		if err != nil {
			return nil, err
		}
		if !when.given() {
			return nil, refuse(row, "has neither a time nor a date; give one of the two")
		}
		knots[i] = knot{when, point.Value}
	}
	slices.SortStableFunc(knots, func(a, b knot) int { return cmp.Compare(a.years, b.years) })
	return knots, nil
}

// readCurve is readKnots for a curve: at least one point, none past, and one for each time.
func readCurve(path string, points []Point, count dayCount) ([]knot, error) {
	knots, err := readKnots(path, points, count)
	switch {
	case err != nil:
		return nil, err
	case len(knots) == 0:
		return nil, refuse(path, "is empty; give at least one point, or leave the key out")
	case knots[0].years < 0:
		return nil, refuse(knots[0].path, "must be no earlier than valuation_date %s, not %s", count.valuation, knots[0].moment)
	}
	for i := 1; i < len(knots); i++ {
		if knots[i].years-knots[i-1].years <= sameTime {
			return nil, refuse(knots[i].path, "%s appears twice on the curve; keep one point", knots[i].moment)
		}
	}
	return knots, nil
}

// annualKnots prepares a curve of annual figures, such as zero rates, for which a point at time 0
// says nothing unless it is the only one.
func annualKnots(knots []knot) []knot {
	if knots[0].years > sameTime {
		return knots
	}
	if len(knots) > 1 {
		return knots[1:]
	}
	return []knot{{moment{years: maxYears, path: knots[0].path}, knots[0].value}}
}

// A curve is a function of time that is linear between its times, the first of which is 0.
type curve struct {
	times, values []float64
	// slope holds after the last time.
	slope float64
	// stepped makes each value hold from the time before it instead.
	stepped bool
}

func flatCurve(slope float64) curve {
	return curve{times: []float64{0}, values: []float64{0}, slope: slope}
}

// zeroCurve returns rate × time: forward rates are constant between the points, and the last goes on.
func zeroCurve(knots []knot) curve {
	c := flatCurve(0)
	for i, k := range annualKnots(knots) {
		c.times, c.values = append(c.times, k.years), append(c.values, k.value*k.years)
		c.slope = (c.values[i+1] - c.values[i]) / (c.times[i+1] - c.times[i])
	}
	return c
}

// forwardCurve returns log(forward / spot), level after the last point.
func forwardCurve(knots []knot, spot float64, stepped bool) curve {
	c := flatCurve(0)
	c.stepped = stepped
	for _, k := range knots {
		if k.years <= sameTime {
			continue
		}
		if stepped {
			// A fixing on the day of a point takes that point, even if rounding puts it later.
			k.years += sameTime
		}
		c.times, c.values = append(c.times, k.years), append(c.values, math.Log(k.value/spot))
	}
	return c
}

func (c curve) at(t float64) float64 {
	i, last := sort.SearchFloat64s(c.times, t), len(c.times)-1
	switch {
	case i > last:
		return c.values[last] + c.slope*(t-c.times[last])
	case i == 0 || c.stepped:
		return c.values[i]
	}
	return c.values[i-1] + (c.values[i]-c.values[i-1])*(t-c.times[i-1])/(c.times[i]-c.times[i-1])
}

// extreme returns the value that is largest in size until the horizon.
func (c curve) extreme(horizon float64) float64 {
	most := c.at(horizon)
	for i, t := range c.times {
		if t < horizon && math.Abs(c.values[i]) > math.Abs(most) {
			most = c.values[i]
		}
	}
	return most
}
