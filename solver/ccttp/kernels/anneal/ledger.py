"""A tour whose packing follows prices, with the running sums that appraise a change of the tour.

The price at a position is what it costs to carry one more unit of weight from there, and a city gives the
items that are worth more than that. There is one scenario here, of expected weights.
"""

from typing import NamedTuple

from ccttp.arrays import Floats, Ints, Longs
from ccttp.kernels.anneal.pace import Speeds, pace, pace_and_slope
from ccttp.kernels.bundles import bundle
from ccttp.kernels.geometry import Geometry, distance
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, kernel, subroutine

# The columns of `Ledger.offers` and `Ledger.picks`. An offer is taken at prices from LOW to below HIGH.
WEIGHT, PROFIT, LOW, HIGH = range(4)
# The columns of `Ledger.sums`, on leaving a position: the load; profit less rent so far; and the first
# and second derivative of that rent by a load carried from the start.
LOAD, WORTH, SLOPE, BEND = range(4)
# The fields of `Ledger.terms`.
RENT, CAPACITY_PRICE, ANCHOR, STIFFNESS = range(4)

# The share of the second derivative that a shift of the load costs: the packing will give way to the rest.
_RIGIDITY = 0.25


@bundle
class Ledger(NamedTuple):
    geometry: Geometry
    speeds: Speeds
    first_offers: Ints  # [city]
    offers: Floats  # [offer, 4]: for each city nothing, its best item, its best two, and so on
    tour: Ints  # n + 1 stops
    legs: Floats  # [position]
    prices: Floats  # [position]
    picks: Floats  # [city, 4]: the offer that is taken
    sums: Floats  # [position, 4]
    terms: Floats


@inline
def offer_at(ledger: Ledger, city: int, price: float) -> int:
    offer: int = at(ledger.first_offers, city)
    while price < at(ledger.offers, 4 * offer + LOW):
        offer += 1
    return offer


@inline
def _is_kept(ledger: Ledger, city: int, price: float) -> bool:
    """Whether the offer taken in a city is also the one for this price."""
    return bool((at(ledger.picks, 4 * city + LOW) <= price) & (price < at(ledger.picks, 4 * city + HIGH)))


@inline
def _pick(ledger: Ledger, city: int, price: float) -> None:
    if not _is_kept(ledger, city, price):
        offer = offer_at(ledger, city, price)
        for column in range(4):
            put(ledger.picks, 4 * city + column, at(ledger.offers, 4 * offer + column))


@inline
def _crowding(ledger: Ledger, load: float) -> float:
    """What a final load costs in capacity: λ·Δ + ρ·Δ²/2, for Δ above the load last priced."""
    change = load - ledger.terms[ANCHOR]
    return float(change * (ledger.terms[CAPACITY_PRICE] + 0.5 * ledger.terms[STIFFNESS] * change))


@inline
def value_of(ledger: Ledger) -> float:
    end = 4 * (len(ledger.tour) - 1)
    return float(at(ledger.sums, end + WORTH) - _crowding(ledger, at(ledger.sums, end + LOAD)))


@inline
def _is_carried(entry: int, leaving: int, position: int) -> bool:
    """Whether a piece keeps its packing: it runs forwards, and is long beside the way that it has moved."""
    return 4 * abs(position - entry) <= leaving - entry


@inline
def repacked_cities(pieces: Longs, count: int) -> int:
    cities = position = 0
    for piece in range(count):
        entry, leaving = at(pieces, 2 * piece), at(pieces, 2 * piece + 1)
        cities += 0 if _is_carried(entry, leaving, position) else abs(leaving - entry) + 1
        position += abs(leaving - entry) + 1
    return cities


