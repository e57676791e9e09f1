package batch

import (
	"sync"

	"github.com/asianmc/asianmc/internal/overlay"
)

// memoBytes bounds what a memo keeps, with each entry counted as at least entryBytes.
const memoBytes, entryBytes = 8 << 20, 4 << 10

// A memo keeps layers that many rows need, in bounded memory. It is safe for concurrent use.
type memo[Key comparable] struct {
	mu    sync.Mutex
	kept  map[Key]outcome
	bytes int
}

type outcome struct {
	layer overlay.Layer
	err   error
}

// get calls read, under the lock, unless the key's outcome is kept.
func (m *memo[Key]) get(key Key, read func() (overlay.Layer, error)) (overlay.Layer, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	o, ok := m.kept[key]
	if ok {
		return o.layer, o.err
	}
	if m.kept == nil || m.bytes > memoBytes {
		m.kept, m.bytes = map[Key]outcome{}, 0
	}
	o.layer, o.err = read()
	m.kept[key], m.bytes = o, m.bytes+entryBytes
	for _, value := range o.layer {
		m.bytes += len(value.JSON)
	}
	return o.layer, o.err
}
