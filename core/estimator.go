package core

// A method is what a plan knows of an estimator before it makes one.
type method struct {
	new func(*Plan) (estimator, error)
	// refinesLevels is true if the method may improve on the paper's A_l, by interpolating in time,
	// and may mirror the paths of a correction.
	refinesLevels bool
	// freePilot leaves the pilot out of the cost, as the paper's tables do for MLMC.
	freePilot bool
}

var methods = map[Method]method{
	Auto:           {new: newAuto, refinesLevels: true},
	RMLMC:          {new: newRMLMC},
	MLMC:           {new: newMLMC, freePilot: true},
	Plain:          {new: newPlain},
	PlainGeometric: {new: newPlainGeometric},
}

// An estimator is one method's part in a run.
type estimator interface {
	// pilotCost returns about how much the pilot costs, or 0 if there is none.
	pilotCost() float64
	pilot(w *Worker) *design
	// With a nil design, chunkSizes describes the cheapest possible run.
	chunkSizes(d *design) chunkSizes
	// sample runs w.chunk into w.tally.
	sample(w *Worker)
	// statistics describes the price, and output figure number i ≥ 1.
	statistics(r *Run) sampleStatistics
	output(r *Run, i int, price sampleStatistics) sampleStatistics
}

// chunkSizes say how many replications the chunks of a run have.
type chunkSizes struct {
	// cost is the expected cost of a replication of one problem.
	cost float64
	// Chunks grow from first to largest replications.
	first, largest int64
	// fewest is the least number of replications that gives an error bar.
	fewest int64
}

const (
	// The first chunks are small, so that an estimate comes at once and a stop is not overshot.
	// The last take some milliseconds, so that handing them out costs nothing.
	firstChunkCost   = 1 << 10
	largestChunkCost = 1 << 21
	chunksToDouble   = 8
)

func growingChunks(cost float64, fewest int64) chunkSizes {
	return chunkSizes{cost, int64(max(1, firstChunkCost/cost)), int64(max(1, largestChunkCost/cost)), fewest}
}
