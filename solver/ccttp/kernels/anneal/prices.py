"""The prices under which the best packing of a fixed tour is a simple rule.

Take an item at position i when p/w exceeds μ_i = λ + R·Σ_{t≥i} d_t·f′(W_t), where λ prices the capacity.
From a guess of one price, a sweep along the tour gives all later ones, and bisection finds the guess.
An error grows along the sweep, so only its beginning is kept, and the rest is solved again.
"""

from typing import NamedTuple

from ccttp.arrays import Floats, Ints
from ccttp.kernels.anneal.pace import Speeds, pace_and_slope
from ccttp.kernels.bundles import bundle
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import kernel, subroutine

# Shares of the first price: how closely a price is bisected, and how far it may be off and be kept.
_PRECISION, _TOLERANCE = 2e-6, 2e-3


@bundle
class Shelf(NamedTuple):
    """The items in the order of a tour."""

    starts: Ints  # [position]: its first item
    ratios: Floats  # profit for each unit of weight
    weights: Floats
    rents: Floats  # [position]: R × the leg from there
    speeds: Speeds
    least_load: float
    most_load: float


@subroutine
def _is_heavy(shelf: Shelf, start: int, price: float, prices: Floats, loads: Floats) -> bool:
    """Sweep from a price at a position. Returns whether it ends with too great a load. O(n + m)."""
    load, end = at(loads, start), len(shelf.rents)
    for position in range(start, end):
        put(prices, position, price)
        taken = 0.0
        for item in range(at(shelf.starts, position), at(shelf.starts, position + 1)):
            taken += at(shelf.weights, item) * (at(shelf.ratios, item) > price)
        load += taken
        put(loads, position + 1, load)
        price -= at(shelf.rents, position) * pace_and_slope(shelf.speeds, load)[1]
    put(prices, end, price)
    return bool(load > shelf.most_load or (price < 0 and load > shelf.least_load))


@kernel
def settle_prices(
    shelf: Shelf, start: int, scale: float, prices: Floats, loads: Floats, lower: Floats
) -> int:
    """Solve the prices and the loads on arrival from a position on, and return up to where they hold.

    prices[start] is the first guess, and `scale` the size of a typical price. The last price is λ.
    """
    low = high = at(prices, start)
    step = scale * _TOLERANCE
    rises = _is_heavy(shelf, start, low, prices, loads)
    bracketed = False
    for _ in range(40):
        low, high = (high, high + step) if rises else (low - step, low)
        step *= 4
        bracketed = _is_heavy(shelf, start, high if rises else low, prices, loads) != rises
        if bracketed:
            break
    if not bracketed:
        return len(shelf.rents)
    while high - low > _PRECISION * max(scale, abs(high)):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if _is_heavy(shelf, start, middle, prices, loads) else (low, middle)
    _is_heavy(shelf, start, low, lower, loads)
    _is_heavy(shelf, start, high, prices, loads)
    # However soon the two sweeps part, a step forward is made, so that the whole takes linear time.
    start = min(start + 1 + len(prices) // 16, len(shelf.rents))
    while start < len(shelf.rents) and at(prices, start) - at(lower, start) < _TOLERANCE * scale:
        start += 1
    return start
