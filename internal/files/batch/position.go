package batch

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/internal/overlay"
)

// maxQuantity keeps the squares of positions finite.
const maxQuantity = 1e15

// readPosition sets the trade's units. A cell that cannot be read is an error under the titles
// quantity and side. Under a title that was only guessed, it costs the row its position, not its price.
func (b *Book) readPosition(t *trade) error {
	if !b.Layout.Positions {
		return nil
	}
	refuse := func(c cell, err error) error {
		if c.rank() <= 0 {
			return c.blame(err)
		}
		t.warn("The row has no position, since in %v.", c.blame(err))
		return nil
	}
	quantity, sign := 1.0, 1.0
	if c, ok := t.withRole(quantityRole); ok {
		var err error
		if quantity, err = t.quantity(c); err != nil {
			return refuse(c, err)
		}
	} else if c := b.columns.withRole(quantityRole); c != nil {
		t.warn("Column %s is empty, so the quantity was taken as 1.", sheet.Quote(c.title))
	}
	if c, ok := t.withRole(sideRole); ok {
		if sign, ok = sideOf(c.text); !ok {
			return refuse(c, fmt.Errorf("%s is not buy or sell, nor long or short", sheet.Quote(c.text)))
		}
	} else if c := b.columns.withRole(sideRole); c != nil && quantity > 0 {
		t.warn("Column %s is empty, so the trade was taken as bought.", sheet.Quote(c.title))
	}
	if sign < 0 && quantity < 0 {
		t.warn("The trade sells a negative quantity, which makes it long. Give the sign only once.")
	}
	t.warnOfMultiplier()
	t.units = new(sign * quantity)
	return nil
}

func sideOf(text string) (sign float64, ok bool) {
	switch word := sheet.Fold(text); {
	case sheet.Among(word, "buy b bought buyer long l purchase"):
		return 1, true
	case sheet.Among(word, "sell s sold seller short sale write written"):
		return -1, true
	}
	return 0, false
}

func (t *trade) quantity(c cell) (float64, error) {
	text := sheet.Clean(c.text)
	if i := strings.LastIndexByte(text, ' '); i > 0 && sheet.Among(strings.ToLower(text[i+1:]), unitWords) {
		text = text[:i]
	}
	if strings.ContainsAny(text, "%$€£¥₹") {
		return 0, fmt.Errorf("%s is not a number of units of the underlying", sheet.Quote(c.text))
	}
	value, err := c.notation(t.notation.ForCounts()).Value(*roleKeys[quantityRole], text, 0)
	if err != nil {
		return 0, overlay.Explain(err)
	}
	quantity, err := strconv.ParseFloat(string(value.JSON), 64)
	if err != nil || math.Abs(quantity) > maxQuantity {
		return 0, fmt.Errorf("%s is more than the limit of %g", sheet.Quote(c.text), maxQuantity)
	}
	return quantity, nil
}

func (t *trade) warnOfMultiplier() {
	for _, c := range t.others {
		if !c.chosen && sheet.Among(c.Name, "multiplier contractmultiplier contractsize lotsize") && !isOne(c.text) {
			t.warn("The position leaves out column %s. Give the quantity in units of the underlying, not in lots.", sheet.Quote(c.title))
		}
	}
}
