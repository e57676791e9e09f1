package batch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// A role is what a column says of a trade, if that is no key of a request.
type role string

const (
	quantityRole   role = "quantity"
	sideRole       role = "side"
	underlyingRole role = "underlying"
	// startRole and endRole bound the averaging period. The key that they give depends on the schedule.
	startRole role = "start"
	endRole   role = "end"
)

// choosableRoles belong to one column of a book, which --column can name.
var choosableRoles = []role{quantityRole, sideRole, underlyingRole}

// roleKeys say how the cells of a role are written.
var roleKeys = map[role]*pricing.Key{
	quantityRole: {Path: "quantity", Type: pricing.TypeNumber},
	startRole:    {Path: "date", Type: pricing.TypeDate},
	endRole:      {Path: "date", Type: pricing.TypeDate},
}

// roleTitles holds the titles of each role, the most telling first.
var roleTitles = map[role][]string{
	quantityRole:   strings.Fields("quantity qty totalquantity notionalquantity units volume position notional"),
	sideRole:       strings.Fields("side buysell longshort buyorsell boughtsold direction position"),
	underlyingRole: strings.Fields("underlying underlier"),
}

// unitWords may follow a quantity. Lots and money are not among them, since a price is for one unit.
const unitWords = "bbl bbls barrel barrels mmbtu mt t tonne tonnes ton tons mwh therm therms gal gallons oz bu bushels share shares unit units"

// roleName is a title without the unit of a quantity, as in "Quantity (bbl)".
func roleName(title string) string {
	words := sheet.Words(title)
	for len(words) > 1 && sheet.Among(words[len(words)-1], unitWords+" in") {
		words = words[:len(words)-1]
	}
	return strings.Join(words, "")
}

func roleOf(title string) role {
	name := roleName(title)
	for _, r := range choosableRoles {
		if slices.Contains(roleTitles[r], name) {
			return r
		}
	}
	switch bound := boundOf(name); {
	case sheet.Among(bound, "start starts begin begins from"), bound != name && sheet.Among(bound, "first effective"):
		return startRole
	case sheet.Among(bound, "end ends until"), bound != name && sheet.Among(bound, "last to") && !isSeasoning(name):
		return endRole
	}
	return ""
}

// boundOf leaves of a title such as "Averaging start date" the word that says which end of the period it is.
func boundOf(name string) string {
	for _, word := range strings.Fields("averaging average avg asian pricing period observation calculation fixing window date day of") {
		name = strings.Replace(name, word, "", 1)
	}
	return name
}

// rank orders the columns that could have one role. The lowest has it.
func (c *column) rank() int {
	if c.chosen {
		return -1
	}
	return slices.Index(roleTitles[c.role], roleName(c.title))
}

// withRole returns nil if no column has the role.
func (cs *columns) withRole(r role) *column {
	var best *column
	for _, c := range cs.all {
		if c.role == r && (best == nil || c.rank() < best.rank()) {
			best = c
		}
	}
	return best
}

// settleRoles leaves each role one column, and returns a note for each that was guessed.
func (cs *columns) settleRoles() (notes []string) {
	for _, r := range choosableRoles {
		best := cs.withRole(r)
		for _, c := range cs.all {
			if c.role == r && c != best {
				c.role = ""
			}
		}
		if best != nil && best.rank() > 1 {
			notes = append(notes, fmt.Sprintf("column %s was taken for the %s", sheet.Quote(best.title), r))
		}
	}
	return notes
}

// withRole returns the row's cell for a role, if it is filled.
func (t terms) withRole(r role) (cell, bool) {
	var best cell
	for _, c := range t.others {
		if c.role == r && (best.column == nil || c.rank() < best.rank()) {
			best = c
		}
	}
	return best, best.column != nil
}

func (t terms) underlying() string {
	c, _ := t.withRole(underlyingRole)
	return sheet.Clean(c.text)
}
