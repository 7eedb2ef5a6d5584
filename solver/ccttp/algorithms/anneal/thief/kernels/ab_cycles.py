"""The AB-cycles of two tours (Nagata and Kobayashi, 2013).

The legs that only one of the tours has fall into cycles, in which the legs of A and of B alternate.
Exchanging those of one cycle leaves every city with as many legs as before.
"""

from typing import NamedTuple

import numpy as np

from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.compiling.randomness import Stream, below
from ccttp.compiling.records import Record
from ccttp.model.arrays import Ints
from ccttp.tours.kernels.lin_kernighan import Path


class DifferenceCounts(Record):
    cities: int  # the entries of `Differences.cities`
    trail: int  # the legs of the trail


@bundle
class Differences(NamedTuple):
    """The legs in which tours A and B differ, and the walk that traces them into cycles."""

    neighbours: Ints  # [city, 4]: before and after it in A, and in B; −1 for a leg that is shared or traced
    cities: Ints  # the cities that may still have legs to trace
    trail: Ints  # an open walk, which starts with a leg of A
    visits: Ints  # [city, 2]: its even and its odd place on the trail, or −1
    cycle: Ints  # the last cycle traced, which starts with a leg of A
    counts: DifferenceCounts


def new_differences(stops: int) -> Differences:
    arrays = (np.zeros(size * stops, dtype=np.int32) for size in (4, 1, 2, 2, 2))
    return Differences(*arrays, DifferenceCounts())  # type: ignore[call-arg, arg-type]


@inline
def _neighbours(tour: Ints, position: int) -> tuple[int, int]:
    before = at(tour, position - 1) if position else -1
    return before, at(tour, position + 1) if position + 1 < len(tour) else -1


@kernel
def compare(differences: Differences, path: Path, other: Ints) -> None:
    """Find the legs in which a path, A, and another tour, B, differ. O(n)."""
    count = 0
    for position in range(len(other)):
        city = at(other, position)
        a0, a1 = _neighbours(path.tour, at(path.positions, city))
        b0, b1 = _neighbours(other, position)
        if min(a0, a1) != min(b0, b1) or max(a0, a1) != max(b0, b1):
            put(differences.neighbours, 4 * city, -1 if (a0 == b0) | (a0 == b1) else a0)
            put(differences.neighbours, 4 * city + 1, -1 if (a1 == b0) | (a1 == b1) else a1)
            put(differences.neighbours, 4 * city + 2, -1 if (b0 == a0) | (b0 == a1) else b0)
            put(differences.neighbours, 4 * city + 3, -1 if (b1 == a0) | (b1 == a1) else b1)
            put(differences.visits, 2 * city, -1)
            put(differences.visits, 2 * city + 1, -1)
            put(differences.cities, count, city)
            count += 1
    differences.counts.cities, differences.counts.trail = count, 0


@subroutine
def next_cycle(differences: Differences, stream: Stream) -> int:
    """Walk at random until a cycle closes. Returns the number of its cities, or 0 when none is left."""
    neighbours, cities, trail, visits = (
        differences.neighbours,
        differences.cities,
        differences.trail,
        differences.visits,
    )
    counts = differences.counts
    top = counts.trail
    while top == 0:
        if counts.cities == 0:
            return 0
        entry = below(stream, counts.cities)
        city = at(cities, entry)
        if max(at(neighbours, 4 * city), at(neighbours, 4 * city + 1)) >= 0:
            put(trail, 0, city)
            put(visits, 2 * city, 0)
            break
        counts.cities -= 1
        put(cities, entry, at(cities, counts.cities))
    while True:
        slot = 4 * at(trail, top) + 2 * (top & 1) + below(stream, 2)
        slot ^= at(neighbours, slot) < 0
        city = at(neighbours, slot)
        put(neighbours, slot, -1)
        put(neighbours, 4 * city + (slot & 3 ^ 1), -1)
        top += 1
        put(trail, top, city)
        first = at(visits, 2 * city + (top & 1))
        if first >= 0:
            break
        put(visits, 2 * city + (top & 1), top)
    for place in range(first, top):
        put(differences.cycle, place - first, at(trail, place + (first & 1)))
        if place > first or first == 0:
            put(visits, 2 * at(trail, place) + (place & 1), -1)
    counts.trail = first
    return int(top - first)
