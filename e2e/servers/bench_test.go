//go:build e2e

package servers

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/asianmc/asianmc/e2e/internal/process"
)

// BenchmarkWarmRequest times whole round trips of the paper's case at the default accuracy, one
// at a time on one connection. /healthz shows the overhead alone.
func BenchmarkWarmRequest(b *testing.B) {
	for _, server := range []struct {
		name  string
		start func(testing.TB) *process.Server
	}{
		{"serve", func(t testing.TB) *process.Server { return startNative(t) }},
		{"workerd", startWorker},
		{"wrangler-dev", makeEdgeDev},
	} {
		b.Run(server.name, func(b *testing.B) {
			running := server.start(b)
			b.Run("price", func(b *testing.B) { timeCalls(b, running, post("/v1/price", paperCase())) })
			b.Run("healthz", func(b *testing.B) { timeCalls(b, running, get("/healthz")) })
		})
	}
}

func timeCalls(b *testing.B, server *process.Server, call call) {
	const warmUps = 200
	c := &client{url: server.URL, http: http.DefaultClient}
	var times []time.Duration
	once := func() {
		start := time.Now()
		if got, err := c.exchange(call); err != nil || got.status != 200 {
			b.Fatalf("%v: status %d, %v", call, got.status, err)
		}
		times = append(times, time.Since(start))
	}
	for range warmUps {
		once()
	}
	before := server.CPUTime()
	for b.Loop() {
		once()
	}
	b.ReportMetric((server.CPUTime()-before).Seconds()*1e3/float64(b.N), "cpu-ms")
	b.ReportMetric(times[0].Seconds()*1e3, "first-ms")
	times = times[warmUps:]
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1e3, "p95-ms")
}
