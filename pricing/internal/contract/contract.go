// Package contract reads an option: its fixings, past and to come, their weights, and what is paid
// when. It knows no market and no model.
package contract

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
	"github.com/asianmc/asianmc/pricing/internal/dates"
	"github.com/asianmc/asianmc/pricing/internal/schema"
)

// A Contract is an option with its dates turned into years and its weights normalised. It pays
// max(Sign × (U − Strike), 0), where U is the average or, if Floating, the final price less it.
type Contract struct {
	Fixings
	// Floating marks an average strike, whose Strike is 0.
	Floating     bool
	Sign, Strike float64
	// Strikes are those to price on the same paths.
	Strikes           []float64
	Maturity, Payment dates.Time
	// Underlying is U.
	Average, Underlying Linear
	schema.Remarks

	option schema.Value
	count  dates.DayCount
}

// A Linear is a known amount plus weights on today's spot and on the prices at future dates.
type Linear struct {
	Known, Today float64
	Future       []core.Span
}

// Dates returns the number of future dates.
func (l Linear) Dates() int {
	count := 0
	for _, span := range l.Future {
		count += span.Count
	}
	return count
}

// Horizon returns the last future date, or an instant from now if there is none.
func (l Linear) Horizon() float64 {
	if len(l.Future) == 0 {
		return dates.SameTime
	}
	last := l.Future[len(l.Future)-1]
	return dates.OfSpan(last, last.Count-1)
}

// Read returns the request's contract. It needs no strike if the program brings its own payoff.
func Read(request schema.Value, ownPayoff bool) (*Contract, error) {
	o := request.Get("option")
	c := &Contract{option: o, count: dates.Read(request), Floating: o.Get("average").Text() == averageStrike, Sign: 1}
	if o.Get("type").Text() == put {
		c.Sign = -1
	}
	for _, step := range []func() error{c.readExpiry, c.readFixings, c.checkPayment, c.normalise, c.setUnderlying} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return c, c.readStrike(ownPayoff)
}

func (c *Contract) readExpiry() (err error) {
	if c.Maturity, err = c.count.Either(c.option.Get("maturity"), c.option.Get("maturity_date")); err != nil {
		return err
	}
	c.Payment, err = c.count.Either(c.option.Get("payment"), c.option.Get("payment_date"))
	return err
}

func (c *Contract) checkPayment() error {
	if !c.Payment.Given() {
		c.Payment = c.Maturity
	}
	if c.Payment.Years < c.Maturity.Years-dates.SameTime {
		return schema.Refuse(c.Payment.Path, "must be no earlier than the maturity, %s, not %s", c.Maturity, c.Payment)
	}
	if c.Payment.Years < 0 {
		return schema.Refuse(c.Payment.Path, "the option was paid on %s, before valuation_date %s; give option.payment_date if it is paid later",
			c.Payment, c.count.Valuation)
	}
	return nil
}

// normalise scales the weights to sum to 1.
func (c *Contract) normalise() error {
	total, size := c.PastWeight+c.today, math.Abs(c.PastWeight)+math.Abs(c.today)
	for _, span := range c.future {
		total += span.Weight * float64(span.Count)
		size += math.Abs(span.Weight) * float64(span.Count)
	}
	switch times := c.option.Get("times"); {
	case size == 0 && times.Given() && times.Len() == 0:
		return schema.Refuse("option.past", "is missing, but option.times is empty; give the count and average of the past fixings")
	case size == 0 && c.leavesOutLast && (c.weights == nil || c.weights[len(c.weights)-1] != 0):
		return schema.Refuse(c.Path, "leaves nothing to average, since an average strike leaves out the fixing at maturity; "+
			"give at least 2 fixings, or past ones, or a later maturity")
	case total <= 1e-9*size || total < 1e-100:
		return schema.Refuse("option.weights", "must have a sum above 0, by which the average is divided, not %s", schema.Number(total))
	}
	for i := range c.future {
		c.future[i].Weight /= total
	}
	// A weight this small moves no price, and could underflow once it is turned into money.
	c.future = slices.DeleteFunc(c.future, func(span core.Span) bool { return math.Abs(span.Weight) < 1e-60 })
	c.today, c.PastWeight, c.PastSum = c.today/total, c.PastWeight/total, c.PastSum/total
	c.Average = Linear{c.PastSum, c.today, c.future}
	return nil
}

// setUnderlying takes an average strike's average away from its final price.
func (c *Contract) setUnderlying() error {
	if c.Underlying = c.Average; !c.Floating {
		return nil
	}
	u := Linear{-c.PastSum, -c.today, append(make([]core.Span, 0, len(c.future)+1), c.future...)}
	for i := range u.Future {
		u.Future[i].Weight *= -1
	}
	switch last := len(u.Future) - 1; {
	case c.final != nil:
		u.Known += *c.final
	case c.Maturity.Years < 0:
		return schema.Refuse("option.past.fixings", "has no price for the maturity date, %s, which an average strike needs", c.Maturity)
	case c.Maturity.Years <= dates.SameTime:
		u.Today++
	case last >= 0 && u.Future[last].Count == 1 && u.Future[last].First >= c.Maturity.Years-dates.SameTime:
		if u.Future[last].Weight++; math.Abs(u.Future[last].Weight) < 1e-15 {
			u.Future = u.Future[:last]
		}
	default:
		u.Future = append(u.Future, core.Span{First: c.Maturity.Years, Count: 1, Weight: 1})
	}
	c.Underlying = u
	return nil
}

func (c *Contract) readStrike(ownPayoff bool) error {
	strike := c.option.Get("strike")
	c.Strike, c.Strikes = strike.Number(), c.option.Get("strikes").Numbers()
	if !strike.Given() && len(c.Strikes) > 0 {
		strike, c.Strike = c.option.Get("strikes"), c.Strikes[0]
	}
	switch kind := c.option.Get("type"); {
	case ownPayoff && strike.Given():
		return strike.Refuse("cannot go with the program's own payoff; leave it out")
	case ownPayoff && kind.Given():
		return kind.Refuse("cannot go with the program's own payoff; leave it out")
	case !ownPayoff && !c.Floating && !strike.Given():
		return strike.Refuse("is missing; an average price option needs a number from 0 to %s", schema.Number(schema.MaxMoney))
	}
	return nil
}

// RequirePositive refuses a negative strike or past average, unless a negative weight explains it.
// It is for an underlying whose own price cannot be negative.
func (c *Contract) RequirePositive() error {
	if slices.ContainsFunc(c.weights, func(w float64) bool { return w < 0 }) {
		return nil
	}
	for _, v := range slices.Concat([]schema.Value{c.option.Get("strike")}, c.option.Get("strikes").Rows(), []schema.Value{c.option.Get("past.average")}) {
		if v.Number() < 0 {
			return v.Refuse("must be at least 0, not %s; only an average with a negative weight can be negative", schema.Number(v.Number()))
		}
	}
	return nil
}
