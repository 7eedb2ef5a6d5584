"""A solution under annealing, with the running sums that bound a move in O(1).

The scenarios that must fit are fixed, which makes the objective profit less a weighted sum of rents.
Those scenarios lie in the lanes of one row.
"""

from typing import NamedTuple

from ccttp.arrays import Flags, Floats, Ints
from ccttp.kernels.anneal.pace import Speeds, pace_and_slope
from ccttp.kernels.bundles import bundle
from ccttp.kernels.geometry import Geometry, distance
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, subroutine
from ccttp.kernels.lanes import Lanes, largest, maximum, read, total, write, zeros_like_row

# The columns of `Trip.marks`: the leg from a position, and its rent for a unit of distance; the length and
# the rent of the legs before it.
LEG, RATE, LENGTH, RENT = range(4)
# The three rows of a position in `Trip.sums`: the load on its leg; Σ R·d·f′(W) and Σ d·W of the legs before.
LOAD, SLOPE, MOMENT = range(3)
# The fields of `Trip.figures`. The excess is how far a scenario is on the wrong side of the capacity.
PROFIT, EXCESS, WORK = range(3)


@bundle
class Cargo(NamedTuple):
    """A problem, for one choice of the scenarios that fit."""

    geometry: Geometry
    speeds: Speeds
    rents: Floats  # one row: what a unit of time costs in each lane
    profits: Floats
    weights: Floats  # [item]
    item_cities: Ints
    # Every scenario's weights, [item·blocks + block], negated where it must overflow; and their limits.
    strains: Floats
    limits: Floats


@bundle
class Trip(NamedTuple):
    tour: Ints  # n + 1 stops
    positions: Ints
    packed: Flags
    pickups: Floats  # [city]
    marks: Floats  # [position, 4]
    sums: Floats  # [3·position + row]
    excesses: Floats  # [block]
    figures: Floats
    spare: Ints  # [position]


@inline
def mark(trip: Trip, position: int, column: int) -> float:
    return float(at(trip.marks, 4 * position + column))


@inline
def summed(trip: Trip, position: int, row: int) -> Lanes:
    return read(trip.sums, 3 * position + row)


@inline
def net_profit(trip: Trip) -> float:
    return float(trip.figures[PROFIT] - mark(trip, len(trip.tour) - 1, RENT) + mark(trip, 0, RENT))


@subroutine
def sweep(cargo: Cargo, trip: Trip, first: int, end: int) -> None:
    """Renew the sums over the legs first..end − 1, where the loads of all other legs are unchanged.

    Only differences of the running sums matter, so the shorter side of the tour is shifted to match.
    """
    marks, sums, rents = trip.marks, trip.sums, read(cargo.rents, 0)
    load = summed(trip, first - 1, LOAD) if first else zeros_like_row(sums)
    length, rent = mark(trip, first, LENGTH), mark(trip, first, RENT)
    slope, moment = summed(trip, first, SLOPE), summed(trip, first, MOMENT)
    for position in range(first, end):
        put(marks, 4 * position + LENGTH, length)
        put(marks, 4 * position + RENT, rent)
        write(sums, 3 * position + SLOPE, slope)
        write(sums, 3 * position + MOMENT, moment)
        load += read(trip.pickups, at(trip.tour, position))
        leg = mark(trip, position, LEG)
        leg_pace, leg_slope = pace_and_slope(cargo.speeds, load)
        rate = total(rents * leg_pace)
        write(sums, 3 * position + LOAD, load)
        put(marks, 4 * position + RATE, rate)
        length += leg
        rent += leg * rate
        slope += leg * rents * leg_slope
        moment += leg * load

    low, high, sign = (0, end, -1.0) if 2 * end < len(trip.tour) else (end, len(trip.tour), 1.0)
    length, rent = sign * (length - mark(trip, end, LENGTH)), sign * (rent - mark(trip, end, RENT))
    slope, moment = sign * (slope - summed(trip, end, SLOPE)), sign * (moment - summed(trip, end, MOMENT))
    for position in range(low, high):
        put(marks, 4 * position + LENGTH, mark(trip, position, LENGTH) + length)
        put(marks, 4 * position + RENT, mark(trip, position, RENT) + rent)
        write(sums, 3 * position + SLOPE, summed(trip, position, SLOPE) + slope)
        write(sums, 3 * position + MOMENT, summed(trip, position, MOMENT) + moment)
    trip.figures[WORK] += 20 + 2 * (end - first) + (high - low) // 2


@inline
def measure_legs(cargo: Cargo, trip: Trip, first: int, end: int) -> None:
    for position in range(first, end):
        city = at(trip.tour, position)
        put(trip.positions, city, position)
        put(trip.marks, 4 * position + LEG, distance(cargo.geometry, city, at(trip.tour, position + 1)))


@inline
def flip_sign(trip: Trip, item: int) -> float:
    return -1.0 if at(trip.packed, item) else 1.0


@inline
def excess_after(cargo: Cargo, trip: Trip, items: Ints, count: int) -> float:
    """The excess if items[:count] were flipped. O(count · blocks)."""
    blocks = len(trip.excesses)
    worst = zeros_like_row(trip.excesses)
    for block in range(blocks):
        excess = read(trip.excesses, block)
        for index in range(count):
            item = at(items, index)
            excess += flip_sign(trip, item) * read(cargo.strains, item * blocks + block)
        worst = maximum(worst, excess)
    return largest(worst)


@subroutine
def flip_all(cargo: Cargo, trip: Trip, items: Ints, count: int) -> int:
    """Flip items[:count], and return the first position whose sums are stale."""
    blocks, first = len(trip.excesses), len(trip.tour) - 1
    for index in range(count):
        item = at(items, index)
        sign, city = flip_sign(trip, item), at(cargo.item_cities, item)
        put(trip.packed, item, sign > 0)
        trip.figures[PROFIT] += sign * at(cargo.profits, item)
        write(trip.pickups, city, read(trip.pickups, city) + sign * read(cargo.weights, item))
        for block in range(blocks):
            strain = sign * read(cargo.strains, item * blocks + block)
            write(trip.excesses, block, read(trip.excesses, block) + strain)
        first = min(first, at(trip.positions, city))
    trip.figures[EXCESS] = excess_after(cargo, trip, items, 0)
    return first


@inline
def reload(cargo: Cargo, trip: Trip, items: Ints) -> None:
    """Compute all sums afresh from the tour and the packing, which clears their rounding. Uses up `items`."""
    zero = zeros_like_row(trip.sums)
    for city in range(len(trip.pickups)):
        write(trip.pickups, city, zero)
    for block in range(len(trip.excesses)):
        write(trip.excesses, block, zero - read(cargo.limits, block))
    trip.figures[PROFIT] = 0.0
    count = 0
    for item in range(len(trip.packed)):
        put(items, count, item)
        count += at(trip.packed, item)
        put(trip.packed, item, False)
    measure_legs(cargo, trip, 0, len(trip.tour) - 1)
    flip_all(cargo, trip, items, count)
    sweep(cargo, trip, 0, len(trip.tour) - 1)
