package form

import (
	"cmp"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// timing is the form's own choice of how the fixings are given; it is no key of the request.
const timing = "option.timing"

var timingKey = pricing.Key{
	Path: timing, Type: pricing.TypeChoice, Title: "Fixings given as", Meaning: "How the fixing dates are given.",
	Choices: []string{"fixings", "times", "dates", "schedule"}, Default: "fixings", Common: true,
}

// timedBy lists the keys that belong to some ways of giving the fixings only.
var timedBy = map[string][]string{
	"option.fixings":      {"fixings"},
	"option.start":        {"fixings"},
	"option.include_spot": {"fixings"},
	"option.times":        {"times"},
	"option.dates":        {"dates"},
	"option.schedule":     {"schedule"},
	"option.weights":      {"times", "dates", "schedule"},
	"option.past.fixings": {"dates", "schedule"},
}

// choiceNames spells out the choices whose keys do not speak for themselves.
var choiceNames = map[string]string{
	"price": "Average price", "strike": "Average strike",
	"fixings": "Evenly spaced", "times": "List of times", "dates": "List of dates", "schedule": "Calendar rule",
	"business-day": "Business day", "month-end": "Month end", "modified-following": "Modified following",
	"auto": "Auto", "rmlmc": "RMLMC", "mlmc": "MLMC", "plain": "Plain", "plain-geometric": "Plain + geometric",
}

// firstKeys open their sections, in this order.
var firstKeys = []string{
	"option.average", "option.type", "option.strike", "option.maturity", timing, "option.fixings", "valuation_date",
	"option.schedule.from", "option.schedule.to", "option.schedule.every", "option.times", "option.dates", "option.weights",
	"option.past.count", "option.past.average", "option.past.fixings", "model.name", "method", "seed",
}

// labels replace the titles that say too little without their key's path.
var labels = map[string]string{
	"option.maturity": "Maturity (years)", "option.start": "Starts in (years)", "option.payment": "Payment (years)",
	"stop.std_error": "Stop at standard error", "stop.cost": "Stop at cost",
	"stop.replications": "Stop at replications", "stop.seconds": "Stop at seconds",
}

// Name returns a choice, such as a method, as a label.
func Name(choice string) string {
	if name, ok := choiceNames[choice]; ok || choice == "" {
		return name
	}
	return strings.ToUpper(choice[:1]) + choice[1:]
}

// A Section is a group of fields. Those in More are folded away until they are asked for.
type Section struct {
	Name, Title, MoreTitle string
	Fields, More           []panel.Control
}

var sections = []Section{
	{Name: "option", Title: "Contract", MoreTitle: "Past fixings, payment, more strikes"},
	{Name: "model", Title: "Model", MoreTitle: "Scheme and more"},
	{Name: "market", Title: "Market", MoreTitle: "Curves and dividends"},
	{Name: "run", Title: "Simulation", MoreTitle: "More stop rules"},
}

func sectionOf(path string) string {
	switch top, _, _ := strings.Cut(path, "."); top {
	case "option", "model", "market":
		return top
	case "valuation_date", "day_count":
		return "option"
	case "scheme", "epsilon", "quote":
		return "model"
	}
	return "run"
}

// Sections returns the fields that apply now, simple ones first. It leaves out the ignored keys,
// unless they are at fault.
func (f *Form) Sections(ignored []string) []Section {
	out := slices.Clone(sections)
	for _, key := range f.keys() {
		if slices.ContainsFunc(ignored, func(path string) bool { return isWithin(key, path) }) && !f.blames(key) {
			continue
		}
		s := &out[slices.IndexFunc(out, func(s Section) bool { return s.Name == sectionOf(key.Path) })]
		if field := f.field(key); f.isProminent(key) {
			s.Fields = append(s.Fields, field)
		} else {
			s.More = append(s.More, field)
		}
	}
	return out
}

// Pick returns the fields with the given paths that apply now.
func (f *Form) Pick(paths []string) (fields []panel.Control) {
	keys := f.keys()
	for _, path := range paths {
		for _, key := range keys {
			if isWithin(key, path) {
				fields = append(fields, f.field(key))
			}
		}
	}
	return fields
}

func isWithin(key pricing.Key, path string) bool {
	rest, found := strings.CutPrefix(key.Path, path)
	return found && (rest == "" || rest[0] == '.')
}

// isProminent must not depend on a text that is being typed, or its field would move from under the cursor.
func (f *Form) isProminent(key pricing.Key) bool {
	dated := f.choice(timing) == "dates" || f.choice(timing) == "schedule"
	switch key.Path {
	case "option.times", "option.dates", "option.schedule.every", "option.schedule.from", "option.schedule.to", "stop.cost":
		return true
	case "valuation_date":
		return dated
	case "option.maturity":
		return !dated || f.loaded[key.Path]
	}
	return key.Common || f.loaded[key.Path]
}

// keys returns the keys that apply now, the chosen model's own parameters among them.
func (f *Form) keys() (keys []pricing.Key) {
	for _, key := range f.all {
		switch {
		case key.Path == "model.name":
			keys = append(append(keys, key), f.model().Parameters...)
		case key.Path == "scheme":
			key.Choices = f.model().Schemes
			keys = append(keys, key)
		case !strings.HasPrefix(key.Path, "model.") && f.applies(key):
			keys = append(keys, key)
		}
	}
	return keys
}

func (f *Form) applies(key pricing.Key) bool {
	for path, timings := range timedBy {
		if isWithin(key, path) {
			return slices.Contains(timings, f.choice(timing))
		}
	}
	switch key.Path {
	case "option.strike", "option.strikes":
		return f.choice("option.average") != "strike"
	case "option.include_last":
		return f.choice("option.average") == "strike"
	case "epsilon":
		return f.texts["scheme"] == "euler" || f.texts["scheme"] == "" && f.model().Schemes[0] == "euler"
	}
	return key.Models == nil || slices.Contains(key.Models, f.model().Name)
}

// model returns the chosen model, or the first if the name is unknown.
func (f *Form) model() pricing.ModelInfo {
	return f.models[max(0, slices.IndexFunc(f.models, func(m pricing.ModelInfo) bool { return m.Name == f.texts["model.name"] }))]
}

// leafKeys returns the keys that hold values, in the order of the form.
func leafKeys() []pricing.Key {
	keys := slices.DeleteFunc(append(pricing.Keys(), timingKey), func(key pricing.Key) bool { return key.Type == pricing.TypeObject })
	for i, key := range keys {
		keys[i].Title = cmp.Or(labels[key.Path], key.Title)
	}
	// A key that is not listed has the index −1, which comes last as an unsigned number.
	slices.SortStableFunc(keys, func(a, b pricing.Key) int {
		return cmp.Compare(uint(slices.Index(firstKeys, a.Path)), uint(slices.Index(firstKeys, b.Path)))
	})
	return keys
}
