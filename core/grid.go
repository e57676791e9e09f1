package core

import (
	"math"
	"sync"

	"github.com/asianmc/asianmc/core/internal/curran"
)

// A gridKey names what a sample simulates.
type gridKey struct {
	// level picks the dates J_level; mesh adds, under a scheme, the times i·T/2^mesh.
	level, mesh int
	// paired asks for the level below on the same path too.
	paired bool
}

// A grid holds the times of one level. It keeps its tables if they are small, and otherwise
// builds them a segment at a time for each block of paths, in bounded memory.
type grid struct {
	gridKey
	problem *prepared
	// fineToday and coarseToday are the coefficients of X(0) = 1.
	fineToday, coarseToday float64
	// whole is nil if the grid is streamed.
	whole *segment

	bridge    func() bridge
	smoothing func() smoothingTables
	jumps     func() *jumpTable
	tilt      func() *tiltTable
}

// streamedSteps is the length of a streamed segment.
const streamedSteps = 4096

func newGrid(t *prepared, key gridKey) *grid {
	g := &grid{gridKey: key, problem: t}
	source := g.open()
	g.fineToday, g.coarseToday = source.fineToday, source.coarseToday
	if t.mostSteps(key) <= t.keptSteps {
		g.whole = source.next(math.MaxInt)
	}
	g.bridge = sync.OnceValue(func() bridge { return newBridge(g.whole.times) })
	g.smoothing = sync.OnceValue(func() smoothingTables { return newSmoothingTables(g) })
	g.jumps = sync.OnceValue(func() *jumpTable { return newJumpTable(g) })
	g.tilt = sync.OnceValue(func() *tiltTable { return newTiltTable(g) })
	return g
}

// sum describes A_l on a grid that is not streamed.
func (g *grid) sum() curran.Sum {
	return curran.Sum{Today: g.fineToday, Times: g.whole.times, Coef: g.whole.fine}
}
