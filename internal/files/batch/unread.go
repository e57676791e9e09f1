package batch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
)

// This file looks through the columns that give no key for terms of the contract, so that no row is
// priced as if they were not there.

// checkTerms names every term that the price would ignore.
func (t *trade) checkTerms() error {
	var faults []string
	for _, c := range t.others {
		if c.chosen || c.role != "" {
			continue
		}
		if why := t.unhonoured(c); why != "" {
			faults = append(faults, fmt.Sprintf("column %s says %s, but %s", sheet.Quote(c.title), sheet.Quote(sheet.Clean(c.text)), why))
		} else if t.saysPut(c) && !t.all.Has("option.type") && !t.all.Has(payoffPath) {
			t.warn("The row was priced as a call, but column %s says %s. Name that column type to have it read.",
				sheet.Quote(c.title), sheet.Quote(strings.ToLower(sheet.Clean(c.text))))
		}
	}
	if faults == nil {
		return nil
	}
	return fmt.Errorf("%s. If a column is no term of the contract, add --column TITLE=%s", strings.Join(faults, ". Also, "), Own)
}

func (t *trade) saysPut(c cell) bool {
	return sheet.Among(sheet.Fold(c.text), "put p") || describesContract(c) && sheet.HasWord(c.text, "put")
}

const payoffPath, everyPath = "option.payoff", "option.schedule.every"

// unhonoured says why a cell cannot be honoured, or returns "".
func (t *trade) unhonoured(c cell) string {
	if why := t.unhonouredTitle(c); why != "" || !describesContract(c) {
		return why
	}
	return t.unhonouredWords(c)
}

// exotics are the features that no request can give, by the word that names them.
var exotics = [][2]string{
	{"barrier", "a barrier"}, {"knockout", "a barrier"}, {"knockin", "a barrier"}, {"upandout", "a barrier"}, {"upandin", "a barrier"},
	{"downandout", "a barrier"}, {"downandin", "a barrier"}, {"rebate", "a rebate"}, {"lookback", "a lookback"}, {"quanto", "a quanto"},
	{"digital", "a digital payoff"}, {"binary", "a digital payoff"}, {"cliquet", "a cliquet"}, {"autocall", "early redemption"},
	{"american", "early exercise"}, {"bermud", "early exercise"}, {"earlyexercise", "early exercise"}, {"harmonic", "a harmonic average"},
}

func exoticIn(name string) string {
	for _, exotic := range exotics {
		if strings.Contains(name, exotic[0]) {
			return exotic[1] + " cannot be priced"
		}
	}
	return ""
}

// unhonouredTitle judges a column whose title names a feature, and whose cell gives its level or says yes.
func (t *trade) unhonouredTitle(c cell) string {
	word := sheet.Fold(c.text)
	isNumber, isYes := sheet.IsNumber(c.text), sheet.Among(word, "yes y true x")
	if sheet.Among(word, "no n none false nil vanilla") || isNumber && strings.Trim(word, "0pct") == "" {
		return ""
	}
	level := c.Name
	for _, suffix := range []string{"level", "strike", "price", "amount", "at"} {
		level = strings.TrimSuffix(level, suffix)
	}
	switch {
	case exoticIn(c.Name) != "" && (isNumber || isYes || !sheet.HasWord(c.title, "american")):
		return exoticIn(c.Name)
	case sheet.Among(level, "ko ki"):
		return exoticIn("barrier")
	case sheet.Among(c.Name, "geometric floatingstrike averagestrike") && (isYes || isOne(c.text)):
		return t.unhonouredWords(cell{column: c.column, text: c.title})
	case sheet.Among(level, "cap capped floor floored maxpayout maximumpayout maxpayoff payoutcap payoffcap localcap globalcap") && (isNumber || isYes),
		sheet.Among(c.Name, "strike2 k2 secondstrike upperstrike lowerstrike highstrike lowstrike callstrike putstrike") && isNumber:
		return t.unlessInPayoff(c, "a cap, a floor or a second strike must be written in the column payoff, as in min(max(A - 80, 0), 5)")
	case sheet.Among(c.Name, "leverage gearing participation participationrate") && isNumber && !isOne(c.text):
		return t.unlessInPayoff(c, "a factor must be written in the column payoff, or be part of the quantity")
	case isSeasoning(c.Name) && isNumber && !t.all.Has("option.past"):
		return "fixings already made are read only from the columns past_count and past_average, or past_fixings"
	}
	return ""
}

