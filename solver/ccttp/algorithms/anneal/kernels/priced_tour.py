"""A tour whose packing follows prices, with the running sums that evaluate a change of the tour.

The price at a position is what it costs to carry one more unit of weight from there, and a city gives the
items that are worth more than that. There is one scenario here, of expected weights.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.kernels.pace import Speeds, pace, pace_and_slope
from ccttp.algorithms.anneal.tuning import TUNING
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.model.arrays import Floats, Ints, Longs
from ccttp.tours.kernels.geometry import Geometry, distance

# The columns of `pickups` and `chosen`. A pickup is taken at prices from LOW to below HIGH.
WEIGHT, PROFIT, LOW, HIGH = range(4)
# The columns of `PricedTour.sums`, on leaving a position: the load; profit less rent so far; and the first
# and second derivative of that rent by a load carried from the start.
LOAD, NET_PROFIT, SLOPE, BEND = range(4)
# The fields of `PricedTour.terms`.
RENT, CAPACITY_PRICE, PRICED_LOAD, PRICE_SLOPE = range(4)

_PIECES = 4
_CURVATURE_SHARE = TUNING.iterated_search.curvature_share
_KEPT_PACKING_LENGTH = TUNING.iterated_search.kept_packing_length


@bundle
class PricedTour(NamedTuple):
    geometry: Geometry
    speeds: Speeds
    first_pickups: Ints  # [city]
    pickups: Floats  # [pickup, 4]: for each city nothing, its best item, its best two, and so on
    tour: Ints  # n + 1 stops
    legs: Floats  # [position]
    prices: Floats  # [position]
    chosen: Floats  # [city, 4]: the pickup that is taken
    sums: Floats  # [position, 4]
    travelled: Floats  # [position]: the length of the tour up to there
    terms: Floats


def new_priced_tour(
    geometry: Geometry, speeds: Speeds, first_pickups: Ints, pickups: Floats, rent: float
) -> PricedTour:
    """Through the cities in their order. It is not yet measured, priced or packed."""
    stops = len(geometry.points)
    return PricedTour(
        geometry,
        speeds,
        first_pickups,
        pickups,
        tour=np.arange(stops, dtype=np.int32),
        legs=np.zeros(stops),
        prices=np.zeros(stops),
        chosen=np.zeros((stops, 4)),
        sums=np.zeros((stops, 4)),
        travelled=np.zeros(stops),
        terms=np.array([rent, 0.0, 0.0, 0.0]),
    )


@inline
def pickup_at(priced: PricedTour, city: int, price: float) -> int:
    pickup: int = at(priced.first_pickups, city)
    while price < at(priced.pickups, 4 * pickup + LOW):
        pickup += 1
    return pickup


@inline
def _is_kept(priced: PricedTour, city: int, price: float) -> bool:
    """Whether the pickup taken in a city is also the one for this price."""
    return bool((at(priced.chosen, 4 * city + LOW) <= price) & (price < at(priced.chosen, 4 * city + HIGH)))


@inline
def _choose(priced: PricedTour, city: int, price: float) -> None:
    if not _is_kept(priced, city, price):
        pickup = pickup_at(priced, city, price)
        for column in range(4):
            put(priced.chosen, 4 * city + column, at(priced.pickups, 4 * pickup + column))


@inline
def _capacity_cost(priced: PricedTour, load: float) -> float:
    """What a final load costs in capacity: λ·Δ + ρ·Δ²/2, for Δ above the load last priced."""
    change = load - priced.terms[PRICED_LOAD]
    return float(change * (priced.terms[CAPACITY_PRICE] + 0.5 * priced.terms[PRICE_SLOPE] * change))


@inline
def value_of(priced: PricedTour) -> float:
    end = 4 * (len(priced.tour) - 1)
    return float(at(priced.sums, end + NET_PROFIT) - _capacity_cost(priced, at(priced.sums, end + LOAD)))


@inline
def _keeps_packing(entry: int, leaving: int, position: int) -> bool:
    """Whether a segment keeps its packing: it runs forwards, and is long beside the way that it has moved."""
    return _KEPT_PACKING_LENGTH * abs(position - entry) <= leaving - entry


@inline
def repacked_cities(segments: Longs, count: int) -> int:
    cities = position = 0
    for segment in range(count):
        entry, leaving = at(segments, 2 * segment), at(segments, 2 * segment + 1)
        cities += 0 if _keeps_packing(entry, leaving, position) else abs(leaving - entry) + 1
        position += abs(leaving - entry) + 1
    return cities


@inline
def value_after(priced: PricedTour, segments: Longs, count: int) -> float:
    """The value of a changed tour. O(1) for a segment that keeps its packing, and O(length) for another.

    A shift Δ of a segment's load costs T′Δ in rent, and a share of T″Δ²/2.
    """
    sums, tour, rent = priced.sums, priced.tour, priced.terms[RENT]
    leaving = at(segments, 1)
    load, net_profit, position = at(sums, 4 * leaving + LOAD), at(sums, 4 * leaving + NET_PROFIT), leaving + 1
    for segment in range(1, count):
        entry = at(segments, 2 * segment)
        leg = distance(priced.geometry, at(tour, leaving), at(tour, entry))
        leaving = at(segments, 2 * segment + 1)
        if _keeps_packing(entry, leaving, position):
            shift = load - at(sums, 4 * entry - 4 + LOAD)
            slope = at(sums, 4 * leaving + SLOPE) - at(sums, 4 * entry + SLOPE)
            bend = at(sums, 4 * leaving + BEND) - at(sums, 4 * entry + BEND)
            net_profit += at(sums, 4 * leaving + NET_PROFIT) - at(sums, 4 * entry + NET_PROFIT)
            net_profit += at(priced.chosen, 4 * at(tour, entry) + PROFIT) - rent * leg * pace(
                priced.speeds, load
            )
            net_profit -= shift * (slope + 0.5 * shift * bend * _CURVATURE_SHARE)
            load = at(sums, 4 * leaving + LOAD) + shift
            position += leaving - entry + 1
            continue
        step = 1 if leaving >= entry else -1
        for old in range(entry, leaving + step, step):
            city, price = at(tour, old), at(priced.prices, position)
            net_profit -= rent * leg * pace(priced.speeds, load)
            if _is_kept(priced, city, price):
                load += at(priced.chosen, 4 * city + WEIGHT)
                net_profit += at(priced.chosen, 4 * city + PROFIT)
            else:
                pickup = pickup_at(priced, city, price)
                load += at(priced.pickups, 4 * pickup + WEIGHT)
                net_profit += at(priced.pickups, 4 * pickup + PROFIT)
            leg = at(priced.legs, old + (step >> 1))
            position += 1
    return float(net_profit - _capacity_cost(priced, load))


@inline
def rate_at(priced: PricedTour, position: int) -> float:
    """The rent of a unit of distance."""
    return float(priced.terms[RENT] * pace(priced.speeds, at(priced.sums, 4 * position + LOAD)))


@subroutine
def reordering_gain(priced: PricedTour, segments: Longs, count: int) -> float:
    """Roughly, the rent saved by moving the segments, if each position kept its load. O(1) for a segment.

    That is what it gains to run long legs early and short ones late.
    """
    travelled, last = priced.travelled, len(priced.tour) - 1
    mean_leg, gain, position = at(travelled, last) / last, 0.0, at(segments, 1) + 1
    for segment in range(1, count - 1):
        entry, leaving = at(segments, 2 * segment), at(segments, 2 * segment + 1)
        legs, step, start = abs(leaving - entry), 1 if leaving >= entry else -1, 0
        for piece in range(1, _PIECES + 1):
            end = legs * piece // _PIECES
            length = abs(at(travelled, entry + step * end) - at(travelled, entry + step * start))
            middle = (start + end) >> 1
            saving = rate_at(priced, entry + step * middle) - rate_at(priced, position + middle)
            gain, start = gain + saving * (length - (end - start) * mean_leg), end
        position += legs + 1
    return float(gain)


@subroutine
def _add_up(priced: PricedTour, first: int) -> None:
    """Renew the sums after a position."""
    sums, rent = priced.sums, priced.terms[RENT]
    load, net_profit = at(sums, 4 * first + LOAD), at(sums, 4 * first + NET_PROFIT)
    slope, bend = at(sums, 4 * first + SLOPE), at(sums, 4 * first + BEND)
    travelled = at(priced.travelled, first)
    for position in range(first + 1, len(priced.tour)):
        city, leg_rent = at(priced.tour, position), rent * at(priced.legs, position - 1)
        leg_pace, leg_slope = pace_and_slope(priced.speeds, load)
        load += at(priced.chosen, 4 * city + WEIGHT)
        net_profit += at(priced.chosen, 4 * city + PROFIT) - leg_rent * leg_pace
        slope += leg_rent * leg_slope
        bend += 2.0 * priced.speeds.slowdown * leg_rent * leg_slope * leg_pace
        put(sums, 4 * position + LOAD, load)
        put(sums, 4 * position + NET_PROFIT, net_profit)
        put(sums, 4 * position + SLOPE, slope)
        put(sums, 4 * position + BEND, bend)
        travelled += at(priced.legs, position - 1)
        put(priced.travelled, position, travelled)


@subroutine
def apply_segments(priced: PricedTour, segments: Longs, count: int) -> None:
    """Repack and sum up, once the tour has been changed to these segments of the old one. O(n)."""
    tour, first = priced.tour, at(segments, 1)
    position = first + 1
    for segment in range(1, count):
        entry, leaving = at(segments, 2 * segment), at(segments, 2 * segment + 1)
        end = position + abs(leaving - entry) + 1
        if not _keeps_packing(entry, leaving, position):
            for new in range(position, end):
                _choose(priced, at(tour, new), at(priced.prices, new))
        is_in_place = entry == position and leaving >= entry
        for new in range(position, position + 1 if is_in_place else end):
            put(priced.legs, new - 1, distance(priced.geometry, at(tour, new - 1), at(tour, new)))
        position = end
    _add_up(priced, first)


@kernel
def pack_at_prices(priced: PricedTour) -> None:
    """Pack every city at the prices, and sum up."""
    for position in range(len(priced.tour)):
        _choose(priced, at(priced.tour, position), at(priced.prices, position))
    put(priced.sums, LOAD, at(priced.chosen, WEIGHT))
    put(priced.sums, NET_PROFIT, at(priced.chosen, PROFIT))
    _add_up(priced, 0)
    priced.terms[PRICED_LOAD] = at(priced.sums, 4 * (len(priced.tour) - 1) + LOAD)
