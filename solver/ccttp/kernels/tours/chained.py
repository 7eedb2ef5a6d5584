"""Chained Lin-Kernighan (Martin, Otto and Felten, 1991): kick, descend, and keep the result unless longer."""

from ccttp.arrays import Ints
from ccttp.kernels.geometry import Geometry, distance
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import SLICE, inline, kernel, subroutine
from ccttp.kernels.randomness import Stream, below
from ccttp.kernels.tours.lin_kernighan import (
    CHANGED_FIRST,
    CHANGED_LAST,
    QUEUED,
    WORK,
    Candidates,
    Chain,
    Path,
    descend,
    enqueue,
    mark_changed,
)

# A descent after a kick is cut off here, so that no slice runs long.
KICK_WORK = 5 * SLICE
_WALK_STEPS = 25


@inline
def _walk(candidates: Candidates, path: Path, window: tuple[int, int], stream: Stream, start: int) -> int:
    """The position at which a random walk on the neighbour lists ends, staying on edges of the window."""
    breadth = candidates.cities.shape[1]
    city = at(path.tour, start)
    for _ in range(_WALK_STEPS):
        neighbour = at(candidates.cities, city * breadth + below(stream, breadth))
        if window[0] <= at(path.positions, neighbour) < window[1]:
            city = neighbour
    position: int = at(path.positions, city)
    return position


@inline
def _copy(source: Ints, first: int, last: int, path: Path, target: int) -> int:
    for position in range(first, last + 1):
        put(path.tour, target, at(source, position))
        put(path.positions, at(source, position), target)
        target += 1
    return target


@subroutine
def double_bridge(
    geometry: Geometry,
    candidates: Candidates,
    path: Path,
    kept: Ints,
    chain: Chain,
    window: tuple[int, int],
    stream: Stream,
) -> float:
    """Cut four edges that lie close together, and turn A B C D E into A D C B E. Returns the length added.

    `kept` is a copy of the tour. Nothing happens when two cuts coincide.
    """
    a = window[0] + below(stream, window[1] - window[0])
    b = _walk(candidates, path, window, stream, a)
    c = _walk(candidates, path, window, stream, a)
    d = _walk(candidates, path, window, stream, a)
    chain.counters[WORK] += 500
    a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
    a, b, c, d = min(a, c), min(b, d), max(a, c), max(b, d)
    b, c = min(b, c), max(b, c)
    if a == b or b == c or c == d:
        return 0.0
    added = 0.0
    for cut, opposite in ((a, c), (b, d), (c, a), (d, b)):
        added += distance(geometry, kept[cut], kept[opposite + 1]) - distance(
            geometry, kept[cut], kept[cut + 1]
        )
        enqueue(chain, kept[cut])
        enqueue(chain, kept[cut + 1])
    _copy(kept, a + 1, b, path, _copy(kept, b + 1, c, path, _copy(kept, c + 1, d, path, a + 1)))
    mark_changed(chain, a + 1, d)
    return added


@subroutine
def settle(path: Path, kept: Ints, chain: Chain, accept: bool) -> None:
    """Make the tour and its kept copy agree again, on the changed tour or on the old one."""
    first, last = chain.counters[CHANGED_FIRST], chain.counters[CHANGED_LAST]
    if accept:
        for position in range(first, last + 1):
            put(kept, position, at(path.tour, position))
    else:
        _copy(kept, first, last, path, first)
    chain.counters[CHANGED_FIRST], chain.counters[CHANGED_LAST] = len(kept), 0


@kernel
def shorten(
    geometry: Geometry,
    candidates: Candidates,
    path: Path,
    kept: Ints,
    chain: Chain,
    window: tuple[int, int],
    stream: Stream,
    kicks: int,
) -> int:
    """One slice: descend from the queued cities, then make up to `kicks` kicks. Returns their number."""
    chain.counters[WORK] = 0
    made = 0
    while chain.counters[WORK] < SLICE and (chain.counters[QUEUED] or made < kicks):
        added = 0.0
        if not chain.counters[QUEUED]:
            added = double_bridge(geometry, candidates, path, kept, chain, window, stream)
            made += 1
        settle(path, kept, chain, descend(geometry, candidates, path, chain, window, KICK_WORK) >= added)
    return made
