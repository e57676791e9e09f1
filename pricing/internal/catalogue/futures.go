package catalogue

import (
	"math"
	"slices"
	"sort"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing/internal/contract"
	"github.com/asianmc/asianmc/pricing/internal/dates"
	"github.com/asianmc/asianmc/pricing/internal/market"
	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// A strip may list maxContracts, of which the fixings may take maxFrontContracts.
const maxContracts, maxFrontContracts = 2000, 250

// futures averages the front contract of a strip. Each contract is a lognormal asset of its own,
// whose leg has weight only on the dates at which it is the first to expire.
var futures = &Model{
	Name: "futures", Title: "Futures", Summary: "The front contract of a strip of lognormal futures, each with its own volatility.",
	Schemes: []core.Scheme{core.Exact},
	Parameters: []schema.Key{{
		Path: "model.contracts", Type: schema.TypeTable, Title: "Contracts", MaxItems: maxContracts, Required: true, Common: true,
		Meaning: "The strip. A fixing takes the first contract that expires on or after it.",
		Example: `[{"time":0.5,"price":2,"sigma":0.45},{"time":1,"price":2.05,"sigma":0.4},{"time":3,"price":2.1,"sigma":0.35}]`,
		Columns: append(dates.Columns("The contract's expiry"),
			schema.Key{Path: "price", Type: schema.TypeNumber, Title: "Price", Meaning: "Today's price.", Range: market.SpotRange, Required: true},
			sigmaColumn),
	}, {
		Path: "model.beta", Type: schema.TypeNumber, Title: "Decorrelation", Range: schema.Between(0, 1000), Default: "0", Example: "0.3", Common: true,
		Meaning: "The rate at which correlation falls: two contracts have exp(−beta × years between their expiries).",
	}},
	PricesIn: "model.contracts", Read: readFutures,
}

func readFutures(p Parameters) (Dynamics, error) {
	table := p.Get("contracts")
	strip, err := market.ReadRows(table, "price", p.Count)
	if err != nil {
		return Dynamics{}, err
	}
	if expired := sort.Search(len(strip), func(i int) bool { return strip[i].Years >= 0 }); expired > 0 {
		p.Note("Contracts of %s that expired before valuation_date were dropped: %s.", table.Path, schema.Some(strip[:expired]))
	}
	windows, err := frontWindows(p, strip)
	if err != nil {
		return Dynamics{}, err
	}
	b := lognormalAssets{labels: market.Labels(strip)}
	var expiries []float64
	for i, c := range strip {
		if windows[i].Share == 0 && (i != windows.front(0) || !fixesToday(p.Contract)) {
			continue
		}
		b.holdings = append(b.holdings, market.Holding{
			Units: 1, Spot: c.Value, Carry: market.FlatCurve(table.Path, 0), Quoted: true, Row: c.Row, Window: &windows[i],
		})
		if sigma := table.Index(c.Row).Get("sigma"); !windows[i].Idle {
			b.sigmas = append(b.sigmas, Sigma{Path: sigma.Path, Value: sigma.Number(), Row: c.Row, OfAsset: true})
			b.exposures, expiries = append(b.exposures, windows[i].Share*c.Value), append(expiries, p.Count.ModelYears*c.Years)
		}
	}
	if len(expiries) > maxFrontContracts {
		return Dynamics{}, table.Refuse("has %d contracts that some fixing takes, above the limit of %d", len(expiries), maxFrontContracts)
	}
	b.correlation = decayingCorrelation(expiries, p.number("beta"))
	// Correlations multiply along the strip, so the front contract alone carries all that is known.
	d := b.dynamics()
	d.Chain = true
	return d, nil
}

func fixesToday(c *contract.Contract) bool { return c.Average.Today != 0 || c.Underlying.Today != 0 }

func decayingCorrelation(expiries []float64, beta float64) [][]float64 {
	matrix := make([][]float64, len(expiries))
	for i, one := range expiries {
		for _, other := range expiries {
			matrix[i] = append(matrix[i], math.Exp(-beta*math.Abs(one-other)))
		}
	}
	return matrix
}

// windows are those of a strip's contracts, in order of expiry.
type windows []market.Window

// frontWindows shares the fixings out among the contracts.
func frontWindows(p Parameters, strip []market.Point) (windows, error) {
	w, from := make(windows, len(strip)), math.Inf(-1)
	for i, c := range strip {
		// A fixing on the day of an expiry takes that contract, even if rounding puts it later.
		w[i] = market.Window{From: from, Until: c.Years + dates.SameTime, Idle: true}
		from = w[i].Until
	}
	afterLast := func(t float64) error {
		return p.Get("contracts").Refuse("has no contract for the fixing at %s, which is after the last expiry, %s; add a later one",
			p.Count.Name(t), strip[len(strip)-1].Time)
	}
	if fixesToday(p.Contract) && w.front(0) == len(w) {
		return nil, afterLast(0)
	}
	// The underlying of an average strike has the final price too, which may cancel a fixing.
	average, underlying, total := p.Contract.Average, p.Contract.Underlying, 0.0
	for _, span := range slices.Concat(average.Future, underlying.Future) {
		late, ok := w.split(span, func(front *market.Window, count int) {
			weight := math.Abs(span.Weight) * float64(count)
			front.Share, total = front.Share+weight, total+weight
		})
		if !ok {
			return nil, afterLast(late)
		}
	}
	for _, span := range underlying.Future {
		w.split(span, func(front *market.Window, _ int) { front.Idle = false })
	}
	if len(underlying.Future) == 0 {
		// Nothing is left to simulate, but a model still has a process, and its prices a level.
		front := &w[min(w.front(0), len(w)-1)]
		front.Idle, front.Share, total = false, front.Share+1, total+1
	}
	for i := range w {
		w[i].Share /= total
	}
	return w, nil
}

// front returns the contract that a fixing takes, or len(w) if all have expired.
func (w windows) front(t float64) int {
	return sort.Search(len(w), func(i int) bool { return t <= w[i].Until })
}

// split visits each contract that some of a span's dates take, in a time that hardly grows with
// their number. It fails at the first date after the last expiry.
func (w windows) split(span core.Span, visit func(front *market.Window, count int)) (late float64, ok bool) {
	for done := 0; done < span.Count; {
		t := dates.OfSpan(span, done)
		c := w.front(t)
		if c == len(w) {
			return t, false
		}
		end := sort.Search(span.Count, func(i int) bool { return dates.OfSpan(span, i) > w[c].Until })
		visit(&w[c], end-done)
		done = end
	}
	return 0, true
}
