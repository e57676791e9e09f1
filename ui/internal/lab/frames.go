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
	drawnAt  time.Time
}

// Drawn records how long a frame took.
func (l *Lab) Drawn(took time.Duration) {
	l.frames.drawTime, l.frames.drawnAt = (3*l.frames.drawTime+took)/4, l.Host.Now()
}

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
	gap := min(max(min(drawShare*l.frames.drawTime, age/4), age/50, fastestFrames), slowestFrames)
	if !l.frames.drawnAt.IsZero() {
		gap = max(gap-l.Host.Now().Sub(l.frames.drawnAt), 0)
	}
	l.Host.After(gap, func() {
		l.frames.due = false
		l.Host.Redraw()
	})
}
