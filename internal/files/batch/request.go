package batch

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

// A trade is a row as it was understood.
type trade struct {
	terms
	market *terms
	// own holds the keys that the row sets, and all those of the market and the defaults as well.
	own, all overlay.Layer
	notation *sheet.Notation

	request pricing.Request
	units   *float64
	// paidOn is set if the trade was paid before the valuation date.
	paidOn   string
	warnings []string
}

func (t *trade) warn(format string, args ...any) {
	t.warnings = append(t.warnings, fmt.Sprintf(format, args...))
}

// trade lays a row over its market and the defaults, and checks the columns that give no key.
func (b *Book) trade(row Row) (*trade, error) {
	terms, err := b.source.terms(row)
	if err != nil {
		return nil, err
	}
	t := &trade{terms: terms.withOnePayoff()}
	if t.market, err = b.options.Market.row(terms.underlying()); err != nil {
		return nil, err
	}
	if err := b.assemble(t); err != nil {
		return nil, t.blame(err)
	}
	periodErr, termsErr := t.readPeriod(), t.checkTerms()
	t.trimHistory()
	if t.request, err = t.all.Request(); err != nil {
		return nil, cmp.Or(periodErr, termsErr, t.blame(err))
	}
	if t.checkPayment(); t.paidOn == "" && cmp.Or(periodErr, termsErr) != nil {
		return nil, joinErrors(periodErr, termsErr)
	}
	t.warnings = append(t.warnings, t.all.Warnings()...)
	return t, b.readPosition(t)
}

// withOnePayoff settles a row that has both a type and a payoff, where one only describes the other: a type
// such as "collar", or the formula of a plain call or put.
func (t terms) withOnePayoff() terms {
	place := func(path string) int {
		return slices.IndexFunc(t.cells, func(c cell) bool { return c.key.Path == path })
	}
	kind, payoff := place("option.type"), place(payoffPath)
	if kind < 0 || payoff < 0 {
		return t
	}
	gain := map[string]string{"call": "a-k", "c": "a-k", "put": "k-a", "p": "k-a"}[sheet.Fold(t.cells[kind].text)]
	formula := strings.ToLower(strings.ReplaceAll(sheet.Clean(t.cells[payoff].text), " ", ""))
	switch {
	case gain == "":
		t.others = append(t.others, t.cells[kind])
		t.cells = slices.Delete(t.cells, kind, kind+1)
	case slices.Contains([]string{"max(" + gain + ",0)", "max(0," + gain + ")", "(" + gain + ")+"}, formula):
		t.cells = slices.Delete(t.cells, payoff, payoff+1)
	}
	return t
}

// joinErrors keeps to one line, since the message goes in a cell.
func joinErrors(first, second error) error {
	if first != nil && second != nil {
		return fmt.Errorf("%w; %w", first, second)
	}
	return cmp.Or(first, second)
}

func (b *Book) assemble(t *trade) error {
	options, err := b.clock(t.terms, t.market)
	if err != nil {
		return err
	}
	t.notation = b.notation.With(options)
	beneath, err := b.defaultsUnder(options)
	if err != nil {
		return err
	}
	if t.market != nil {
		// The trade's model decides whether the market's beta or theta is a parameter.
		model, _ := b.layer(t.terms, options, overlay.SetsModel)
		market, err := b.options.Market.layer(*t.market, options, model.Over(nil), beneath)
		if err != nil {
			return err
		}
		beneath = market.Over(beneath)
	}
	if t.own, err = b.keys(t.terms, options, nil, beneath); err != nil {
		return err
	}
	if t.all = t.own; t.terms.request == nil || t.market != nil || len(b.options.Defaults) > 0 {
		t.all = t.own.WithDefaults(beneath)
	}
	return nil
}

// clock returns the options under which a row's cells and files are read.
func (b *Book) clock(t terms, market *terms) (sheet.Options, error) {
	options := b.options.Defaults.Clock(b.options.Sheet)
	options.Underlying = t.underlying()
	if market != nil {
		layer, err := b.options.Market.book.layer(*market, options, overlay.SetsClock)
		if err != nil {
			return options, b.options.Market.blame(options.Underlying, err)
		}
		options = layer.Clock(options)
	}
	layer, err := b.layer(t, options, overlay.SetsClock)
	return layer.Clock(options), err
}

