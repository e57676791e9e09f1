// Package lab is the state of the page: which view runs on which request, and how that follows
// the form, the address and the parent's messages.
package lab

import (
	"errors"
	"slices"
	"time"

	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/form"
	"github.com/asianmc/asianmc/ui/internal/link"
	"github.com/asianmc/asianmc/ui/internal/panel"
	"github.com/asianmc/asianmc/ui/internal/pool"
	"github.com/asianmc/asianmc/ui/internal/study"
)

// A Host is the browser. It calls back one event at a time.
type Host interface {
	pool.Host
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

// State says what the run is doing.
type State string

// The states of a run. Failed means that the request was refused.
const (
	Idle    State = "idle"
	Running State = "running"
	Paused  State = "paused"
	Done    State = "done"
	Failed  State = "error"
)

// A Lab is the whole state of the page.
type Lab struct {
	Host Host
	Form *form.Form
	View study.View
	// Link holds the options that the page was opened with, and the views' settings as they are now.
	Link link.Link
	// Notice is a fault of the link or of the page itself, and Refusal one of the request.
	Notice, Refusal string

	pool    *pool.Pool
	study   study.Study
	request pricing.Request
	preset  string
	// wanted is Idle, Running or Paused, as the user left it.
	wanted  State
	inSight bool
	// waiting is true while a run has had no time yet, for want of being seen.
	waiting bool
	clock   stopwatch
	frames  frames
	calls   []*call
}

// New returns the lab that the host's address describes. Nothing runs before [Lab.Open].
func New(host Host) *Lab {
	l := &Lab{Host: host}
	l.Form = form.New(func() {
		l.preset = ""
		l.Restart()
	})
	l.Form.Load(presets[0].request)
	l.request, _ = l.Form.Request() // the presets are sound
	l.readAddress()
	return l
}

// Open starts what the address asked for, and tells the parent page that it may send requests.
func (l *Lab) Open() {
	defer l.post(message{Type: "asianmc:ready"})
	l.prepare()
}

// State returns what the run is doing.
func (l *Lab) State() State {
	switch {
	case l.Refusal != "":
		return Failed
	case l.study == nil:
		return Idle
	case l.wanted != Idle && l.pool.Done():
		return Done
	case l.wanted == Running && l.hidden():
		return Paused
	}
	return l.wanted
}

// Workers returns the size of the pool.
func (l *Lab) Workers() int { return l.pool.Size() }

// Panel returns what the view shows. After a refusal, that is still the last good request's.
func (l *Lab) Panel() panel.Panel {
	if l.study == nil {
		return panel.Panel{}
	}
	return l.study.Panel()
}

// Restart runs the present view on what the form says.
func (l *Lab) Restart() {
	l.wanted, l.Notice = Running, ""
	l.prepare()
}

// Reset clears the results and waits. It cancels the requests that the parent page has posted.
func (l *Lab) Reset() {
	l.cancelCalls()
	l.wanted = Idle
	l.prepare()
}

// Abandon drops the run after a fault of the page itself. The form keeps what was typed.
func (l *Lab) Abandon(fault string) {
	l.cancelCalls()
	l.pool.Clear(l.View.Turns)
	l.study, l.Notice = nil, "The page met a fault and stopped this run: "+fault
	l.Host.Redraw()
}

// RunOrPause does what the main button says.
func (l *Lab) RunOrPause() {
	switch l.State() {
	case Running:
		l.wanted = Paused
	case Paused:
		l.wanted = Running
	default:
		l.Restart()
	}
	l.steer()
}

// Show switches to a view and runs it.
func (l *Lab) Show(view study.View) {
	l.View, l.study = view, nil
	l.Restart()
}

// prepare queues the view's jobs afresh, and lets them run if that is wanted.
func (l *Lab) prepare() {
	if l.View.Instant {
		l.wanted = Running
	}
	l.pool.Clear(l.View.Turns)
	l.clock = stopwatch{}
	request, err := l.Form.Request()
	if l.View.Standalone && err != nil {
		request, err = l.request, nil
	}
	var started study.Study
	if err == nil {
		started, err = l.View.Start(l.bench(), request)
	}
	if l.blame(err); err == nil {
		l.study, l.request = started, request
		l.writeAddress()
	} else {
		l.pool.Clear(l.View.Turns)
	}
	l.waiting = l.hidden()
	l.steer()
}

func (l *Lab) bench() study.Bench {
	return study.Bench{
		Pool: l.pool, Settings: &l.Link.Settings, Restart: l.Restart, Adjusted: l.writeAddress, Edit: l.Form.Set,
		Elapsed: func() float64 { return l.clock.read(l.Host.Now()).Seconds() },
	}
}

func (l *Lab) blame(err error) {
	switch hasField := l.Form.Blame(err); {
	case err == nil:
		l.Refusal = ""
	case !hasField && !l.Form.Edited() && errors.As(err, new(*pricing.FieldError)):
		l.Refusal = "The link cannot be used: " + err.Error() + ". Edit a field, or start from a preset."
	default:
		l.Refusal = err.Error()
	}
}

func (l *Lab) hidden() bool { return l.Link.Embed && !l.inSight && len(l.calls) == 0 }

// steer makes the pool do what the state calls for.
func (l *Lab) steer() {
	running := l.wanted == Running && !l.hidden()
	l.clock.run(running && !l.pool.Done(), l.Host.Now())
	l.pool.Pause(!running)
	if l.hidden() {
		l.pool.Release()
	}
	l.Host.Redraw()
}

// SetVisible tells the lab whether any of it is in sight. An embed runs only while it is.
func (l *Lab) SetVisible(visible bool) {
	if l.inSight = visible; visible && l.waiting {
		// Starting afresh keeps the wait from counting against stop.seconds.
		l.prepare()
	} else {
		l.steer()
	}
}

// Presets returns the control that loads a ready-made request.
func (l *Lab) Presets() panel.Control {
	c := panel.Control{Kind: panel.Select, ID: "preset", Label: "Start from", Wide: true, Set: func(id string) {
		if p, ok := findPreset(id); ok && id != l.preset {
			l.preset = id
			l.Form.Load(p.request)
			l.Restart()
		}
	}}
	for _, p := range presets {
		c.Options = append(c.Options, panel.Option{Value: p.id, Label: p.title, Chosen: p.id == l.preset})
	}
	if l.preset == "" {
		c.Options = append(c.Options, panel.Option{Label: "Your own request", Chosen: true, Disabled: true})
	}
	return c
}

// Shows reports whether a part of the page is on show. An embed has only those it asks for.
func (l *Lab) Shows(part string) bool { return !l.Link.Embed || slices.Contains(l.Link.Controls, part) }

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
