"""Lin-Kernighan: variable-depth chains of 3-opt moves, after Lin and Kernighan (1973) and Helsgaun (2000).

A chain's reversals stay virtual until it gains: they are listed, and positions are mapped through the
list. Most chains fail, and so never touch the tour. A filter, where there is one, may refuse a chain that
shortens the tour; the search then goes on as if the chain had not gained.
"""

from typing import NamedTuple

import numpy as np
from numba import types
from numba.extending import overload

from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.records import Record
from ccttp.model.arrays import Flags, Floats, Ints, Longs
from ccttp.tours.kernels.geometry import Geometry, distance

MAX_DEPTH = 8  # 3-opt moves in a chain

_TWO_OPTS, _SWAP_STRETCHES, _REVERSE_BOTH, _TWO_OPT = range(4)
# Each kind of move as up to three 2-opt moves, by the ends (t1 is 0) of the two edges that each removes.
_STEPS = (2, 3, 2, 1)
_TWO_OPT_ENDS = (
    *((0, 1, 2, 3), (0, 3, 4, 5), (0, 0, 0, 0)),
    *((0, 1, 2, 3), (0, 2, 5, 4), (2, 4, 1, 3)),
    *((0, 1, 5, 4), (1, 4, 2, 3), (0, 0, 0, 0)),
    (0, 1, 2, 3),
)


@bundle
class Candidates(NamedTuple):
    """The edges that a move may add: each city's neighbours, nearest first."""

    cities: Ints  # [city, k]
    distances: Floats  # [city, k]


@bundle
class Path(NamedTuple):
    tour: Ints  # [position], n + 1 stops
    positions: Ints  # [city]


class ChainCounters(Record):
    queue_head: int
    queued: int
    changed_first: int  # the first and the last position at which the path may differ from the kept tour
    changed_last: int
    work: int
    moves: int


@bundle
class Chain(NamedTuple):
    """One thread's scratch space."""

    reversals: Longs  # first and last position of each virtual reversal
    touched: Longs  # t1 to t6 of each move of the chain
    queue: Ints  # a ring of the cities to start chains from
    is_queued: Flags
    counters: ChainCounters


def path_of(tour: Ints) -> Path:
    positions = np.empty_like(tour)
    positions[tour] = np.arange(len(tour), dtype=np.int32)
    return Path(tour.copy(), positions)


def new_chain(stops: int) -> Chain:
    return Chain(
        np.zeros(6 * MAX_DEPTH, dtype=np.int64),
        np.zeros(6 * MAX_DEPTH, dtype=np.int64),
        np.zeros(stops, dtype=np.int32),
        np.zeros(stops, dtype=np.bool_),
        ChainCounters(changed_first=stops),
    )


def approves(move_filter: object, reversals: Longs, count: int) -> bool:
    """Whether to make these reversals. Each type of filter brings its own compiled version."""
    raise NotImplementedError


@overload(approves, inline="always", strict=False)  # type: ignore[untyped-decorator]
def _approves_without_a_filter(move_filter: object, reversals: object, count: object) -> object:
    return (lambda move_filter, reversals, count: True) if move_filter == types.none else None


@inline
def enqueue(chain: Chain, city: int) -> None:
    if not at(chain.is_queued, city):
        put(chain.is_queued, city, True)
        slot = chain.counters.queue_head + chain.counters.queued
        put(chain.queue, slot if slot < len(chain.queue) else slot - len(chain.queue), city)
        chain.counters.queued += 1


@inline
def mark_changed(chain: Chain, first: int, last: int) -> None:
    chain.counters.changed_first = min(chain.counters.changed_first, first)
    chain.counters.changed_last = max(chain.counters.changed_last, last)
    chain.counters.work += last - first


@inline
def _mirrored(chain: Chain, reversal: int, position: int) -> int:
    first, last = at(chain.reversals, 2 * reversal), at(chain.reversals, 2 * reversal + 1)
    return first + last - position if (first <= position) & (position <= last) else position


@inline
def _position(path: Path, chain: Chain, reversals: int, city: int) -> int:
    position: int = at(path.positions, city)
    for reversal in range(reversals):
        position = _mirrored(chain, reversal, position)
    return position


@inline
def _city(path: Path, chain: Chain, reversals: int, position: int) -> int:
    for reversal in range(reversals - 1, -1, -1):
        position = _mirrored(chain, reversal, position)
    city: int = at(path.tour, position)
    return city


@inline
def _was_added(chain: Chain, depth: int, a: int, b: int) -> bool:
    """Whether an earlier move of the chain added this edge, as its (t2, t3) or (t4, t5)."""
    found = False
    for move in range(depth):
        for slot in (6 * move + 1, 6 * move + 3):
            c, d = at(chain.touched, slot), at(chain.touched, slot + 1)
            found |= ((a == c) & (b == d)) | ((a == d) & (b == c))
    return found


