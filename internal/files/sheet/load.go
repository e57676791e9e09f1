package sheet

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
)

// Loaded is what a table gives a request.
type Loaded struct {
	// Values has the list asked for. A schedule, asked for as option.times or option.dates, comes
	// as the one that its cells call for, followed by option.weights if it has them.
	Values []Value
	// Notes say what was guessed or left out, for the user to check.
	Notes []string
}

// Load reads a table for a key that takes a list of numbers or dates, a table or a matrix.
// Rows come out in order of date. A fault in the text is an [*Error].
func Load(key pricing.Key, r io.Reader, options Options) (Loaded, error) {
	if key.Type == pricing.TypeMatrix {
		return loadMatrix(key, r, options)
	}
	columns := columnsOf(key)
	if len(columns) == 0 {
		return Loaded{}, fault("%s takes no table", key.Path)
	}
	g, err := readGrid(r, func(h Heading) bool {
		return slices.ContainsFunc(columns, func(c column) bool { return slices.Contains(c.names, h.Name) })
	}, key.MaxItems)
	if g != nil && len(g.rows) == 0 && g.header.Cells != nil && slices.Contains(mayBeEmpty, key.Path) {
		return Loaded{[]Value{{key.Path, jsonList(nil)}}, []string{"the table has only its header"}}, nil
	}
	if err != nil {
		return Loaded{}, err
	}
	if columns, err = g.lay(key, columns, options); err != nil {
		return Loaded{}, err
	}
	if key.Path == pastFixings {
		g.dropGaps(columns[1].index)
	}
	records, err := g.read(columns, options)
	if err == nil && columns[0].isWhen {
		records, err = inOrder(key, records)
	}
	if err != nil {
		return Loaded{}, err
	}
	return Loaded{valuesOf(key, columns, records), g.notes}, nil
}

const pastFixings = "option.past.fixings"

// mayBeEmpty lists the keys for which a header without rows says that there are none.
var mayBeEmpty = []string{pastFixings, "option.schedule.holidays", "market.dividends"}

// dropGaps leaves out the days without a price, which histories list for holidays. If one of them is
// a fixing date, pricing names it.
func (g *grid) dropGaps(prices int) {
	isGap := func(row Row) bool { return IsBlank(row.Cell(prices)) }
	if first := slices.IndexFunc(g.rows, isGap); first >= 0 {
		line, rows := g.rows[first].Line, len(g.rows)
		g.rows = slices.DeleteFunc(g.rows, isGap)
		g.note("rows without a price were left out: %d, the first on line %d", rows-len(g.rows), line)
	}
}

// lay returns the columns that the table has, each with its place.
func (g *grid) lay(key pricing.Key, columns []column, options Options) ([]column, error) {
	if err := g.reshape(columns, options); err != nil {
		return nil, err
	}
	if err := g.place(columns); err != nil {
		return nil, err
	}
	if isSchedule(key) || slices.ContainsFunc(key.Columns, takesYears) {
		if err := g.chooseTimes(&columns[0]); err != nil {
			return nil, err
		}
	}
	// An optional column without content is as good as none.
	return slices.DeleteFunc(columns, func(c column) bool {
		filled := func(row Row) bool { return Clean(row.Cell(c.index)) != "" }
		return c.index < 0 || !c.key.Required && !slices.ContainsFunc(g.rows, filled)
	}), nil
}

// A record is one row's JSON, a value for each column.
type record struct {
	line   int
	values []json.RawMessage
	// years orders the rows of a table by times; dates order as text.
	years float64
}

func (g *grid) read(columns []column, options Options) ([]record, error) {
	notation := NewNotation(options, g.separator)
	for _, row := range g.rows {
		for _, c := range columns {
			notation.See(c.key, row.Cell(c.index))
		}
	}
	records := make([]record, len(g.rows))
	for i, row := range g.rows {
		if first := g.rows[0]; g.header.Cells == nil && row.count(isValue) > first.count(isValue) {
			return nil, faultAt(row.Line, "the row has more values than line %d", first.Line)
		}
		records[i].line = row.Line
		for _, c := range columns {
			value, number, err := c.read(notation, row.Cell(c.index))
			if err != nil {
				err.Line, err.Column = row.Line, g.title(c.index)
				return nil, err
			}
			if records[i].values = append(records[i].values, value); c.isWhen {
				records[i].years = number
			}
		}
	}
	return records, nil
}