// isSeasoning recognises the titles of what has been fixed so far.
func isSeasoning(name string) bool {
	for _, word := range []string{"average", "avg", "fixings", "fixing"} {
		if rest := strings.Replace(name, word, "", 1); rest != name {
			return sheet.Among(rest, "realized realised running accrued current historical sofar todate done made elapsed past")
		}
	}
	return false
}

func isOne(text string) bool {
	x, err := strconv.ParseFloat(strings.TrimSuffix(strings.ReplaceAll(sheet.Clean(text), ",", "."), "%"), 64)
	return err == nil && (x == 1 && !strings.Contains(text, "%") && !strings.HasSuffix(text, "000") || x == 100 && strings.Contains(text, "%"))
}

// unlessInPayoff accepts a level that the row's payoff or strike already has.
func (t *trade) unlessInPayoff(c cell, why string) string {
	value, err := c.notation(t.notation).Value(*roleKeys[quantityRole], c.text, c.Exponent)
	if err != nil {
		if t.all.Has(payoffPath) {
			return ""
		}
		return why
	}
	level, _ := strconv.ParseFloat(string(value.JSON), 64)
	numbers := strings.FieldsFunc(t.all.Text(payoffPath), func(r rune) bool { return r != '.' && (r < '0' || r > '9') })
	if slices.ContainsFunc(append(numbers, string(t.all.Get("option.strike"))), func(number string) bool {
		x, err := strconv.ParseFloat(number, 64)
		return err == nil && x == level
	}) {
		return ""
	}
	return why
}

// describesContract reports whether a title stands over the kind of a trade. Under other titles, words
// such as "American" and "Digital" are rather the name of a client or a desk.
func describesContract(c cell) bool {
	const kinds = "type style kind product instrument structure exercise averaging average avg mean payoff payout option feature features sampling monitoring frequency freq fixing"
	const others = "counterparty cpty client customer account book desk portfolio entity broker underlying asset id"
	isCompound := slices.ContainsFunc([]string{"type", "style", "method"}, func(end string) bool { return strings.HasSuffix(c.Name, end) })
	return (sheet.HasWord(c.title, kinds) || isCompound) && !sheet.HasWord(c.title, others)
}

// unhonouredWords judges a cell that says what kind of trade the row is.
func (t *trade) unhonouredWords(c cell) string {
	word := sheet.Fold(c.text)
	has := func(words string) bool { return sheet.HasWord(c.text, words) }
	isPlain := !t.all.Has(payoffPath)
	switch {
	case exoticIn(word) != "" && !has("north latin south"):
		return exoticIn(word)
	case sheet.Among(word, "a am amer") && (strings.Contains(c.Name, "exercise") || c.Name == "style"):
		return exoticIn("american")
	case has("geometric geo geom") && t.all.Text("option.mean") != "geometric":
		return "the row asks for an arithmetic average; name the column mean"
	case has("continuous") && !t.isContinuous():
		return "the row has separate fixings; set the column continuous to true in their place"
	case t.contradictsSchedule(c, word):
		return "the row's schedule fixes every " + t.all.Text(everyPath) + "; name the column every"
	case isPlain && t.all.Text("option.average") != "strike" && (sheet.Among(word, "floating avgstrike") ||
		strings.Contains(word, "floatingstrike") || strings.Contains(word, "averagestrike") || word == "strike"):
		return "the row asks for an average price; set the column average to strike"
	case isPlain && has("capped floored"),
		// A row that says call or put is one leg of the structure.
		isPlain && !t.own.Has("option.type") && has("collar swap straddle strangle butterfly fence"):
		return "such a payoff must be written in the column payoff, as in max(A - 85, 0) - max(70 - A, 0)"
	}
	return ""
}

// contradictsSchedule compares a frequency of fixings with the schedule's, which may come from the market.
func (t *trade) contradictsSchedule(c cell, word string) bool {
	every := map[string]string{"daily": "business-day", "weekly": "week", "monthly": "month"}[word]
	// "Averaging: monthly" is left alone, since it may mean an average over each month.
	isOfFixings := sheet.HasWord(c.title, "fixing observation sampling monitoring") || sheet.Among(c.Name, "averagingfrequency avgfrequency freq")
	return every != "" && isOfFixings && t.all.Has(everyPath) && !strings.HasPrefix(t.all.Text(everyPath), every)
}
