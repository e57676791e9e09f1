package httpapi

import (
	"net/http"
	"runtime/metrics"
)

type health struct {
	Status  string `json:"status"`
	Version string `json:"version"`
	// Requests counts from the start of this process, or of this instance of the Worker.
	Requests int64 `json:"requests"`
	// MemoryBytes is all that Go has taken from its host; LiveBytes survived the last collection.
	MemoryBytes int64 `json:"memory_bytes"`
	LiveBytes   int64 `json:"live_bytes"`
}

func (h *handler) health(w http.ResponseWriter, _ *http.Request) error {
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/gc/heap/live:bytes"}}
	metrics.Read(memory)
	return sendJSON(w, health{
		Status: "ok", Version: h.Version, Requests: h.requests.Load(),
		MemoryBytes: int64(memory[0].Value.Uint64()), LiveBytes: int64(memory[1].Value.Uint64()),
	})
}
