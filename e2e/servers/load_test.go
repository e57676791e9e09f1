//go:build e2e

package servers

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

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
