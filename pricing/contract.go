package pricing

import (
	"math"
	"slices"

	"github.com/asianmc/asianmc/core"
)

// A contract is an option with its dates turned into years and its weights normalised. It pays
// max(sign × (U − strike), 0), where U is the average or, if floating, the final price less it.
type contract struct {
	fixings
	floating bool
	sign     float64
	// strike is 0 if floating.
	strike            float64
	maturity, payment moment
	// average and underlying are the average and U.
	average, underlying linear
	warnings            []string
}

// A linear is a known amount plus weights on today's spot and on the prices at future dates.
type linear struct {
	known, today float64
	future       []core.Span
}

func (l linear) dates() int {
	dates := 0
	for _, span := range l.future {
		dates += span.Count
	}
	return dates
}

// readContract needs no strike if the program brings its own payoff.
func readContract(r Request, ownPayoff bool) (*contract, error) {
	o, count := r.Option, newDayCount(r)
	c := &contract{floating: o.Average == averageStrike, sign: 1}
	if o.Type == put {
		c.sign = -1
	}
	var err error
	if c.maturity, err = count.moment("option.maturity", o.Maturity, "option.maturity_date", o.MaturityDate); err != nil {
		return nil, err
	}
	if c.payment, err = count.moment("option.payment", o.Payment, "option.payment_date", o.PaymentDate); err != nil {
		return nil, err
	}
	if err := c.readFixings(o, count); err != nil {
		return nil, err
	}
	if err := c.checkPayment(r.ValuationDate); err != nil {
		return nil, err
	}
	if err := c.normalise(o); err != nil {
		return nil, err
	}
	if err := c.setUnderlying(); err != nil {
		return nil, err
	}
	return c, c.readStrike(r, ownPayoff)
}

func (c *contract) checkPayment(valuation Date) error {
	if !c.payment.given() {
		c.payment = c.maturity
	}
	if c.payment.years < c.maturity.years-sameTime {
		return refuse(c.payment.path, "must be no earlier than the maturity, %s, not %s", c.maturity, c.payment)
	}
	if c.payment.years < 0 {
		return refuse(c.payment.path, "the option was paid on %s, before valuation_date %s; give option.payment_date if it is paid later",
			c.payment, valuation)
	}
	return nil
}

// normalise scales the weights to sum to 1.
func (c *contract) normalise(o Contract) error {
	total, size := c.pastWeight+c.today, math.Abs(c.pastWeight)+math.Abs(c.today)
	for _, span := range c.future {
		total += span.Weight * float64(span.Count)
		size += math.Abs(span.Weight) * float64(span.Count)
	}
	switch {
	case size == 0 && o.Times != nil && len(o.Times) == 0:
		return refuse("option.past", "is missing, but option.times is empty; give the count and average of the past fixings")
	case size == 0 && c.floating && !o.IncludeLast && (o.Weights == nil || o.Weights[len(o.Weights)-1] != 0):
		return refuse(fixingsPath(o), "leaves nothing to average, since an average strike leaves out the fixing at maturity; "+
			"give at least 2 fixings, or past ones, or a later maturity")
	case total <= 1e-9*size || total < 1e-100:
		return refuse("option.weights", "must have a sum above 0, by which the average is divided, not %s", number(total))
	}
	for i := range c.future {
		c.future[i].Weight /= total
	}
	// A weight this small moves no price, and could underflow once it is turned into money.
	c.future = slices.DeleteFunc(c.future, func(span core.Span) bool { return math.Abs(span.Weight) < 1e-60 })
	c.today, c.pastWeight, c.pastSum = c.today/total, c.pastWeight/total, c.pastSum/total
	c.average = linear{c.pastSum, c.today, c.future}
	return nil
}

func fixingsPath(o Contract) string {
	switch {
	case o.Times != nil:
		return "option.times"
	case o.Dates != nil:
		return "option.dates"
	case o.Schedule != nil:
		return "option.schedule"
	}
	return "option.fixings"
}

// setUnderlying takes an average strike's average away from its final price.
func (c *contract) setUnderlying() error {
	if c.underlying = c.average; !c.floating {
		return nil
	}
	u := linear{-c.pastSum, -c.today, append(make([]core.Span, 0, len(c.future)+1), c.future...)}
	for i := range u.future {
		u.future[i].Weight *= -1
	}
	switch last := len(u.future) - 1; {
	case c.final != nil:
		u.known += *c.final
	case c.maturity.years < 0:
		return refuse("option.past.fixings", "has no price for the maturity date, %s, which an average strike needs", c.maturity)
	case c.maturity.years <= sameTime:
		u.today++
	case last >= 0 && u.future[last].Count == 1 && u.future[last].First >= c.maturity.years-sameTime:
		if u.future[last].Weight++; math.Abs(u.future[last].Weight) < 1e-15 {
			u.future = u.future[:last]
		}
	default:
		u.future = append(u.future, core.Span{First: c.maturity.years, Count: 1, Weight: 1})
	}
	c.underlying = u
	return nil
}

func (c *contract) readStrike(r Request, ownPayoff bool) error {
	o, path := r.Option, "option.strike"
	if o.Strike == nil {
		path = "option.strikes"
	}
	switch given := o.Strike != nil || len(o.Strikes) > 0; {
	case ownPayoff && given:
		return refuse(path, "cannot go with the program's own payoff; leave it out")
	case ownPayoff && o.Type != "":
		return refuse("option.type", "cannot go with the program's own payoff; leave it out")
	case c.floating && given:
		return refuse(path, `cannot go with average "strike", where the average is the strike; leave it out, or set average to "price"`)
	case ownPayoff || c.floating:
		return nil
	case !given:
		return refuse("option.strike", "is missing; an average price option needs a number from 0 to %s", number(maxMoney))
	case o.Strike == nil:
		c.strike = o.Strikes[0]
	default:
		c.strike = *o.Strike
	}
	return nil
}

// terms echoes the contract, given the value today of its average and of 1 at payment.
func (c *contract) terms(expectedAverage, discount float64, hasStrike bool) Terms {
	t := Terms{
		PastFixings: c.pastCount, FutureFixings: c.average.dates(), SimulatedDates: c.underlying.dates(),
		FirstDate: c.first, LastDate: c.last, Maturity: c.maturity.years, Payment: c.payment.years,
		ExpectedAverage: expectedAverage, DiscountFactor: discount,
	}
	if c.today != 0 {
		t.FutureFixings++
	}
	const negligible = 1e-12
	if math.Abs(c.pastWeight) > negligible {
		t.PastAverage = new(c.pastSum / c.pastWeight)
	}
	if remaining := 1 - c.pastWeight; hasStrike && !c.floating && t.FutureFixings > 0 && math.Abs(remaining) > negligible {
		t.EffectiveStrike = new((c.strike - c.pastSum) / remaining)
	}
	return t
}