@inline
def _best_move(
    geometry: Geometry,
    candidates: Candidates,
    path: Path,
    chain: Chain,
    move_filter: object,
    progress: tuple[int, int, float],
    t1: int,
    t2: int,
) -> tuple[int, float, bool]:
    """Search the 2-opt and 3-opt moves that remove (t1, t2), and add the best one to the chain.

    `progress` is the chain's depth, reversals and gain, with (t1, t2) already counted as removed. Returns
    the new number of reversals (0 for no move), the gain, and whether the move closes the tour with a gain.
    If not, the gain is with (t6, t1) still open.
    """
    depth, reversals, gain = progress
    stops, breadth = len(path.tour), candidates.cities.shape[1]
    p2 = _position(path, chain, reversals, t2)
    step = p2 - _position(path, chain, reversals, t1)
    best, best_kind, best_gain = (t1, t2, t1, t2, t1, t2), -1, 0.0
    for i in range(t2 * breadth, (t2 + 1) * breadth):
        g1 = gain - at(candidates.distances, i)
        if g1 <= 0:
            break
        t3 = at(candidates.cities, i)
        p3 = _position(path, chain, reversals, t3)
        if abs(p3 - p2) <= 1:
            continue
        rank3 = _rank(p3, p2, step, stops)
        for side in (-1, 1):
            p4 = p3 + side * step
            if p4 < 0 or p4 >= stops:
                continue
            t4 = _city(path, chain, reversals, p4)
            g2 = g1 + distance(geometry, t3, t4)
            if side < 0 and g2 > distance(geometry, t4, t1):
                made = _make_move(path, chain, depth, reversals, _TWO_OPT, (t1, t2, t3, t4, t1, t4))
                if approves(move_filter, chain.reversals, made):
                    return made, g2 - distance(geometry, t4, t1), True
            if _was_added(chain, depth, t3, t4):
                continue
            for j in range(t4 * breadth, (t4 + 1) * breadth):
                g3 = g2 - at(candidates.distances, j)
                if g3 <= 0:
                    break
                t5 = at(candidates.cities, j)
                p5 = _position(path, chain, reversals, t5)
                inside = _rank(p5, p2, step, stops) < rank3
                if abs(p5 - p4) <= 1 or t5 == t1 or (side > 0 and not inside):
                    continue
                chain.counters.work += 30
                chain.counters.moves += 1
                for kind in range(_TWO_OPTS if side < 0 else _SWAP_STRETCHES, 1 if side < 0 else 3):
                    p6 = p5 + step if inside and kind != _REVERSE_BOTH else p5 - step
                    if p6 < 0 or p6 >= stops or (kind == _REVERSE_BOTH and t5 == t2):
                        continue
                    t6 = _city(path, chain, reversals, p6)
                    g4 = g3 + distance(geometry, t5, t6)
                    closed = g4 - distance(geometry, t6, t1)
                    if closed > 0:
                        made = _make_move(path, chain, depth, reversals, kind, (t1, t2, t3, t4, t5, t6))
                        if approves(move_filter, chain.reversals, made):
                            return made, closed, True
                        continue
                    promising = g4 > best_gain and g4 > at(candidates.distances, t6 * breadth)
                    if promising and not _was_added(chain, depth, t5, t6):
                        best, best_kind, best_gain = (t1, t2, t3, t4, t5, t6), kind, g4
    if best_kind < 0:
        return 0, 0.0, False
    return _make_move(path, chain, depth, reversals, best_kind, best), best_gain, False


@inline
def _rank(position: int, origin: int, step: int, stops: int) -> int:
    """How many steps lead from the origin to a position, around the tour."""
    rank = (position - origin) * step
    return rank + stops if rank < 0 else rank


@subroutine
def _make_move(
    path: Path,
    chain: Chain,
    depth: int,
    reversals: int,
    kind: int,
    cities: tuple[int, int, int, int, int, int],
) -> int:
    """Note a move's cities, and express it as virtual reversals. Returns the chain's new count of them."""
    for slot in range(6):
        put(chain.touched, 6 * depth + slot, cities[slot])
    for step in range(_STEPS[kind]):
        a, b, c, d = _TWO_OPT_ENDS[3 * kind + step]
        one = min(_position(path, chain, reversals, cities[a]), _position(path, chain, reversals, cities[b]))
        other = min(
            _position(path, chain, reversals, cities[c]), _position(path, chain, reversals, cities[d])
        )
        put(chain.reversals, 2 * reversals, min(one, other) + 1)
        put(chain.reversals, 2 * reversals + 1, max(one, other))
        reversals += 1
    return reversals


@subroutine
def reverse_all(path: Path, chain: Chain, reversals: int) -> None:
    """Make the chain's virtual reversals real."""
    tour, positions = path.tour, path.positions
    for reversal in range(reversals):
        first, last = at(chain.reversals, 2 * reversal), at(chain.reversals, 2 * reversal + 1)
        if first < last:
            mark_changed(chain, first, last)
        while first < last:
            a, b = at(tour, first), at(tour, last)
            put(tour, first, b)
            put(tour, last, a)
            put(positions, b, first)
            put(positions, a, last)
            first, last = first + 1, last - 1


@inline
def dequeue(chain: Chain) -> int:
    counters = chain.counters
    city: int = at(chain.queue, counters.queue_head)
    counters.queue_head = counters.queue_head + 1 if counters.queue_head + 1 < len(chain.queue) else 0
    counters.queued -= 1
    put(chain.is_queued, city, False)
    return city


@inline
def improve_leg(
    geometry: Geometry,
    candidates: Candidates,
    path: Path,
    chain: Chain,
    move_filter: object,
    leg: tuple[int, int],
    most_moves: int,
) -> float:
    """Start a chain by removing a leg (t1, t2), and make it if it gains. Returns the length saved."""
    t1, t2 = leg
    gain, reversals = distance(geometry, t1, t2), 0
    for depth in range(most_moves):
        progress = (depth, reversals, gain)
        reversals, gain, closed = _best_move(geometry, candidates, path, chain, move_filter, progress, t1, t2)
        if closed:
            reverse_all(path, chain, reversals)
            for slot in range(6 * depth + 6):
                enqueue(chain, at(chain.touched, slot))
            return gain
        if not reversals:
            break
        t2 = at(chain.touched, 6 * depth + 5)
    return 0.0
