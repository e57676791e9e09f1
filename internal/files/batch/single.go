package batch

import (
	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// TableOf returns a header and a row: the columns that a book of one request would gain.
func TableOf(request pricing.Request, result pricing.Result) (table []sheet.Row, err error) {
	layer, err := overlay.Of(request)
	if err != nil {
		return nil, err
	}
	b := Book{Layout: Layout{Format: CSV, Notes: true}}
	b.seeExtras(layer)
	write, err := NewTableWriter(func(row sheet.Row) error {
		table = append(table, row)
		return nil
	}, b.Layout)
	if err == nil {
		err = write(Row{Result: &result})
	}
	return table, err
}
