"""The prices under which the best packing of a fixed tour is a simple rule.

Take an item at position i when p/w exceeds μ_i = λ + R·Σ_{t≥i} d_t·f′(W_t), where λ prices the capacity.
From a guess of one price, a sweep along the tour gives all later ones, and bisection finds the guess.
An error grows along the sweep, so only its beginning is kept, and the rest is solved again.
"""

from typing import NamedTuple

from ccttp.algorithms.anneal.thief.tuning import PACKING
from ccttp.algorithms.kernels.pace import pace_and_slope
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import kernel, subroutine
from ccttp.model.arrays import Floats, Ints
from ccttp.model.vehicle import Speeds

_PRECISION, _TOLERANCE = PACKING.price_precision, PACKING.price_tolerance


@bundle
class ItemSequence(NamedTuple):
    """The items in the order of a tour."""

    starts: Ints  # [position]: its first item
    ratios: Floats  # profit for each unit of weight
    weights: Floats
    rents: Floats  # [position]: R × the leg from there
    speeds: Speeds
    least_load: float
    most_load: float


@subroutine
def _is_heavy(sequence: ItemSequence, start: int, price: float, prices: Floats, loads: Floats) -> bool:
    """Sweep prices and loads on from `price` at `start`, in O(n + m). True if the last load is too great."""
    load, end = at(loads, start), len(sequence.rents)
    for position in range(start, end):
        put(prices, position, price)
        taken = 0.0
        for item in range(at(sequence.starts, position), at(sequence.starts, position + 1)):
            taken += at(sequence.weights, item) * (at(sequence.ratios, item) > price)
        load += taken
        put(loads, position + 1, load)
        price -= at(sequence.rents, position) * pace_and_slope(sequence.speeds, load)[1]
    put(prices, end, price)
    return bool(load > sequence.most_load or (price < 0 and load > sequence.least_load))


@kernel
def bisect_prices(
    sequence: ItemSequence, start: int, scale: float, prices: Floats, loads: Floats, lower: Floats
) -> int:
    """Solve the prices and the loads on arrival from `start` on. Returns the first position still in doubt.

    prices[start] is the first guess, and `scale` the size of a typical price. The last price is λ.
    """
    low = high = at(prices, start)
    step = scale * _TOLERANCE
    rises = _is_heavy(sequence, start, low, prices, loads)
    bracketed = False
    for _ in range(40):
        low, high = (high, high + step) if rises else (low - step, low)
        step *= 4
        bracketed = _is_heavy(sequence, start, high if rises else low, prices, loads) != rises
        if bracketed:
            break
    if not bracketed:
        return len(sequence.rents)
    while high - low > _PRECISION * max(scale, abs(high)):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if _is_heavy(sequence, start, middle, prices, loads) else (low, middle)
    _is_heavy(sequence, start, low, lower, loads)
    _is_heavy(sequence, start, high, prices, loads)
    # However soon the two sweeps part, a step forward is made, so that the whole takes linear time.
    start = min(start + 1 + len(prices) // 16, len(sequence.rents))
    while start < len(sequence.rents) and at(prices, start) - at(lower, start) < _TOLERANCE * scale:
        start += 1
    return start
