"""Plain Monte Carlo for a Black-Scholes average price call, in vectorised NumPy.

Reads a request on standard input and prints a result, both as JSON.
"""
import json
import sys
import time
from typing import Any

import numpy as np

# Blocks that stay in the cache, worked in place, with NumPy's fastest generator.
BLOCK_PATHS = 256


def price(request: dict[str, Any]) -> dict[str, float]:
    market, option, sigma = request["market"], request["option"], request["model"]["sigma"]
    fixings, paths = option["fixings"], request["stop"]["replications"]
    dt = option["maturity"] / fixings
    drift = (market["rate"] - market.get("yield", 0) - sigma**2 / 2) * dt
    weights = market["spot"] * np.exp(drift * np.arange(1, fixings + 1)) / fixings
    generator = np.random.Generator(np.random.SFC64(1))
    buffer, averages = np.empty((BLOCK_PATHS, fixings)), np.empty(paths)
    for first in range(0, paths, BLOCK_PATHS):
        block = buffer[: paths - first]
        generator.standard_normal(out=block)
        block *= sigma * np.sqrt(dt)
        np.cumsum(block, axis=1, out=block)
        np.exp(block, out=block)
        np.dot(block, weights, out=averages[first : first + BLOCK_PATHS])
    payoffs = np.exp(-market["rate"] * option["maturity"]) * np.maximum(averages - option["strike"], 0)
    return {"price": payoffs.mean(), "std_error": payoffs.std(ddof=1) / np.sqrt(paths), "cost": paths * fixings}


if __name__ == "__main__":
    given = json.load(sys.stdin)
    start = time.process_time()
    result = price(given)
    json.dump({**result, "seconds": time.process_time() - start}, sys.stdout)
