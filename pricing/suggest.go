package pricing

import (
	"encoding/json"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// synonyms are what other pricers call our keys and choices, in the form that fold gives.
var synonyms = map[string]string{
	"vol": "sigma", "volatility": "sigma", "dividend": "yield", "dividendyield": "yield", "q": "yield",
	"r": "rate", "interestrate": "rate", "riskfreerate": "rate", "s0": "spot", "k": "strike",
	"t": "maturity", "expiry": "maturity", "m": "fixings", "paths": "replications", "samples": "replications",
	"tolerance": "std_error", "amount": "value", "price": "value", "rate": "value", "sigma": "value",
	"bs": blackScholes, "gbm": blackScholes, "vg": "variance-gamma", "sqrt": "square-root",
	"daily": "business-day", "fixed": averagePrice, "floating": averageStrike,
}

// fold drops the differences of letter case and punctuation.
func fold(word string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, clip(word))
}

// nearest returns the known word that is most like word, and whether it is like it at all.
func nearest(word string, known []string) (best string, alike bool) {
	word = fold(word)
	if synonym := synonyms[word]; slices.Contains(known, synonym) {
		return synonym, true
	}
	least := 0
	for i, candidate := range known {
		if distance := levenshtein.ComputeDistance(word, fold(candidate)); i == 0 || distance < least {
			best, least = candidate, distance
		}
	}
	return best, least <= max(2, len(word)/3)
}

// unknownKey refuses a name that is not among the members of the object at path.
func unknownKey(path, name string, members []Key, object reflect.Value) error {
	known := names(members)
	best, alike := nearest(name, known)
	field := join(path, strings.Trim(quote(name), `"`))
	if name == "" {
		field = join(path, `""`)
	}
	if model, ok := object.Addr().Interface().(*Model); ok && findModel(model.Name) != nil {
		if other, ok := findKey(keysByParent()["model"], name); ok {
			return refuse(field, "%s has no parameter %s, which belongs to %s; it takes %s",
				model.Name, name, list(other.Models, "and"), list(known[1:], "and"))
		}
	}
	if home := homeOf(name); home != "" && fold(best) != fold(name) && !strings.HasSuffix(path, "]") && home != join(path, best) {
		return refuse(field, "unknown key; did you mean %s? The keys here are %s", home, list(known, "and"))
	}
	if alike {
		return refuse(field, "unknown key; did you mean %q?", best)
	}
	return refuse(field, "unknown key; the nearest is %q, and the keys here are %s", best, list(known, "and"))
}

// homeOf returns the path of the key that a misplaced name stands for, if there is one.
func homeOf(name string) string {
	for _, candidate := range []string{name, synonyms[fold(name)]} {
		if key, ok := findKey(allKeys(), candidate); ok {
			return key.Path
		}
	}
	return ""
}

// textHint guesses what was meant by a string that key does not allow.
func textHint(key Key, text string) string {
	switch key.Type {
	case TypeChoice:
		if best, alike := nearest(text, key.Choices); alike {
			return "; did you mean " + strconv.Quote(best) + "?"
		}
	case TypeNumber, TypeInteger:
		digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
		x, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		switch {
		case (Key{Type: TypeDate}).accepts(text) && datedTwins[key.Path] != "":
			return "; a date goes in " + datedTwins[key.Path]
		case err != nil || !key.Range.holds(x) && !percent:
		case percent:
			return "; write " + number(x/100)
		default:
			return "; leave out the quotes"
		}
	}
	return ""
}

// datedTwins gives, for a key that takes years, the key that takes dates.
var datedTwins = map[string]string{
	"option.maturity": "option.maturity_date", "option.payment": "option.payment_date",
	"option.times": "option.dates", "option.start": "option.schedule.from", "time": "the key date",
}

func badNumber(key Key, path string, x float64) error {
	return badValue(key, path, json.Number(strconv.FormatFloat(x, 'g', -1, 64)))
}
