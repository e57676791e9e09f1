package lab

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
	"github.com/asianmc/asianmc/ui/internal/pool"
	"github.com/asianmc/asianmc/ui/internal/study"
)

const (
	// mostCalls run side by side, so that a long one does not hold up a short one.
	mostCalls     = 8
	progressEvery = 100 * time.Millisecond
)

// A message goes to the parent page.
type message struct {
	Type   string          `json:"type"`
	ID     json.RawMessage `json:"id,omitempty"`
	Result *pricing.Result `json:"result,omitempty"`
	Error  string          `json:"error,omitempty"`
	Field  string          `json:"field,omitempty"`
	Height float64         `json:"height,omitempty"`
}

// ownTypes come back to a page that is its own parent, or whose parent echoes them.
var ownTypes = []string{"asianmc:ready", "asianmc:progress", "asianmc:result", "asianmc:error", "asianmc:height"}

// A call is a request that the parent page has posted, and that has no answer yet.
type call struct {
	id       json.RawMessage
	job      *pool.Job
	reported time.Time
}

func (l *Lab) post(m message) {
	text, _ := json.Marshal(m) // results hold only finite numbers
	l.Host.Post(string(text))
}

// PostHeight tells the parent page how high the content is, in CSS pixels.
func (l *Lab) PostHeight(height float64) { l.post(message{Type: "asianmc:height", Height: height}) }

// Receive takes a message from the parent page. id and request are JSON, or empty if the message
// has none or they cannot be written as JSON. Other scripts' messages are ignored.
func (l *Lab) Receive(kind, id, request string) {
	switch {
	case !strings.HasPrefix(kind, "asianmc:") || slices.Contains(ownTypes, kind):
	case kind != "asianmc:price":
		l.refuse(id, &pricing.FieldError{Field: "type", Message: `must be "asianmc:price", not ` + sheet.Quote(kind)})
	case request == "":
		l.refuse(id, &pricing.FieldError{Field: "request", Message: "is missing, or is not plain data; it must be an object"})
	default:
		l.price(id, request)
	}
}

// refuse answers a message that is at fault, and says so on the page.
func (l *Lab) refuse(id string, err error) {
	reply := message{Type: "asianmc:error", ID: json.RawMessage(id), Error: err.Error()}
	if fault := new(pricing.FieldError); errors.As(err, &fault) {
		reply.Field = fault.Field
	}
	l.post(reply)
	l.Notice = "A request from the surrounding page was refused: " + err.Error()
	l.Host.Redraw()
}

// price runs a posted request alone, and shows it in the Race view.
func (l *Lab) price(id, text string) {
	request, err := pricing.Parse([]byte(text))
	c := &call{id: json.RawMessage(id)}
	if err == nil {
		c.job, err = pool.NewJob(request)
	}
	if err != nil {
		l.refuse(id, err)
		return
	}
	c.job.Lasting = true
	c.job.Held = func() bool { return slices.Index(l.calls, c) >= mostCalls }
	c.job.Advanced = func() { l.report(c) }
	l.calls = append(l.calls, c)

	l.Form.Load(text)
	l.request, _ = l.Form.Request() // the same request, with its seed spelled out
	l.blame(nil)
	l.View, l.preset, l.Notice, l.wanted, l.waiting, l.clock = study.Views[0], "", "", Running, false, stopwatch{}
	l.pool.Clear(l.View.Turns)
	l.pool.Add(c.job)
	l.study = study.Watch(l.bench(), l.request, c.job)
	l.writeAddress()
	if c.job.Done() {
		l.report(c)
	}
	l.steer()
}

// report posts a call's progress now and then, and its answer when it has one.
func (l *Lab) report(c *call) {
	now, done := l.Host.Now(), c.job.Done()
	if !done && now.Sub(c.reported) < progressEvery {
		return
	}
	if done {
		l.calls = slices.DeleteFunc(l.calls, func(other *call) bool { return other == c })
	}
	result := c.job.Result()
	hasEstimate := result.Replications > 0 || result.StoppedBy == pricing.StoppedExact
	switch {
	case c.job.Err != nil:
		l.refuse(string(c.id), c.job.Err)
		return
	case hasEstimate && (!done || c.reported.IsZero()):
		c.reported = now
		l.post(message{Type: "asianmc:progress", ID: c.id, Result: &result})
	case !hasEstimate && done:
		l.refuse(string(c.id), errors.New("the run was cancelled before it had an estimate"))
	}
	if hasEstimate && done {
		l.post(message{Type: "asianmc:result", ID: c.id, Result: &result})
	}
}

func (l *Lab) cancelCalls() {
	for _, c := range slices.Clone(l.calls) {
		c.job.Cancel()
		l.report(c)
	}
}