@inline
def appraise(ledger: Ledger, pieces: Longs, count: int) -> float:
    """The value of a changed tour. O(1) for a piece that keeps its packing, and O(length) for another.

    A shift Δ of a piece's load costs T′Δ in rent, and a share of T″Δ²/2.
    """
    sums, tour, rent = ledger.sums, ledger.tour, ledger.terms[RENT]
    leaving = at(pieces, 1)
    load, worth, position = at(sums, 4 * leaving + LOAD), at(sums, 4 * leaving + WORTH), leaving + 1
    for piece in range(1, count):
        entry = at(pieces, 2 * piece)
        leg = distance(ledger.geometry, at(tour, leaving), at(tour, entry))
        leaving = at(pieces, 2 * piece + 1)
        if _is_carried(entry, leaving, position):
            shift = load - at(sums, 4 * entry - 4 + LOAD)
            slope = at(sums, 4 * leaving + SLOPE) - at(sums, 4 * entry + SLOPE)
            bend = at(sums, 4 * leaving + BEND) - at(sums, 4 * entry + BEND)
            worth += at(sums, 4 * leaving + WORTH) - at(sums, 4 * entry + WORTH)
            worth += at(ledger.picks, 4 * at(tour, entry) + PROFIT) - rent * leg * pace(ledger.speeds, load)
            worth -= shift * (slope + 0.5 * shift * bend * _RIGIDITY)
            load = at(sums, 4 * leaving + LOAD) + shift
            position += leaving - entry + 1
            continue
        step = 1 if leaving >= entry else -1
        for old in range(entry, leaving + step, step):
            city, price = at(tour, old), at(ledger.prices, position)
            worth -= rent * leg * pace(ledger.speeds, load)
            if _is_kept(ledger, city, price):
                load += at(ledger.picks, 4 * city + WEIGHT)
                worth += at(ledger.picks, 4 * city + PROFIT)
            else:
                offer = offer_at(ledger, city, price)
                load += at(ledger.offers, 4 * offer + WEIGHT)
                worth += at(ledger.offers, 4 * offer + PROFIT)
            leg = at(ledger.legs, old + (step >> 1))
            position += 1
    return float(worth - _crowding(ledger, load))


@subroutine
def _add_up(ledger: Ledger, first: int) -> None:
    """Renew the sums after a position."""
    sums, rent = ledger.sums, ledger.terms[RENT]
    load, worth = at(sums, 4 * first + LOAD), at(sums, 4 * first + WORTH)
    slope, bend = at(sums, 4 * first + SLOPE), at(sums, 4 * first + BEND)
    for position in range(first + 1, len(ledger.tour)):
        city, leg_rent = at(ledger.tour, position), rent * at(ledger.legs, position - 1)
        leg_pace, leg_slope = pace_and_slope(ledger.speeds, load)
        load += at(ledger.picks, 4 * city + WEIGHT)
        worth += at(ledger.picks, 4 * city + PROFIT) - leg_rent * leg_pace
        slope += leg_rent * leg_slope
        bend += 2.0 * ledger.speeds.slowdown * leg_rent * leg_slope * leg_pace
        put(sums, 4 * position + LOAD, load)
        put(sums, 4 * position + WORTH, worth)
        put(sums, 4 * position + SLOPE, slope)
        put(sums, 4 * position + BEND, bend)


@subroutine
def book(ledger: Ledger, pieces: Longs, count: int) -> None:
    """Repack and sum up, once the ledger's tour has been changed to these pieces of the old one. O(n)."""
    tour, first = ledger.tour, at(pieces, 1)
    position = first + 1
    for piece in range(1, count):
        entry, leaving = at(pieces, 2 * piece), at(pieces, 2 * piece + 1)
        end = position + abs(leaving - entry) + 1
        if not _is_carried(entry, leaving, position):
            for new in range(position, end):
                _pick(ledger, at(tour, new), at(ledger.prices, new))
        is_in_place = entry == position and leaving >= entry
        for new in range(position, position + 1 if is_in_place else end):
            put(ledger.legs, new - 1, distance(ledger.geometry, at(tour, new - 1), at(tour, new)))
        position = end
    _add_up(ledger, first)


@kernel
def open_ledger(ledger: Ledger) -> None:
    """Pack every city at the prices, and sum up."""
    for position in range(len(ledger.tour)):
        _pick(ledger, at(ledger.tour, position), at(ledger.prices, position))
    put(ledger.sums, LOAD, at(ledger.picks, WEIGHT))
    put(ledger.sums, WORTH, at(ledger.picks, PROFIT))
    _add_up(ledger, 0)
    ledger.terms[ANCHOR] = at(ledger.sums, 4 * (len(ledger.tour) - 1) + LOAD)