// defaultsUnder returns the defaults as a row's valuation date and day count would have them read.
func (b *Book) defaultsUnder(options sheet.Options) (overlay.Layer, error) {
	options.Underlying = ""
	return b.defaults.get(options, func() (defaults overlay.Layer, err error) {
		if defaults = b.options.Defaults; b.options.ReadDefaults != nil && options != defaults.Clock(b.options.Sheet) {
			defaults, err = b.options.ReadDefaults(options)
		}
		return defaults.Over(overlay.BlackScholes), err
	})
}

// keys reads all of a row's keys. A cell that may be the user's own waits until the model is known.
func (b *Book) keys(t terms, options sheet.Options, above, beneath overlay.Layer) (overlay.Layer, error) {
	sure := t
	sure.cells = slices.DeleteFunc(slices.Clone(t.cells), func(c cell) bool { return c.alsoRisk() })
	layer, err := b.layer(sure, options, func(pricing.Key) bool { return true })
	if err != nil || len(sure.cells) == len(t.cells) {
		return layer, err
	}
	model := above.Model(layer.Over(nil), beneath)
	unsure := terms{cells: slices.DeleteFunc(slices.Clone(t.cells), func(c cell) bool { return !c.alsoRisk() })}
	parameters, err := b.layer(unsure, options, func(key pricing.Key) bool { return overlay.ModelHas(model, key.Path) })
	return append(layer, parameters...), err
}

// layer reads the cells for the keys that are wanted, or else the whole of a request in JSON.
func (b *Book) layer(t terms, options sheet.Options, wanted func(pricing.Key) bool) (overlay.Layer, error) {
	if t.request != nil {
		if _, err := pricing.Parse(t.request); err != nil {
			return nil, err
		}
		return overlay.OfJSON(t.request)
	}
	var layer overlay.Layer
	for _, c := range t.cells {
		if wanted(c.key) {
			values, err := b.read(c, options)
			if err != nil {
				return nil, err
			}
			layer = append(layer, values...)
		}
	}
	return layer, nil
}

func (b *Book) read(c cell, options sheet.Options) (overlay.Layer, error) {
	if c.isJSON && c.text[0] == '[' && c.Exponent == 0 {
		return overlay.Layer{{Path: c.key.Path, JSON: []byte(c.text)}}, nil
	}
	// A file has a notation of its own, whichever way its name was stored.
	load := func(key pricing.Key, name string, _ sheet.Options) (overlay.Layer, error) {
		return b.files.load(key, name, options)
	}
	layer, err := overlay.Reader{Notation: c.notation(b.notation.With(options)), Load: load}.Read(c.key, c.text, c.Exponent)
	return layer, c.blame(err)
}

// notation returns the book's, unless the cell is a number that JSON or a workbook stores.
func (c cell) notation(book *sheet.Notation) *sheet.Notation {
	if c.isJSON || c.isStored {
		return book.Stored()
	}
	return book
}

func (c cell) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("column %s: %w", sheet.Quote(c.title), err)
}

// blame adds to a refusal the column behind its field.
func (t *trade) blame(err error) error {
	refusal, ok := errors.AsType[*pricing.FieldError](err)
	if !ok {
		return err
	}
	gives := func(c cell) bool { return overlay.Gives(c.key, refusal) }
	message := refusal.Message + overlay.Hint(refusal, t.all, "a column holidays or --holidays")
	if i := slices.IndexFunc(t.cells, gives); i >= 0 {
		return fmt.Errorf("%s (column %s): %s", refusal.Field, sheet.Quote(t.cells[i].title), message)
	}
	if t.market != nil {
		if i := slices.IndexFunc(t.market.cells, gives); i >= 0 {
			return fmt.Errorf("%s (the market's column %s): %s", refusal.Field, sheet.Quote(t.market.cells[i].title), message)
		}
	}
	return fmt.Errorf("%s: %s", refusal.Field, message)
}
