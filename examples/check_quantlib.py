"""Price the dated request files beside this script with QuantLib, one JSON line each.

QuantLib builds the schedule, the day counts and the curves itself. Only the keys that these
files use are understood.
"""

import json
import math
from pathlib import Path
from typing import Any

import QuantLib as ql

Json = dict[str, Any]
FILES = ["commodity-monthly.json", "commodity-daily.json", "currency-curves.json"]
PATHS = 2**20 - 1


def day(text: str) -> ql.Date:
    return ql.DateParser.parseISO(text)


def fixing_dates(rule: Json) -> list[ql.Date]:
    calendar = ql.BespokeCalendar("request")
    calendar.addWeekend(ql.Saturday)
    calendar.addWeekend(ql.Sunday)
    for holiday in rule.get("holidays", []):
        calendar.addHoliday(day(holiday))
    first, last = day(rule["from"]), day(rule["to"])
    if rule["every"] == "business-day":
        return list(calendar.businessDayList(first, last))
    month_end = rule["every"] == "month-end"
    if month_end:
        first = ql.Date.endOfMonth(first)
    roll = ql.ModifiedFollowing
    return list(ql.Schedule(first, last, ql.Period(ql.Monthly), calendar, roll, roll, ql.DateGeneration.Forward, month_end))


def process(request: Json, today: ql.Date) -> ql.GeneralizedBlackScholesProcess:
    market, model = request["market"], request["model"]
    counts = {"ACT/360": ql.Actual360(), "ACT/365F": ql.Actual365Fixed()}
    count = counts[request.get("day_count", "ACT/365F")]
    # The engine keeps one clock, the rates', so a volatility on another day count is restated on it.
    own = counts.get(request.get("volatility_day_count", ""), count)
    restated = math.sqrt(own.yearFraction(today, today + 1) / count.yearFraction(today, today + 1))

    def curve(discounts: dict[ql.Date, float]) -> ql.YieldTermStructure:
        return ql.DiscountCurve([today, *discounts], [1.0, *discounts.values()], count)

    def points(rows: list[Json]) -> dict[ql.Date, float]:
        return {day(row["date"]): row["value"] for row in rows}

    def zero_curve(rows: list[Json]) -> ql.YieldTermStructure:
        return curve({date: math.exp(-rate * count.yearFraction(today, date)) for date, rate in points(rows).items()})

    rates = zero_curve(market["rate_curve"]) if "rate_curve" in market else ql.FlatForward(today, market["rate"], count)
    if "forward_curve" in market:
        # QuantLib takes a forward curve as the yields that give those forwards.
        forwards = points(market["forward_curve"])
        yields = curve({date: price / market["spot"] * rates.discount(date) for date, price in forwards.items()})
    else:
        yields = zero_curve(market["yield_curve"])
    yields.enableExtrapolation()
    if "sigma_curve" in model:
        sigmas = points(model["sigma_curve"])
        volatility = ql.BlackVarianceCurve(today, list(sigmas), [restated * sigma for sigma in sigmas.values()], count)
    else:
        volatility = ql.BlackConstantVol(today, ql.NullCalendar(), restated * model["sigma"], count)
    return ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(market["spot"])),
        ql.YieldTermStructureHandle(yields),
        ql.YieldTermStructureHandle(rates),
        ql.BlackVolTermStructureHandle(volatility),
    )


def price(request: Json, paths: int) -> float:
    terms, today = request["option"], day(request["valuation_date"])
    ql.Settings.instance().evaluationDate = today
    past = [fixing["value"] for fixing in terms.get("past", {}).get("fixings", [])]
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic,
        sum(past),
        len(past),
        [date for date in fixing_dates(terms["schedule"]) if date >= today],
        ql.PlainVanillaPayoff(ql.Option.Put if terms["type"] == "put" else ql.Option.Call, terms["strike"]),
        ql.EuropeanExercise(day(terms["payment_date"])),
    )
    option.setPricingEngine(ql.MCLDDiscreteArithmeticAPEngine(process(request, today), True, False, False, paths))
    return float(option.NPV())


def main() -> None:
    for name in FILES:
        request = json.loads(Path(__file__).with_name(name).read_text())
        fine, coarse = price(request, PATHS), price(request, PATHS // 4)
        # Sobol points have no standard error; the change from a quarter of the paths stands in.
        row = {"file": name, "price": round(fine, 9), "error": float(f"{abs(fine - coarse):.2g}")}
        dates = [date.ISO() for date in fixing_dates(request["option"]["schedule"])]
        print(json.dumps({**row, "fixings": len(dates), "last_date": dates[-1], "quantlib": ql.__version__}))


if __name__ == "__main__":
    main()
