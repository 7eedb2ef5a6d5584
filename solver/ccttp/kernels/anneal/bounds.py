"""Bounds in O(1) on what a move costs. None is above the true cost, so none rejects an acceptable move.

They rest on the pace f being increasing and convex in the load.
"""

from ccttp.arrays import Ints
from ccttp.kernels.anneal.moves import Move, span
from ccttp.kernels.anneal.pace import pace
from ccttp.kernels.anneal.trip import (
    LENGTH,
    LOAD,
    MOMENT,
    RATE,
    RENT,
    SLOPE,
    Cargo,
    Trip,
    flip_sign,
    mark,
    summed,
)
from ccttp.kernels.indexing import at
from ccttp.kernels.jit import inline
from ccttp.kernels.lanes import Lanes, read, total, zeros_like_row


@inline
def lightest_bound(trip: Trip, move: Move, between: float) -> float:
    """At most the rent inside a move's span: no leg there is lighter than the one that leads into it."""
    length = abs(mark(trip, move[1], LENGTH) - mark(trip, move[0], LENGTH))
    length += abs(mark(trip, move[3], LENGTH) - mark(trip, move[2], LENGTH))
    return (length + between) * mark(trip, span(move)[0] - 1, RATE)


@inline
def stretch_bound(
    cargo: Cargo, trip: Trip, entry: int, leaving: int, load: Lanes
) -> tuple[float, Lanes, Lanes]:
    """At most the rent of a stretch that is entered with a load, in two parts; and the load on leaving it.

    Forwards, its loads shift alike, and the rent is at least its tangent. Backwards, the rent is at least
    that of carrying the mean load all the way (Jensen's inequality).
    """
    if entry <= leaving:
        shift = load - summed(trip, entry - 1, LOAD)
        tangent = shift * (summed(trip, leaving, SLOPE) - summed(trip, entry, SLOPE))
        return (
            mark(trip, leaving, RENT) - mark(trip, entry, RENT),
            tangent,
            summed(trip, leaving, LOAD) + shift,
        )
    length = mark(trip, entry, LENGTH) - mark(trip, leaving, LENGTH)
    top = load + summed(trip, entry, LOAD)
    mean = top - (summed(trip, entry, MOMENT) - summed(trip, leaving, MOMENT)) * (1.0 / max(length, 1.0))
    return (
        0.0,
        length * read(cargo.rents, 0) * pace(cargo.speeds, mean),
        top - summed(trip, leaving - 1, LOAD),
    )


@inline
def convex_bound(cargo: Cargo, trip: Trip, move: Move, between: float, change: Lanes) -> float:
    """At most the rent inside a move's span, where the first stretch is left with `change` more load."""
    load = summed(trip, span(move)[0] - 1, LOAD)
    rent, first_rents, load = stretch_bound(cargo, trip, move[0], move[1], load)
    load += change
    more, second_rents, _ = stretch_bound(cargo, trip, move[2], move[3], load)
    link_rents = between * read(cargo.rents, 0) * pace(cargo.speeds, load)
    return rent + more + total(first_rents + link_rents + second_rents)


@inline
def carrying_rates(trip: Trip, position: int) -> Lanes:
    """The rent for each unit of load carried home from a position: the tangent's slope."""
    return summed(trip, len(trip.tour) - 1, SLOPE) - summed(trip, position, SLOPE)


@inline
def flips_bound(cargo: Cargo, trip: Trip, items: Ints, count: int) -> float:
    """At most what flipping items[:count] costs, in rent and profit."""
    profit, rents = 0.0, zeros_like_row(trip.sums)
    for index in range(count):
        item = at(items, index)
        sign, position = flip_sign(trip, item), at(trip.positions, at(cargo.item_cities, item))
        profit += sign * at(cargo.profits, item)
        rents += sign * read(cargo.weights, item) * carrying_rates(trip, position)
    return total(rents) - profit


@inline
def repacking_bound(
    cargo: Cargo, trip: Trip, move: Move, lengths: tuple[float, float, float], items: Ints, count: int
) -> float:
    """At most what it costs to move one city, and to flip items[:count], which lie in it."""
    profit, change = 0.0, zeros_like_row(trip.sums)
    for index in range(count):
        item = at(items, index)
        profit += flip_sign(trip, item) * at(cargo.profits, item)
        change += flip_sign(trip, item) * read(cargo.weights, item)
    first, last = span(move)
    comes_first = at(trip.positions, at(cargo.item_cities, at(items, 0))) == move[0]
    rent = convex_bound(cargo, trip, move, lengths[1], change * (1.0 if comes_first else 0.0))
    rent += lengths[0] * mark(trip, first - 1, RATE)
    last_rents = lengths[2] * read(cargo.rents, 0) * pace(cargo.speeds, summed(trip, last, LOAD) + change)
    rent += total(last_rents + change * carrying_rates(trip, last + 1))
    return rent - mark(trip, last + 1, RENT) + mark(trip, first - 1, RENT) - profit
