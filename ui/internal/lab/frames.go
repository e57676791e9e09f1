package lab

import "time"

const (
	fastestFrames, slowestFrames = 50 * time.Millisecond, 400 * time.Millisecond
	// drawShare keeps drawing to about one part in this many of a core, which the workers need.
	drawShare = 20
)

// frames paces the redrawing that the workers' progress causes. Input is drawn at once.
type frames struct {
	due      bool
	drawTime time.Duration
}

// Drawn records how long a frame took.
func (l *Lab) Drawn(took time.Duration) { l.frames.drawTime = (3*l.frames.drawTime + took) / 4 }

// progressed is called whenever a job has moved on.
func (l *Lab) progressed() {
	if l.pool.Done() {
		l.clock.run(false, l.Host.Now())
		l.Host.Redraw()
		return
	}
	if l.frames.due {
		return
	}
	l.frames.due = true
	// A run changes fastest at its start.
	age := l.clock.read(l.Host.Now())
	l.Host.After(min(max(min(drawShare*l.frames.drawTime, age/4), age/50, fastestFrames), slowestFrames), func() {
		l.frames.due = false
		l.Host.Redraw()
	})
}
