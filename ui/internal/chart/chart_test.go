package chart

import (
	"encoding/xml"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func labelsOf(ticks []tick) string {
	var labels []string
	for _, t := range ticks {
		labels = append(labels, t.label)
	}
	return strings.Join(labels, " ")
}

func TestTicksAreRound(t *testing.T) {
	for want, axis := range map[string]Axis{
		"0.32 0.34 0.36 0.38":    {Min: 0.31, Max: 0.39},
		"−1.0 −0.5 0.0 0.5 1.0":  {Min: -1, Max: 1},
		"0 1 2":                  {Min: -0.5, Max: 2.5, Whole: true},
		"10⁻⁴ 10⁻² 1 10² 10⁴":    {Min: 1e-5, Max: 1e4, Log: true},
		"0.1 1 10 100":           {Min: 0.1, Max: 100, Log: true},
		"2 5 10 20":              {Min: 1.5, Max: 30, Log: true},
		"0.351212 0.351214":      {Min: 0.3512105, Max: 0.3512159},
		"5×10⁶ 10⁷ 2×10⁷":        {Min: 4e6, Max: 4e7, Log: true},
		"0 5×10⁻⁹ 1.0×10⁻⁸":      {Min: 0, Max: 1.2e-8},
		"2,000 4,000 6,000":      {Min: 1000, Max: 7000},
		"10 20 30 40":            {Min: 1, Max: 45, Whole: true},
		"−0.4 −0.2":              {Min: -0.59, Max: -0.01},
		"10⁴ 10⁵ 10⁶ 10⁷ 10⁸":    {Min: 5e3, Max: 2e8, Log: true},
		"100.0 100.2 100.4":      {Min: 99.9, Max: 100.5},
		"0.001 0.002 0.005 0.01": {Min: 1e-3, Max: 1e-2, Log: true},
	} {
		if got := labelsOf(axis.fit(nil, 0).ticks(5)); got != want {
			t.Errorf("%+v: got %s, want %s", axis, got, want)
		}
	}
}

func TestPointsLandInProportion(t *testing.T) {
	d := (&Chart{X: Axis{Log: true}, Series: []Series{{Style: Line, Points: []Point{{X: 10, Y: 1}, {X: 1000, Y: 3}}}}}).Draw(400)
	for name, at := range map[string][3]float64{"x": {d.x.at(10), d.x.at(100), d.x.at(1000)}, "y": {d.y.at(3), d.y.at(2), d.y.at(1)}} {
		if !(0 < at[0] && at[0] < at[2] && at[2] < 400) || math.Abs(at[0]+at[2]-2*at[1]) > 1e-9 {
			t.Errorf("the positions along %s are %v", name, at)
		}
	}
}

func TestAnyDataGivesSoundMarkup(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	odd := []float64{0, 0, 1, 1, 1 + 1e-15, -1, 5e-324, 1e-300, 1e300, -1e308, 1e308, math.NaN(), math.Inf(1)}
	value := func() float64 { return odd[random.IntN(len(odd))] }
	axis := func() Axis { return Axis{Log: random.IntN(2) == 0, Whole: random.IntN(3) == 0} }
	for range 2000 {
		series := Series{Name: "s", Tone: Ink, Style: Style(random.IntN(int(hollow)))}
		for range random.IntN(4) {
			series.Points = append(series.Points, Point{X: value(), Y: value(), Low: value(), High: value()})
		}
		c := &Chart{X: axis(), Y: axis(), Series: []Series{series}, Rules: []Rule{{Y: value()}}}
		d := c.Draw(float64(random.IntN(900)))
		d.Read(100)
		// A coordinate that was not a number comes out as the largest integer.
		if svg := c.SVG(FileWidth, func(Tone) string { return "red" }); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") || strings.Contains(svg, "92233720") {
			t.Fatalf("%+v gave\n%s", c, svg)
		}
	}
}

func TestPathsStayWithinVugusLimit(t *testing.T) {
	series := Series{Style: Line | Band | Dots}
	for i := range 100_000 {
		y := math.Sin(float64(i))
		series.Points = append(series.Points, Point{X: float64(i), Y: y, Low: y - 1, High: y + 1})
	}
	for _, path := range (&Chart{Series: []Series{series}}).Draw(4000).Marks {
		if len(path.Data) > 15000 {
			t.Errorf("a path has %d bytes", len(path.Data))
		}
	}
}

var sample = &Chart{
	Title: "<b> & more", X: Axis{Label: "m"}, Y: Axis{Label: "Work"},
	Series: []Series{
		{Name: "Plain", Tone: Ink, Style: Line | Dots, Points: []Point{{X: 1, Y: 10}, {X: 2, Y: 20, Low: 19, High: 21}, {X: 3, Y: 30, Extrapolated: true}}},
		{Name: "Theory", Tone: Muted, Style: Dashed, Guide: true, Points: []Point{{X: 1.5, Y: 1e6}}},
	},
}

func TestKeysStepThroughThePoints(t *testing.T) {
	d := sample.Draw(400)
	var read []string
	for x, i := d.Step(0, 0), 0; i < 4; x, i = d.Step(x, 1), i+1 {
		reading := d.Read(x)
		read = append(read, reading.Heading+" → "+reading.Values[0].Text)
	}
	if want := []string{"m: 1 → 10", "m: 2 → 20.0 ± 1.0", "m: 3 → 30 (extrapolated)", "m: 3 → 30 (extrapolated)"}; !slices.Equal(read, want) {
		t.Errorf("got %q", read)
	}
}

func TestTableHoldsTheDataButNoGuides(t *testing.T) {
	header, rows := sample.Table()
	if got := strings.Join(slices.Concat(header, rows[1]), "|"); len(rows) != 3 || got != "Series|m|Work|Plain|2|20.0 ± 1.0" {
		t.Errorf("got %q, %q", header, rows)
	}
}

func TestFileStandsAlone(t *testing.T) {
	svg := sample.SVG(FileWidth, func(Tone) string { return "red" })
	var file struct {
		Title string `xml:"title"`
	}
	if err := xml.Unmarshal([]byte(svg), &file); err != nil || file.Title != sample.Title || strings.Contains(svg, "var(") || !strings.Contains(svg, "Extrapolated") {
		t.Errorf("%v in\n%s", err, svg)
	}
}

func TestAPathIsReadOneDateAtATimeAndListedWhole(t *testing.T) {
	every := Series{Name: "Every", Style: Thin}
	for day := range 251 {
		every.Points = append(every.Points, Point{X: float64(day), Y: 1})
	}
	c := Chart{Series: []Series{every, {Name: "Kept", Style: Dots, Points: every.Points[125:126]}, {Name: "Empty", Style: Line}}}
	d := c.Draw(400)
	kept := d.Step(0, 125)
	if _, rows := c.Table(); len(rows) != 252 || len(d.Read(kept).Values) != 2 || len(d.Read(d.Step(kept, 1)).Values) != 1 || len(d.Legend) != 2 {
		t.Errorf("the table has %d rows, the next date reads %v, and the legend is %v", len(rows), d.Read(d.Step(kept, 1)).Values, d.Legend)
	}
}
