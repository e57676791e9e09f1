package form

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

func (f *Form) field(key pricing.Key) panel.Control {
	c := panel.Control{
		ID: "f-" + strings.ReplaceAll(key.Path, ".", "-"), Name: key.Path, Label: key.Title, Hint: key.Meaning,
		Value: f.texts[key.Path], Placeholder: key.Default,
		Set: func(text string) { f.Set(key.Path, text) },
	}
	if f.blames(key) {
		c.Error = f.fault.Message
	}
	switch key.Type {
	case pricing.TypeNumber, pricing.TypeInteger:
		// A phone's decimal keypad has no minus sign.
		c.Numeric = key.Range.Min >= 0
		if title := f.supersededBy(key.Path); title != "" && c.Value != "" && f.edited {
			c.Note = "Not used: the " + strings.ToLower(title) + " takes its place."
		}
	case pricing.TypeDate:
		c.Placeholder = "YYYY-MM-DD"
	case pricing.TypeBoolean:
		c.Kind, c.Wide = panel.Checkbox, true
	case pricing.TypeChoice:
		c.Kind, c.Options = panel.Select, f.options(key)
		c.Wide = !slices.Contains([]string{"option.average", "option.type", "method", "day_count", timing}, key.Path)
	case pricing.TypeChoices:
		c.Kind, c.Options, c.Wide = panel.Checks, f.options(key), true
		c.Set = func(choice string) { f.Set(key.Path, strings.Join(Toggle(strings.Fields(c.Value), choice), " ")) }
	default:
		c.Kind, c.Wide, c.Placeholder = panel.Cells, true, write(key, json.RawMessage(key.Example))
		c.SetFile = func(data []byte, err error) { f.setFile(key.Path, data, err) }
		if r := f.readings[key.Path]; r.text == c.Value {
			c.Note = strings.Join(r.Notes, " ")
		}
	}
	return c
}

func (f *Form) blames(key pricing.Key) bool { return f.fault != nil && f.fault.Field == key.Path }

// Toggle returns the list with the item added, or removed if it was there.
func Toggle(list []string, item string) []string {
	if i := slices.Index(list, item); i >= 0 {
		return slices.Delete(slices.Clone(list), i, i+1)
	}
	return append(slices.Clone(list), item)
}

func (f *Form) options(key pricing.Key) (options []panel.Option) {
	chosen := strings.Fields(f.choice(key.Path))
	if key.Path == "scheme" && len(chosen) == 0 {
		chosen = key.Choices[:1]
	}
	for i, choice := range key.Choices {
		option := panel.Option{Value: choice, Label: Name(choice), Chosen: slices.Contains(chosen, choice)}
		if key.Path == "model.name" {
			option.Label = f.models[i].Title
		}
		options = append(options, option)
	}
	if key.Type == pricing.TypeChoice && !slices.ContainsFunc(options, func(o panel.Option) bool { return o.Chosen }) {
		options = append(options, panel.Option{Value: f.texts[key.Path], Label: "Choose…", Chosen: true, Disabled: true})
	}
	return options
}

// NotationFields returns the choices that settle ambiguous numbers and dates.
func (f *Form) NotationFields() []panel.Control {
	return []panel.Control{{
		Kind: panel.Select, ID: "date-order", Label: "Date order", Hint: "How to read 03/04/2027.",
		Options: panel.Choose(string(f.notation.DateOrder),
			"", "Detect", string(sheet.DayFirst), "Day first", string(sheet.MonthFirst), "Month first"),
		Set: func(order string) { f.notation.DateOrder = sheet.DateOrder(order); f.Changed() },
	}, {
		Kind: panel.Select, ID: "decimal-mark", Label: "Decimal mark", Hint: "How to read 1,234 and 1.234.",
		Options: panel.Choose(string(f.notation.Decimal), "", "Detect", string(sheet.Point), "Point", string(sheet.Comma), "Comma"),
		Set:     func(mark string) { f.notation.Decimal = sheet.Decimal(mark); f.Changed() },
	}}
}
