"""QuantLib's Monte Carlo engines for an average price call under Black-Scholes or Heston.

Reads a request on standard input and prints a result, both as JSON.
"""
import json
import sys
import time
from typing import Any

import QuantLib as ql

TODAY = ql.Date(1, 1, 2025)
DAY_COUNT = ql.Actual360()
# QuantLib fixes on whole days, so fixings are put this far apart and the parameters rescaled to match.
DAYS_APART = 30


def curve(rate: float) -> ql.YieldTermStructureHandle:
    return ql.YieldTermStructureHandle(ql.FlatForward(TODAY, rate, DAY_COUNT))


def engine(request: dict[str, Any], speed: float) -> ql.PricingEngine:
    """Returns the engine for a clock on which one of QuantLib's years is `speed` of the request's."""
    market, model, paths = request["market"], request["model"], request["stop"]["replications"]
    spot = ql.QuoteHandle(ql.SimpleQuote(market["spot"]))
    rate, dividend = curve(market["rate"] * speed), curve(market.get("yield", 0) * speed)
    if model["name"] == "heston":
        scaled = [model[name] * speed for name in ("v0", "kappa", "theta", "xi")]
        process = ql.HestonProcess(rate, dividend, spot, *scaled, model["rho"])
        return ql.MCDiscreteArithmeticAPHestonEngine(
            process, "pseudorandom", requiredSamples=paths, seed=1, controlVariate=True
        )
    volatility = ql.BlackConstantVol(TODAY, ql.NullCalendar(), model["sigma"] * speed**0.5, DAY_COUNT)
    process = ql.BlackScholesMertonProcess(spot, dividend, rate, ql.BlackVolTermStructureHandle(volatility))
    return ql.MCDiscreteArithmeticAPEngine(
        process, "lowdiscrepancy", brownianBridge=True, controlVariate=True, requiredSamples=paths, seed=1
    )


def price(request: dict[str, Any]) -> dict[str, float]:
    terms = request["option"]
    dates = [TODAY + DAYS_APART * i for i in range(1, terms["fixings"] + 1)]
    payoff = ql.PlainVanillaPayoff(ql.Option.Call, terms["strike"])
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, dates, payoff, ql.EuropeanExercise(dates[-1]))
    option.setPricingEngine(engine(request, terms["maturity"] / DAY_COUNT.yearFraction(TODAY, dates[-1])))
    result = {"price": option.NPV()}
    if request["model"]["name"] == "heston":  # Sobol points give no error estimate
        result["std_error"] = option.errorEstimate()
    return result


if __name__ == "__main__":
    ql.Settings.instance().evaluationDate = TODAY
    given = json.load(sys.stdin)
    start = time.process_time()
    answer = price(given)
    json.dump({**answer, "seconds": time.process_time() - start}, sys.stdout)
