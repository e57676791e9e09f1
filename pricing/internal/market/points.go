package market

import (
	"cmp"
	"slices"

	"github.com/asianmc/asianmc/pricing/internal/dates"
	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// A Point is one row of a curve or of a list of dividends.
type Point struct {
	dates.Time
	Value float64
}

// MaxPoints bounds the rows of a curve.
const MaxPoints = 20_000

// PointsKey describes a list of points, given the column that holds their values.
func PointsKey(path, title, meaning, example string, value schema.Key) schema.Key {
	value.Path, value.Type, value.Required = "value", schema.TypeNumber, true
	return schema.Key{
		Path: path, Type: schema.TypeTable, Title: title, Meaning: meaning, Example: example, MaxItems: MaxPoints,
		Columns: append(dates.Columns("The point's date"), value),
	}
}

// readPoints returns the rows of a list in order of time.
func readPoints(list schema.Value, count dates.DayCount) ([]Point, error) {
	points := make([]Point, list.Len())
	for i, row := range list.Rows() {
		when, err := count.OfRow(row)
		if err != nil {
			return nil, err
		}
		points[i] = Point{when, row.Get("value").Number()}
	}
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.Years, b.Years) })
	return points, nil
}

// ReadCurve returns the points of a curve in order of time: at least one, none past, and one for
// each time.
func ReadCurve(list schema.Value, count dates.DayCount) ([]Point, error) {
	points, err := readPoints(list, count)
	switch {
	case err != nil:
		return nil, err
	case len(points) == 0:
		return nil, list.Refuse("is empty; give at least one point, or leave the key out")
	case points[0].Years < 0:
		return nil, schema.Refuse(points[0].Path, "must be no earlier than valuation_date %s, not %s", count.Valuation, points[0].Time)
	}
	for i := 1; i < len(points); i++ {
		if points[i].Years-points[i-1].Years <= dates.SameTime {
			return nil, schema.Refuse(points[i].Path, "%s appears twice on the curve; keep one point", points[i].Time)
		}
	}
	return points, nil
}

// Annual prepares a curve of annual figures, such as zero rates, for which a point at time 0 says
// nothing unless it is the only one.
func Annual(points []Point) []Point {
	if points[0].Years > dates.SameTime {
		return points
	}
	if len(points) > 1 {
		return points[1:]
	}
	only := points[0]
	only.Years, only.Date = dates.MaxYears, ""
	return []Point{only}
}

// WarnIfShort warns of a curve that has to be extended to the horizon, by holding what is named.
// One point is plainly meant to be flat.
func WarnIfShort(remarks *schema.Remarks, path string, points []Point, horizon dates.Time, held string) {
	if last := len(points) - 1; last > 0 && points[last].Years < horizon.Years-dates.SameTime {
		remarks.Warn("%s ends at %s, so %s was held until %s.", path, points[last].Time, held, horizon)
	}
}
