package lab

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/link"
	"github.com/asianmc/asianmc/ui/internal/pool"
	"github.com/asianmc/asianmc/ui/internal/study"
)

const (
	// mostWorkers caps the default, as each worker holds its own memory.
	mostWorkers = 32
	// mostEmbedWorkers leaves cores for the page around an embed, and for its other embeds.
	mostEmbedWorkers = 4
)

var (
	usualRivals = []string{"plain", "plain-geometric", "rmlmc", "auto"}
	// pageParts are what the controls parameter may name besides the keys of a request.
	pageParts = []string{"presets", "methods", "form", "views", "share", "none"}
)

// FollowAddress starts over from an address that the user has changed.
func (l *Lab) FollowAddress() {
	l.readAddress()
	l.prepare()
}

func (l *Lab) readAddress() {
	to, err := link.Parse(l.Host.Address())
	var viewNames, presetIDs, keys []string
	for _, view := range study.Views {
		viewNames = append(viewNames, view.Name)
	}
	for _, p := range presets {
		presetIDs = append(presetIDs, p.id)
	}
	for _, key := range pricing.Keys() {
		keys = append(keys, key.Path)
	}
	err = errors.Join(err,
		check("view", viewNames, nil, to.View), check("preset", presetIDs, nil, to.Preset),
		check("methods", study.Methods, nil, to.Methods...), check("controls", pageParts, keys, to.Controls...))
	if l.Notice = ""; err != nil {
		l.Notice = "Part of this link was not understood: " + strings.ReplaceAll(err.Error(), "\n", "; ") + "."
	}

	l.Link, l.View, l.study = to, study.Views[max(0, slices.Index(viewNames, to.View))], nil
	if to.Methods == nil {
		l.Link.Methods = usualRivals
	}
	start, _ := findPreset(to.Preset)
	l.Form.Load(cmp.Or(to.Request, start.request))
	if l.preset = start.id; to.Request != "" {
		l.preset = presetOf(to.Request)
	}
	if l.wanted = Idle; to.Run {
		l.wanted = Running
	}
	l.SetTheme(to.Theme)
	l.sizePool()
}

// check reports the first value of a link's parameter that is neither a choice nor a request's key.
func check(parameter string, choices, keys []string, values ...string) error {
	for _, value := range values {
		if value == "" || slices.Contains(choices, value) || slices.Contains(keys, value) {
			continue
		}
		allowed := strings.Join(choices, ", ")
		if keys != nil {
			allowed += ", or a key of the request such as model.sigma"
		}
		return fmt.Errorf("%s is %s, but must be one of %s", parameter, sheet.Quote(value), allowed)
	}
	return nil
}

// presetOf returns the id of the preset whose address holds the request, if there is one.
func presetOf(request string) string {
	for _, p := range presets {
		parsed, _ := pricing.Parse([]byte(p.request))
		if parsed.Seed = new(uint64(1)); writeRequest(parsed) == request {
			return p.id
		}
	}
	return ""
}

func writeRequest(request pricing.Request) string {
	text, _ := json.Marshal(request) // a parsed request holds only finite numbers
	return string(text)
}

func (l *Lab) sizePool() {
	size := min(max(l.Host.Cores(), 1), mostWorkers)
	if l.Link.Embed {
		size = min((size+1)/2, mostEmbedWorkers)
	}
	size = cmp.Or(l.Link.Workers, size)
	if l.pool != nil && l.pool.Size() != size {
		l.cancelCalls()
		l.pool.Clear(pool.InOrder)
		l.pool.Release()
		l.pool = nil
	}
	if l.pool == nil {
		l.pool = pool.New(l.Host, size, l.progressed)
	}
}

// SetTheme sets "light" or "dark", or "" to follow the system.
func (l *Lab) SetTheme(theme string) {
	l.Link.Theme = theme
	l.Host.SetTheme(theme)
}

// link returns the link that brings back what is on show.
func (l *Lab) link() link.Link {
	to := l.Link
	to.View, to.Preset, to.Run, to.Request = l.View.Name, "", l.wanted != Idle, writeRequest(l.request)
	if slices.Equal(to.Methods, usualRivals) {
		to.Methods = nil
	} else if len(to.Methods) == 0 {
		to.Methods = []string{cmp.Or(l.request.Method, "auto")}
	}
	return to
}

func (l *Lab) writeAddress() { l.Host.SetAddress(l.link().Address(l.Host.Address())) }
