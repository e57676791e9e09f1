package batch

import (
	"errors"
	"fmt"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// jsonNotation reads JSON's numbers, whatever the book's strings use.
var jsonNotation = sheet.NewNotation(sheet.Options{Decimal: sheet.Point}, ',')

func (b *Book) read(c cell) (overlay.Layer, error) {
	if c.isJSON && c.text[0] == '[' && c.Exponent == 0 {
		return overlay.Layer{{Path: c.key.Path, JSON: []byte(c.text)}}, nil
	}
	reader := overlay.Reader{Notation: b.notation, Load: b.files.load}
	if c.isJSON {
		reader.Notation = jsonNotation
	}
	layer, err := reader.Read(c.key, c.text, c.Exponent)
	if err != nil {
		return nil, fmt.Errorf("column %s: %w", sheet.Quote(c.title), err)
	}
	return layer, nil
}

// request lays what a row says over the defaults.
func (b *Book) request(t terms) (pricing.Request, error) {
	if t.request == nil {
		layer, err := b.layer(t.cells)
		if err != nil {
			return pricing.Request{}, err
		}
		return layer.WithDefaults(b.options.Defaults.Over(overlay.BlackScholes)).Request()
	}
	request, err := pricing.Parse(t.request)
	if err != nil || len(b.options.Defaults) == 0 {
		return request, err
	}
	layer, err := overlay.OfJSON(t.request)
	if err != nil {
		return request, err
	}
	return layer.WithDefaults(b.options.Defaults.Over(overlay.BlackScholes)).Request()
}

// layer reads a row's cells. Those that may be the user's own wait until the model is known.
func (b *Book) layer(cells []cell) (overlay.Layer, error) {
	var layer overlay.Layer
	for _, waited := range []bool{false, true} {
		model := layer.Model(b.options.Defaults, overlay.BlackScholes)
		for _, c := range cells {
			if c.alsoRisk() != waited || waited && !overlay.ModelHas(model, c.key.Path) {
				continue
			}
			values, err := b.read(c)
			if err != nil {
				return nil, err
			}
			layer = append(layer, values...)
		}
	}
	return layer, nil
}

// blame adds to a refusal the column behind its field.
func (t terms) blame(err error) error {
	refusal, ok := errors.AsType[*pricing.FieldError](err)
	if !ok {
		return err
	}
	path, _, _ := strings.Cut(refusal.Field, "[")
	for _, c := range t.cells {
		if c.key.Path == path || sheet.Twin(c.key.Path) == path {
			return fmt.Errorf("%s (column %s): %s", refusal.Field, sheet.Quote(c.title), refusal.Message)
		}
	}
	return err
}
