package state

import "time"

const (
	// restAfter is how long an embed must be idle before it gives its memory back.
	restAfter = 400 * time.Millisecond
	// longestUnseen bounds a run that is drawn only to be printed, and one that may start over after a sleep.
	longestUnseen = 20 * time.Second
)

// embed is what an embedded page knows of its reader's attention.
type embed struct {
	inSight bool
	// drawing is true while the parent wants the figure although it is out of sight, and drawn once
	// the parent has been told that there is one.
	drawing, drawn bool
	held           bool
	// rests counts the calls of restIn, so that only the latest one acts.
	rests int
}

func (p *Page) hidden() bool {
	return p.Link.Embed && !p.embed.inSight && !p.embed.drawing && len(p.calls) == 0
}

// SetVisible tells the page whether any of it is in sight. An embed runs only while it is.
func (p *Page) SetVisible(visible bool) {
	left := p.embed.inSight && !visible
	if p.embed.inSight = visible; !p.Link.Embed {
		return
	}
	if p.steer(); left {
		// The next embed is starting by now, and their memories should not add up.
		p.restIn(0)
	}
}

// drawUnseen runs the view although it is out of sight, so that the parent page can be printed.
func (p *Page) drawUnseen() {
	p.embed.drawing, p.embed.drawn = true, false
	p.Host.After(longestUnseen, func() {
		p.tellDrawn()
		p.steer()
	})
	p.steer()
}

func (p *Page) tellDrawn() {
	if p.embed.drawing = false; !p.embed.drawn {
		p.embed.drawn = true
		p.post(message{Type: "asianmc:drawn"})
	}
}

// rest ends an embed's workers once they have nothing to do, and its program too if it is out of
// sight and the address can bring back what it shows.
func (p *Page) rest() {
	if !p.Link.Embed {
		return
	}
	if status := p.Status(); status == Done || status == Failed || p.wanted != Running && p.embed.drawing {
		// The figure is drawn when this event ends.
		p.Host.After(0, p.tellDrawn)
	}
	if p.hidden() {
		p.pool.Release()
	}
	p.restIn(restAfter)
}

func (p *Page) restIn(delay time.Duration) {
	p.embed.rests++
	latest := p.embed.rests
	p.Host.After(delay, func() {
		if latest != p.embed.rests || p.Status() == Running {
			return
		}
		if p.pool.Release(); p.hidden() && !p.holdsWork() {
			p.Host.Sleep()
		}
	})
}

// holdsWork reports whether a reader would miss anything if the view started over.
func (p *Page) holdsWork() bool {
	return p.wanted == Paused || p.embed.held || p.own != nil || p.clock.read(p.Host.Now()) > longestUnseen
}

// Hold keeps an embed from sleeping, once it shows something that its address cannot bring back.
func (p *Page) Hold() { p.embed.held = true }