// read checks the range here, while the line is still known.
func (c column) read(notation *Notation, cell string) (json.RawMessage, float64, *Error) {
	if c.key.Type == pricing.TypeDate {
		date, err := notation.date(cell)
		return jsonString(date), 0, err
	}
	if c.key.Default != "" && Clean(cell) == "" {
		cell = c.key.Default
	}
	x, err := notation.numberFor(c.key, cell, c.exponent)
	if r := c.key.Range; err == nil && r != nil && (x < r.Min || x > r.Max) {
		err = fault("must be %s, not %s", c.key.Allowed(), Quote(cell))
	}
	return jsonNumber(x), x, err
}

// inOrder sorts by date, since price histories often come newest first.
func inOrder(key pricing.Key, records []record) ([]record, error) {
	compare := func(a, b record) int {
		return cmp.Or(cmp.Compare(a.years, b.years), strings.Compare(string(a.values[0]), string(b.values[0])))
	}
	slices.SortStableFunc(records, compare)
	switch key.Path {
	case "option.schedule.holidays": // calendars of several markets overlap
		return slices.CompactFunc(records, func(a, b record) bool { return compare(a, b) == 0 }), nil
	case "market.dividends": // a special dividend may share its date with a regular one
		return records, nil
	}
	for i := 1; i < len(records); i++ {
		if compare(records[i-1], records[i]) == 0 {
			return nil, faultAt(records[i].line, "%s is also on line %d; keep one", records[i].values[0], records[i-1].line)
		}
	}
	return records, nil
}

func valuesOf(key pricing.Key, columns []column, records []record) []Value {
	list := func(item func(record) json.RawMessage) json.RawMessage {
		items := make([]json.RawMessage, len(records))
		for i, r := range records {
			items[i] = item(r)
		}
		return jsonList(items)
	}
	if key.Type == pricing.TypeTable {
		return []Value{{key.Path, list(func(r record) json.RawMessage { return jsonObject(columns, r.values) })}}
	}
	paths := []string{key.Path}
	if isSchedule(key) {
		paths = []string{"option." + columns[0].key.Path + "s", "option.weights"}
	}
	values := make([]Value, len(columns))
	for i := range columns {
		values[i] = Value{paths[i], list(func(r record) json.RawMessage { return r.values[i] })}
	}
	return values
}

func jsonObject(columns []column, values []json.RawMessage) json.RawMessage {
	members := make([]string, len(columns))
	for i, c := range columns {
		members[i] = `"` + c.key.Path + `":` + string(values[i])
	}
	return json.RawMessage("{" + strings.Join(members, ",") + "}")
}

// loadMatrix skips the labels above and to the left of the numbers.
func loadMatrix(key pricing.Key, r io.Reader, options Options) (Loaded, error) {
	g, err := readGrid(r, func(Heading) bool { return false }, key.MaxItems)
	if err != nil {
		return Loaded{}, err
	}
	if g.separator == oneColumn && len(g.rows) > 1 {
		g.splitCells()
	}
	first := g.rows[0]
	labels := first.width()
	for _, row := range g.rows {
		if i := slices.IndexFunc(row.Cells, isValue); i >= 0 {
			labels = min(labels, i)
		}
	}
	if size := first.width() - labels; size != len(g.rows) {
		return Loaded{}, faultAt(first.Line, "a matrix of %d rows needs as many numbers in each, not %d", len(g.rows), size)
	}
	columns := make([]column, len(g.rows))
	for i := range columns {
		columns[i] = column{key: pricing.Key{Type: pricing.TypeNumber, Range: key.Range}, index: labels + i}
	}
	records, err := g.read(columns, options)
	if err != nil {
		return Loaded{}, err
	}
	rows := make([]json.RawMessage, len(records))
	for i, r := range records {
		rows[i] = jsonList(r.values)
	}
	return Loaded{Values: []Value{{key.Path, jsonList(rows)}}}, nil
}
