package chart

import (
	"math"

	"github.com/asianmc/asianmc/ui/internal/format"
)

// A scale maps values to positions. low and high are logarithms on a log axis.
type scale struct {
	Axis
	low, high float64
	from, to  float64
}

type tick struct {
	value float64
	label string
}

// farthest keeps the arithmetic on an axis clear of overflow.
const farthest = 1e150

// shows reports whether the axis can place x at all.
func (a Axis) shows(x float64) bool { return math.Abs(x) < farthest && (!a.Log || x > 1/farthest) }

func (a Axis) transform(x float64) float64 {
	if a.Log {
		return math.Log10(x)
	}
	return x
}

// fit returns a scale that covers the values, widened at both ends by the share margin.
func (a Axis) fit(values []float64, margin float64) scale {
	if a.Min < a.Max && a.shows(a.Min) && a.shows(a.Max) {
		return scale{Axis: a, low: a.transform(a.Min), high: a.transform(a.Max)}
	}
	low, high := math.Inf(1), math.Inf(-1)
	if a.FromZero {
		low, high = 0, 0
	}
	for _, x := range values {
		if a.shows(x) {
			low, high = min(low, a.transform(x)), max(high, a.transform(x))
		}
	}
	room := (high - low) * margin
	switch {
	case low > high:
		low, high, room = 0, 1, 0
	case a.Log:
		// A whole decade always holds a labelled tick.
		room = max(room, (1-(high-low))/2)
	case a.Whole:
		room = max(room, 0.5, math.Abs(high)*1e-9)
	case high-low <= max(1e-12*math.Abs(high), 1/farthest):
		room = max(math.Abs(high)/100, 1e-9)
	}
	return scale{Axis: a, low: low - room, high: high + room}
}

// at returns the position of x. Far-off values are pulled in, as browsers misdraw huge coordinates.
func (s scale) at(x float64) float64 {
	share := (s.transform(x) - s.low) / (s.high - s.low)
	return s.from + max(-20, min(20, share))*(s.to-s.from)
}

// ticks returns round values in range, no more than about count.
func (s scale) ticks(count float64) []tick {
	count = max(count, 2)
	if s.Log {
		return s.decades(count)
	}
	step := RoundUp((s.high - s.low) / count)
	if s.Whole {
		step = max(1, step)
	}
	var ticks []tick
	first := math.Ceil(s.low/step - 1e-9)
	for i := 0.0; i <= count && (first+i)*step <= s.high+step*1e-9; i++ {
		ticks = append(ticks, tick{(first + i) * step, linearLabel((first+i)*step, step)})
	}
	return ticks
}

func (s scale) decades(count float64) []tick {
	step, multiples := math.Ceil((s.high-s.low)/count), []float64{1}
	if s.high-s.low < 2 && 2.5*(s.high-s.low) <= count {
		multiples = []float64{1, 2, 5}
	}
	var ticks []tick
	for e := math.Floor(s.low/step) * step; e <= s.high+1e-9; e += step {
		for _, multiple := range multiples {
			value := multiple * math.Pow(10, e)
			if at := math.Log10(value); at < s.low-1e-9 || at > s.high+1e-9 {
				continue
			}
			ticks = append(ticks, tick{value, s.logLabel(multiple, e)})
		}
	}
	return ticks
}

// logLabel writes all of an axis's labels in full, or all as powers.
func (s scale) logLabel(multiple, exponent float64) string {
	switch {
	case s.low >= -3 && s.high < 4 || exponent == 0 || exponent == 1:
		return format.Digits(multiple*math.Pow(10, exponent), 1)
	case multiple == 1:
		return format.Power(10, int(exponent))
	}
	return format.Whole(multiple) + "×" + format.Power(10, int(exponent))
}

// RoundUp returns the smallest of 1, 2 or 5 times a power of ten that is at least x.
func RoundUp(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*unit >= x {
			return multiple * unit
		}
	}
	return 10 * unit
}

func linearLabel(x, step float64) string {
	decimals := -math.Floor(math.Log10(step) + 1e-9)
	if decimals > 7 && math.Abs(x) < 1e-3 || math.Abs(x) >= 1e8 {
		return format.Digits(x, max(1, int(math.Floor(math.Log10(max(math.Abs(x), step)))+decimals)+1))
	}
	return format.Fixed(x, int(max(0, decimals)))
}
