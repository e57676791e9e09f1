// Package state is the state of the page: which view runs on which request, and how that follows
// the form, the address and the parent's messages.
package state

import (
	"errors"
	"slices"
	"time"

	"github.com/asianmc/asianmc/internal/worker"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/experiment"
	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/link"
	"github.com/asianmc/asianmc/ui/internal/panel"
)

// A Host is the browser. It calls back one event at a time.
type Host interface {
	worker.Host
	Cores() int
	// Redraw asks for a frame as soon as the present event has been handled.
	Redraw()
	Address() string
	SetAddress(address string)
	SetTheme(theme string)
	// Post sends JSON to the parent page, if there is one.
	Post(message string)
	// Copy falls back on selecting the input with the given id, which must hold the text by then.
	Copy(text, fallbackID string, done func(ok bool))
	Download(name, mediaType, content string)
	ReadFile(inputID string, limit int, done func(data []byte, err error))
	Fill(inputID, value string)
	// Width returns an element's width in sixteenths of a rem.
	Width(id string) float64
	// Colour returns the value of one of the theme's variables.
	Colour(name string) string
}

// Status says what the run is doing.
type Status string

// The states of a run. Failed means that the request was refused.
const (
	Idle    Status = "idle"
	Running Status = "running"
	Paused  Status = "paused"
	Done    Status = "done"
	Failed  Status = "error"
)

// A Page is the whole state of the page.
type Page struct {
	Host Host
	Form *form.Form
	View experiment.View
	// Link holds the options that the page was opened with, and the views' settings as they are now.
	Link link.Link
	// Notice is a fault of the link or of the page itself, and Refusal one of the request.
	Notice, Refusal string

	pool       *worker.Pool
	experiment experiment.Experiment
	request    pricing.Request
	preset     string
	// wanted is Idle, Running or Paused, as the user left it.
	wanted  Status
	inSight bool
	// waiting is true while a run has had no time yet, for want of being seen.
	waiting bool
	clock   stopwatch
	frames  frames
	calls   []*call
}

// New returns the page that the host's address describes. Nothing runs before [Page.Open].
func New(host Host) *Page {
	p := &Page{Host: host}
	p.Form = form.New(func() {
		p.preset = ""
		p.Restart()
	})
	p.Form.Load(presets[0].request)
	p.request, _ = p.Form.Request() // the presets are sound
	p.readAddress()
	return p
}

// Open starts what the address asked for, and tells the parent page that it may send requests.
func (p *Page) Open() {
	defer p.post(message{Type: "asianmc:ready"})
	p.prepare()
}

// Status returns what the run is doing.
func (p *Page) Status() Status {
	switch {
	case p.Refusal != "":
		return Failed
	case p.experiment == nil:
		return Idle
	case p.wanted != Idle && p.pool.Done():
		return Done
	case p.wanted == Running && p.hidden():
		return Paused
	}
	return p.wanted
}

// Workers returns the size of the pool.
func (p *Page) Workers() int { return p.pool.Size() }

// Panel returns what the view shows. After a refusal, that is still the last good request's.
func (p *Page) Panel() panel.Panel {
	if p.experiment == nil {
		return panel.Panel{}
	}
	return p.experiment.Panel()
}

// Restart runs the present view on what the form says.
func (p *Page) Restart() {
	p.wanted, p.Notice = Running, ""
	p.prepare()
}

// Reset clears the results and waits. It cancels the requests that the parent page has posted.
func (p *Page) Reset() {
	p.cancelCalls()
	p.wanted = Idle
	p.prepare()
}

// Abandon drops the run after a fault of the page itself. The form keeps what was typed.
func (p *Page) Abandon(fault string) {
	p.cancelCalls()
	p.pool.Clear(p.View.Turns)
	p.experiment, p.Notice = nil, "The page met a fault and stopped this run: "+fault
	p.Host.Redraw()
}

