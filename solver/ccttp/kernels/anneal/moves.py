"""The moves of the tour: how they are drawn, what they cost exactly, and how they are made."""

from typing import TypeAlias

from ccttp.arrays import Ints
from ccttp.kernels.anneal.pace import pace
from ccttp.kernels.anneal.trip import LEG, LOAD, WORK, Cargo, Trip, mark, measure_legs, summed
from ccttp.kernels.geometry import distance
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, subroutine
from ccttp.kernels.lanes import read, total, zeros_like_row

# Two neighbouring stretches in their new order, each as the old positions at which it is entered and left.
Move: TypeAlias = tuple[int, int, int, int]
NO_MOVE = (0, 0, 0, 0)


@inline
def span(move: Move) -> tuple[int, int]:
    """The first and the last position that a move changes. The stretch that comes second was the earlier."""
    return min(move[2], move[3]), max(move[0], move[1])


@inline
def two_opt(here: int, there: int, bits: int) -> Move:
    """Reverse what lies between two positions, so that their cities are neighbours."""
    first, last = min(here, there) + (bits & 1), max(here, there) - 1 + (bits & 1)
    return (last, first + 1, first, first) if first < last else NO_MOVE


@inline
def shift(near: int, far: int, there: int, after: int) -> Move:
    """Put the stretch from `near` to `far` after `there` (or before it), with `near` beside it."""
    low, high, cut = min(near, far), max(near, far), there - 1 + after
    entry, leaving = (near, far) if after else (far, near)
    if cut > high:
        return high + 1, cut, entry, leaving
    return (entry, leaving, cut + 1, low - 1) if cut < low - 1 else NO_MOVE


@inline
def or_opt(here: int, there: int, bits: int) -> Move:
    """Move one to three cities, in either direction, so that the city here is beside the one there."""
    others = max((bits >> 2 & 3) - 1, 0)
    return shift(here, here + others if bits & 2 else here - others, there, bits & 1)


@inline
def exchange(here: int, there: int, third: int) -> Move:
    """Swap two stretches of any length, so that `there` follows `here`, and `third` precedes here + 1."""
    a, b, c = here, there - 1, third
    if (a < b) + (b < c) + (c < a) != 2:
        return NO_MOVE
    low, high = min(a, b, c), max(a, b, c)
    middle = a + b + c - low - high
    return middle + 1, high, low + 1, middle


@inline
def neighbour_of(neighbours: Ints, trip: Trip, position: int, bits: int) -> int:
    """The position of a neighbour, chosen by 12 bits. The nearer ones are the likelier."""
    breadth = neighbours.shape[1]
    rank = min(bits & 63, bits >> 6 & 63) * breadth >> 6
    there: int = at(trip.positions, at(neighbours, at(trip.tour, position) * breadth + rank))
    return there


@inline
def links(cargo: Cargo, trip: Trip, move: Move) -> tuple[float, float, float]:
    """The lengths of the new legs: into the first stretch, between the two, and out of the second."""
    first, last = span(move)
    tour, geometry = trip.tour, cargo.geometry
    return (
        distance(geometry, at(tour, first - 1), at(tour, move[0])),
        distance(geometry, at(tour, move[1]), at(tour, move[2])),
        distance(geometry, at(tour, move[3]), at(tour, last + 1)),
    )


@inline
def inner_rent(cargo: Cargo, trip: Trip, move: Move, between: float) -> float:
    """The rent after a move from its first position to its last. O(length)."""
    first, last = span(move)
    load, time = summed(trip, first - 1, LOAD), zeros_like_row(trip.sums)
    for entry, leaving, link in ((move[0], move[1], between), (move[2], move[3], 0.0)):
        low, high = min(entry, leaving), max(entry, leaving)
        sign = 1.0 if entry <= leaving else -1.0
        base = load - sign * summed(trip, entry - 1 if entry <= leaving else entry, LOAD)
        for position in range(low, high):
            time += mark(trip, position, LEG) * pace(cargo.speeds, base + sign * summed(trip, position, LOAD))
        load += summed(trip, high, LOAD) - summed(trip, low - 1, LOAD)
        time += link * pace(cargo.speeds, load)
    trip.figures[WORK] += last - first
    return total(read(cargo.rents, 0) * time)


@subroutine
def rearrange(cargo: Cargo, trip: Trip, move: Move) -> None:
    """Make a move in the tour. The running sums are stale over its span."""
    first, last = span(move)
    for position in range(first, last + 1):
        put(trip.spare, position, at(trip.tour, position))
    position = first
    for entry, leaving in ((move[0], move[1]), (move[2], move[3])):
        step = 1 if entry <= leaving else -1
        for old in range(entry, leaving + step, step):
            put(trip.tour, position, at(trip.spare, old))
            position += 1
    measure_legs(cargo, trip, first - 1, last + 1)
    trip.figures[WORK] += 2 * (last - first)
