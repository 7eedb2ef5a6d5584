"""Chained Lin-Kernighan (Martin, Otto and Felten, 1991): kick, descend, and keep the result unless longer."""

from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import SLICE, inline, kernel, subroutine
from ccttp.compiling.randomness import Stream, below
from ccttp.model.arrays import Ints
from ccttp.tours.kernels.geometry import Geometry, distance
from ccttp.tours.kernels.lin_kernighan import (
    MAX_DEPTH,
    Candidates,
    Chain,
    Path,
    dequeue,
    enqueue,
    improve_leg,
    mark_changed,
)

# A descent is cut off here, so that no slice runs long.
DESCENT_WORK = 5 * SLICE
_WALK_STEPS = 25


@inline
def walk(candidates: Candidates, path: Path, stream: Stream, start: int, steps: int) -> int:
    """The position, before the last, at which a random walk on the neighbour lists ends."""
    breadth = candidates.cities.shape[1]
    city = at(path.tour, start)
    for _ in range(steps):
        city = at(candidates.cities, city * breadth + below(stream, breadth))
    position: int = min(at(path.positions, city), len(path.tour) - 2)
    return position


@inline
def in_order(a: int, b: int, c: int, d: int) -> tuple[int, int, int, int]:
    a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
    a, b, c, d = min(a, c), min(b, d), max(a, c), max(b, d)
    return a, min(b, c), max(b, c), d


@inline
def _copy(source: Ints, first: int, last: int, path: Path, target: int) -> int:
    for position in range(first, last + 1):
        put(path.tour, target, at(source, position))
        put(path.positions, at(source, position), target)
        target += 1
    return target


@inline
def double_bridge(
    geometry: Geometry, candidates: Candidates, path: Path, kept: Ints, chain: Chain, stream: Stream
) -> float:
    """Cut four edges that lie close together, and turn A B C D E into A D C B E. Returns the length added.

    `kept` is a copy of the tour. Nothing happens when two cuts coincide.
    """
    a = below(stream, len(kept) - 1)
    b = walk(candidates, path, stream, a, _WALK_STEPS)
    c = walk(candidates, path, stream, a, _WALK_STEPS)
    a, b, c, d = in_order(a, b, c, walk(candidates, path, stream, a, _WALK_STEPS))
    chain.counters.work += 500
    if a == b or b == c or c == d:
        return 0.0
    added = 0.0
    for cut, opposite in ((a, c), (b, d), (c, a), (d, b)):
        added += distance(geometry, at(kept, cut), at(kept, opposite + 1))
        added -= distance(geometry, at(kept, cut), at(kept, cut + 1))
        enqueue(chain, at(kept, cut))
        enqueue(chain, at(kept, cut + 1))
    _copy(kept, a + 1, b, path, _copy(kept, b + 1, c, path, _copy(kept, c + 1, d, path, a + 1)))
    mark_changed(chain, a + 1, d)
    return added


@subroutine
def commit_or_undo(path: Path, kept: Ints, chain: Chain, accept: bool) -> None:
    """Make the tour and its kept copy agree again, on the changed tour or on the old one."""
    first, last = chain.counters.changed_first, chain.counters.changed_last
    if accept:
        for position in range(first, last + 1):
            put(kept, position, at(path.tour, position))
    else:
        _copy(kept, first, last, path, first)
    chain.counters.changed_first, chain.counters.changed_last = len(kept), 0


@kernel
def chained_lin_kernighan(
    geometry: Geometry,
    candidates: Candidates,
    path: Path,
    kept: Ints,
    chain: Chain,
    stream: Stream,
    kicks: int,
) -> int:
    """One slice: descend from the queued cities, then make up to `kicks` kicks. Returns the kicks made."""
    counters = chain.counters
    counters.work = 0
    made = 0
    while counters.work < SLICE and (counters.queued or made < kicks):
        added = 0.0
        if not counters.queued:
            added = double_bridge(geometry, candidates, path, kept, chain, stream)
            made += 1
        while counters.queued and counters.work < DESCENT_WORK:
            t1, saved = dequeue(chain), 0.0
            counters.work += 100
            for step in (1, -1):
                p2 = at(path.positions, t1) + step
                if saved == 0 and 0 <= p2 < len(kept):
                    leg = t1, at(path.tour, p2)
                    saved = improve_leg(geometry, candidates, path, chain, None, leg, MAX_DEPTH)
            added -= saved
            # The old length again: the kick is most likely undone, and the old tour has been searched.
            while saved > 0 and added == 0 and counters.queued:
                dequeue(chain)
        commit_or_undo(path, kept, chain, added <= 0)
    return made