// RunOrPause does what the main button says.
func (p *Page) RunOrPause() {
	switch p.Status() {
	case Running:
		p.wanted = Paused
	case Paused:
		p.wanted = Running
	default:
		p.Restart()
	}
	p.steer()
}

// Show switches to a view and runs it.
func (p *Page) Show(view experiment.View) {
	p.View, p.experiment = view, nil
	p.Restart()
}

// prepare queues the view's jobs afresh, and lets them run if that is wanted.
func (p *Page) prepare() {
	if p.View.Instant {
		p.wanted = Running
	}
	p.pool.Clear(p.View.Turns)
	p.clock = stopwatch{}
	request, err := p.Form.Request()
	if p.View.Standalone && err != nil {
		request, err = p.request, nil
	}
	var started experiment.Experiment
	if err == nil {
		started, err = p.View.Start(p.env(), request)
	}
	if p.blame(err); err == nil {
		p.experiment, p.request = started, request
		p.writeAddress()
	} else {
		p.pool.Clear(p.View.Turns)
	}
	p.waiting = p.hidden()
	p.steer()
}

func (p *Page) env() experiment.Env {
	return experiment.Env{
		Pool: p.pool, Settings: &p.Link.Settings, Restart: p.Restart, Adjusted: p.writeAddress, Edit: p.Form.Set,
		Elapsed: func() float64 { return p.clock.read(p.Host.Now()).Seconds() },
	}
}

func (p *Page) blame(err error) {
	switch hasField := p.Form.Blame(err); {
	case err == nil:
		p.Refusal = ""
	case !hasField && !p.Form.Edited() && errors.As(err, new(*pricing.FieldError)):
		p.Refusal = "The link cannot be used: " + err.Error() + ". Edit a field, or start from a preset."
	default:
		p.Refusal = err.Error()
	}
}

func (p *Page) hidden() bool { return p.Link.Embed && !p.inSight && len(p.calls) == 0 }

// steer makes the pool do what the state calls for.
func (p *Page) steer() {
	running := p.wanted == Running && !p.hidden()
	p.clock.run(running && !p.pool.Done(), p.Host.Now())
	p.pool.Pause(!running)
	if p.hidden() {
		p.pool.Release()
	}
	p.Host.Redraw()
}

// SetVisible tells the page whether any of it is in sight. An embed runs only while it is.
func (p *Page) SetVisible(visible bool) {
	if p.inSight = visible; visible && p.waiting {
		// Starting afresh keeps the wait from counting against stop.seconds.
		p.prepare()
	} else {
		p.steer()
	}
}

// Presets returns the control that loads a ready-made request.
func (p *Page) Presets() panel.Control {
	c := panel.Control{Kind: panel.Select, ID: "preset", Label: "Start from", Wide: true, Set: func(id string) {
		if preset, ok := findPreset(id); ok && id != p.preset {
			p.preset = id
			p.Form.Load(preset.request)
			p.Restart()
		}
	}}
	for _, preset := range presets {
		c.Options = append(c.Options, panel.Option{Value: preset.id, Label: preset.title, Chosen: preset.id == p.preset})
	}
	if p.preset == "" {
		c.Options = append(c.Options, panel.Option{Label: "Your own request", Chosen: true, Disabled: true})
	}
	return c
}

// Shows reports whether a part of the page is on show. An embed has only those it asks for.
func (p *Page) Shows(part string) bool {
	return !p.Link.Embed || slices.Contains(p.Link.Controls, part)
}

// A stopwatch adds up the time for which it has run.
type stopwatch struct {
	before time.Duration
	since  time.Time
}

func (s *stopwatch) run(running bool, now time.Time) {
	if s.before, s.since = s.read(now), (time.Time{}); running {
		s.since = now
	}
}

func (s *stopwatch) read(now time.Time) time.Duration {
	if s.since.IsZero() {
		return s.before
	}
	return s.before + now.Sub(s.since)
}
