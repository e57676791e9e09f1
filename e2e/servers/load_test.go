//go:build e2e

package servers

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/asianmc/asianmc/e2e/internal/process"
	"github.com/asianmc/asianmc/pricing"
)

const (
	loadRequests = 2000
	loadClients  = 32
	loadRounds   = 20
)

// testLoad sends good and bad requests in a seeded order. Each good one has its own answer, so
// replies that reach the wrong caller are caught.
func (c *client) testLoad(t *testing.T) {
	mix := refusals()
	for seed, model := range pricing.Models() {
		quick := exampleOf(model, fmt.Sprintf(`"method":"rmlmc","stop":{"replications":2000},"seed":%d`, seed))
		auto := paperCase(fmt.Sprintf(`"stop":{"std_error":1e-3},"seed":%d`, seed))
		mix = append(mix, post("/v1/price", quick).priced(t, quick), getPrice(quick).priced(t, quick), post("/v1/price", auto).priced(t, auto))
	}
	order := rand.New(rand.NewPCG(1, 2))

	before := fetch[health](t, c, get("/healthz"))
	var after health
	var live []int
	for range loadRounds {
		queue := make(chan exchange, loadRequests/loadRounds)
		for range cap(queue) {
			queue <- mix[order.IntN(len(mix))]
		}
		close(queue)
		var clients sync.WaitGroup
		for range loadClients {
			clients.Go(func() {
				for e := range queue {
					c.expect(t, e)
				}
			})
		}
		if clients.Wait(); t.Failed() {
			return
		}
		after = fetch[health](t, c, get("/healthz"))
		live = append(live, after.LiveBytes)
	}

	if served := after.Requests - before.Requests; served != loadRequests+loadRounds {
		t.Errorf("one instance served %d requests, want all %d", served, loadRequests+loadRounds)
	}
	// A collection also finds the runs in progress, so the least of several is what stays.
	const window, allowed = loadRounds / 4, 1 << 20
	early, late := slices.Min(live[:window]), slices.Min(live[len(live)-window:])
	t.Logf("live bytes %d, then %d; in all %d, then %d", early, late, before.MemoryBytes, after.MemoryBytes)
	if late > early+allowed {
		t.Errorf("live memory grew from %d to %d bytes: %v", early, late, live)
	}
	if after.MemoryBytes > 96<<20 {
		t.Errorf("Go holds %d bytes, too much for a Worker's 128 MB", after.MemoryBytes)
	}
}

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
			c := &client{url: server.start(b).URL, http: http.DefaultClient}
			b.Run("price", func(b *testing.B) { c.timeCalls(b, post("/v1/price", paperCase())) })
			b.Run("healthz", func(b *testing.B) { c.timeCalls(b, get("/healthz")) })
		})
	}
}

func (c *client) timeCalls(b *testing.B, call call) {
	const warmUps = 200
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
	for b.Loop() {
		once()
	}
	b.ReportMetric(times[0].Seconds()*1e3, "first-ms")
	times = times[warmUps:]
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1e3, "p95-ms")
}
