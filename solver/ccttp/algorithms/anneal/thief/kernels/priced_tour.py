"""A tour whose packing follows prices, with the running sums that evaluate a change of the tour.

The price at a position is what it costs to carry one more unit of weight from there, and a city gives the
items that are worth more than that. There is one scenario here, of expected weights.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.thief.tuning import ITERATED_SEARCH
from ccttp.algorithms.kernels.pace import pace, pace_and_slope
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.compiling.records import Record, Rows
from ccttp.model.arrays import Floats, Ints, Longs
from ccttp.model.vehicle import Speeds
from ccttp.tours.kernels.geometry import Geometry, distance

_PIECES = 4
_CURVATURE_SHARE = ITERATED_SEARCH.curvature_share
_KEPT_PACKING_LENGTH = ITERATED_SEARCH.kept_packing_length


class Pickup(Record):
    """The items of one city that are worth taking at any price from `low` to below `high`."""

    weight: float
    profit: float
    low: float
    high: float


class Sums(Record):
    """The running sums on leaving a position."""

    load: float
    net_profit: float  # profit less rent, so far
    slope: float  # the derivative of the rent so far by a load carried from the start
    bend: float  # the second derivative of that rent


class Terms(Record):
    rent: float
    capacity_price: float  # λ
    priced_load: float  # the final load at which λ was found
    price_slope: float  # ρ, the rise of λ for each unit of load above `priced_load`


@bundle
class PricedTour(NamedTuple):
    geometry: Geometry
    speeds: Speeds
    first_pickups: Ints  # [city]
    pickups: Rows[Pickup]  # for each city nothing, its best item, its best two, and so on
    tour: Ints  # n + 1 stops
    legs: Floats  # [position]
    prices: Floats  # [position]
    chosen: Rows[Pickup]  # [city]: the pickup that is taken
    sums: Rows[Sums]  # [position]
    travelled: Floats  # [position]: the length of the tour up to there
    terms: Terms


def new_priced_tour(
    geometry: Geometry, speeds: Speeds, first_pickups: Ints, pickups: Rows[Pickup], rent: float
) -> PricedTour:
    """A priced tour through the cities in numerical order. It is not yet measured, priced or packed."""
    stops = len(geometry.points)
    return PricedTour(
        geometry,
        speeds,
        first_pickups,
        pickups,
        tour=np.arange(stops, dtype=np.int32),
        legs=np.zeros(stops),
        prices=np.zeros(stops),
        chosen=Rows(Pickup, stops),
        sums=Rows(Sums, stops),
        travelled=np.zeros(stops),
        terms=Terms(rent=rent),
    )


@inline
def pickup_at(priced: PricedTour, city: int, price: float) -> Pickup:
    pickup = at(priced.first_pickups, city)
    while price < priced.pickups[pickup].low:
        pickup += 1
    return priced.pickups[pickup]


@inline
def _is_kept(priced: PricedTour, city: int, price: float) -> bool:
    """Whether the pickup taken in a city is also the one for this price."""
    return bool((priced.chosen[city].low <= price) & (price < priced.chosen[city].high))


@inline
def _choose(priced: PricedTour, city: int, price: float) -> None:
    if not _is_kept(priced, city, price):
        priced.chosen[city] = pickup_at(priced, city, price)


@inline
def _capacity_cost(priced: PricedTour, load: float) -> float:
    """What a final load costs in capacity: λ·Δ + ρ·Δ²/2, for Δ above the load last priced."""
    change = load - priced.terms.priced_load
    return float(change * (priced.terms.capacity_price + 0.5 * priced.terms.price_slope * change))


@inline
def value_of(priced: PricedTour) -> float:
    end = priced.sums[len(priced.tour) - 1]
    return end.net_profit - _capacity_cost(priced, end.load)


@inline
def _keeps_packing(entry: int, leaving: int, position: int) -> bool:
    """Whether a segment keeps its packing: it runs forwards, and is much longer than it has moved."""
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
    sums, tour, rent = priced.sums, priced.tour, priced.terms.rent
    leaving = at(segments, 1)
    load, net_profit, position = sums[leaving].load, sums[leaving].net_profit, leaving + 1
    for segment in range(1, count):
        entry = at(segments, 2 * segment)
        leg = distance(priced.geometry, at(tour, leaving), at(tour, entry))
        leaving = at(segments, 2 * segment + 1)
        if _keeps_packing(entry, leaving, position):
            shift = load - sums[entry - 1].load
            slope = sums[leaving].slope - sums[entry].slope
            bend = sums[leaving].bend - sums[entry].bend
            net_profit += sums[leaving].net_profit - sums[entry].net_profit
            net_profit += priced.chosen[at(tour, entry)].profit - rent * leg * pace(priced.speeds, load)
            net_profit -= shift * (slope + 0.5 * shift * bend * _CURVATURE_SHARE)
            load = sums[leaving].load + shift
            position += leaving - entry + 1
            continue
        step = 1 if leaving >= entry else -1
        for old in range(entry, leaving + step, step):
            city, price = at(tour, old), at(priced.prices, position)
            net_profit -= rent * leg * pace(priced.speeds, load)
            pickup = priced.chosen[city] if _is_kept(priced, city, price) else pickup_at(priced, city, price)
            load += pickup.weight
            net_profit += pickup.profit
            leg = at(priced.legs, old + (step >> 1))
            position += 1
    return float(net_profit - _capacity_cost(priced, load))


@inline
def rate_at(priced: PricedTour, position: int) -> float:
    """The rent for a unit of distance on the leg that leaves a position."""
    return float(priced.terms.rent * pace(priced.speeds, priced.sums[position].load))


@subroutine
def reordering_gain(priced: PricedTour, segments: Longs, count: int) -> float:
    """Roughly, the rent saved by moving the segments, if each position kept its load. O(1) for a segment.

    This is the gain from running long legs early and short ones late.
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
    sums, rent = priced.sums, priced.terms.rent
    load, net_profit = sums[first].load, sums[first].net_profit
    slope, bend = sums[first].slope, sums[first].bend
    travelled = at(priced.travelled, first)
    for position in range(first + 1, len(priced.tour)):
        city, leg_rent = at(priced.tour, position), rent * at(priced.legs, position - 1)
        leg_pace, leg_slope = pace_and_slope(priced.speeds, load)
        load += priced.chosen[city].weight
        net_profit += priced.chosen[city].profit - leg_rent * leg_pace
        slope += leg_rent * leg_slope
        bend += 2.0 * priced.speeds.slowdown * leg_rent * leg_slope * leg_pace
        here = sums[position]
        here.load, here.net_profit, here.slope, here.bend = load, net_profit, slope, bend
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
    priced.sums[0].load, priced.sums[0].net_profit = priced.chosen[0].weight, priced.chosen[0].profit
    _add_up(priced, 0)
    priced.terms.priced_load = priced.sums[len(priced.tour) - 1].load
