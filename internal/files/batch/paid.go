package batch

import (
	"cmp"
	"fmt"

	"github.com/asianmc/asianmc/internal/base/calendar"
	"github.com/asianmc/asianmc/internal/files/sheet"
	"github.com/asianmc/asianmc/pricing"
)

// checkPayment finds out whether the trade was paid before the valuation date. Such a trade stays in a
// book for a while, and needs neither its fixings nor a market.
func (t *trade) checkPayment() {
	o, last := t.request.Option, lastFixing(t.request.Option)
	maturity := cmp.Or(o.MaturityDate, last)
	payment := cmp.Or(o.PaymentDate, maturity)
	// Dates out of order are a slip, which pricing names.
	isPaid := o.Maturity == nil && o.Payment == nil && o.Times == nil && maturity != "" &&
		last <= maturity && maturity <= payment && payment < t.request.ValuationDate
	if settlement, c := t.unreadSettlement(); settlement > maturity && (maturity != "" || o.Maturity != nil && t.settlesLate(settlement)) {
		if isPaid = isPaid && settlement < t.request.ValuationDate; !isPaid {
			t.warn("The row was priced as paid at maturity, but column %s says %s. Name that column payment_date to have it read.", sheet.Quote(c.title), settlement)
		}
	}
	if isPaid {
		t.paidOn = string(payment)
	}
}

// unreadSettlement returns the date in a column that may be when the option is paid, or else its premium.
func (t *trade) unreadSettlement() (pricing.Date, cell) {
	for _, c := range t.others {
		if !c.chosen && sheet.Among(c.Name, "settlementdate settledate paydate") && !t.all.Has("option.payment") && !t.all.Has("option.payment_date") {
			if day, err := t.day(c); err == nil {
				return pricing.Date(day.String()), c
			}
		}
	}
	return "", cell{}
}

func (t *trade) settlesLate(settlement pricing.Date) bool {
	maturity, known := t.maturity()
	return known && string(settlement) > (maturity+slack).String()
}

// lastFixing returns "" unless the fixings are given by dates.
func lastFixing(o pricing.Contract) pricing.Date {
	if len(o.Dates) > 0 {
		return o.Dates[len(o.Dates)-1]
	}
	s := o.Schedule
	if s == nil {
		return ""
	}
	from, fromErr := calendar.Parse(string(s.From))
	to, toErr := calendar.Parse(string(s.To))
	if fromErr != nil || toErr != nil || s.Every == "" {
		return ""
	}
	rule := calendar.Rule{Every: calendar.Period(s.Every), From: from, To: to, Roll: calendar.Roll(s.Roll), Holidays: map[calendar.Day]bool{}}
	for _, holiday := range s.Holidays {
		day, _ := calendar.Parse(string(holiday)) // the request has been parsed
		rule.Holidays[day] = true
	}
	if days := rule.Days(); len(days) > 0 {
		return pricing.Date(days[len(days)-1].String())
	}
	return ""
}

// paidResult is the result of a trade that has been paid.
func paidResult(t *trade) pricing.Result {
	result := pricing.Result{StoppedBy: pricing.StoppedExact, Levels: []pricing.Level{}, Warnings: []string{}}
	result.Notes = []string{fmt.Sprintf("The trade was paid on %s, before the valuation date, so it is worth 0.", t.paidOn)}
	if len(t.request.Greeks) > 0 {
		result.Greeks = map[string]pricing.Estimate{}
	}
	for _, greek := range expandGreeks(t.request.Greeks) {
		result.Greeks[greek] = pricing.Estimate{}
	}
	for _, strike := range t.request.Option.Strikes {
		result.Strikes = append(result.Strikes, pricing.StrikePrice{Strike: strike})
	}
	return result
}
