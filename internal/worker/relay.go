package worker

import "time"

// A relay is a [Host] that has JavaScript, in another thread, start its workers and carry their messages.
type relay struct {
	post func(Message)
	// locked runs a timer's function as one of the session's events.
	locked    func(func())
	listeners map[int]listener
	lastID    int
}

type listener struct{ reply, died func(string) }

func (r *relay) StartWorker(reply func(string), died func(reason string)) (send func(string), end func(), err error) {
	r.lastID++
	id := r.lastID
	r.listeners[id] = listener{reply, died}
	r.post(Message{Kind: "start", ID: id})
	send = func(order string) { r.post(Message{"order", id, order}) }
	end = func() {
		delete(r.listeners, id)
		r.post(Message{Kind: "end", ID: id})
	}
	return send, end, nil
}

func (r *relay) After(delay time.Duration, f func()) { time.AfterFunc(delay, func() { r.locked(f) }) }

func (r *relay) Now() time.Time { return time.Now() }

// hear passes on what a worker has said, unless it has been ended since.
func (r *relay) hear(m Message) {
	switch l, alive := r.listeners[m.ID]; {
	case alive && m.Kind == "answer":
		l.reply(m.Text)
	case alive && m.Kind == "died":
		l.died(m.Text)
	}
}
