"""Carries accepted changes from one thread's tour to another's, which has since changed in other places.

An entry is the number of new legs, the least gain to accept, and for each end of each new leg its city
and the neighbour that this city lost.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.kernels.descent import keep_or_undo, rearrange
from ccttp.algorithms.anneal.kernels.move_filter import SEGMENTS, MoveFilter
from ccttp.algorithms.anneal.kernels.priced_tour import value_after, value_of
from ccttp.algorithms.anneal.kernels.segments import MAX_SEGMENTS
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel
from ccttp.model.arrays import Floats, Longs
from ccttp.tours.kernels.lin_kernighan import Chain, Path


@bundle
class MoveLog(NamedTuple):
    entries: Floats
    length: Longs  # one number


def new_move_log(size: int) -> MoveLog:
    return MoveLog(np.zeros(size), np.zeros(8, dtype=np.int64))


@inline
def record(move_log: MoveLog, move_filter: MoveFilter, count: int, least_gain: float) -> None:
    """Enter the filter's segments, before they are applied. A full log takes nothing."""
    entries, slot = move_log.entries, move_log.length[0]
    if slot + 4 * MAX_SEGMENTS > len(entries):
        return
    put(entries, slot, count - 1)
    put(entries, slot + 1, least_gain)
    for end in range(1, 2 * count - 1):
        position, other_end = at(move_filter.segments, end), at(move_filter.segments, end ^ 1)
        is_higher = position > other_end or (position == other_end and end & 1 == 1)
        put(entries, slot + 2 * end, at(move_filter.priced.tour, position))
        put(entries, slot + 2 * end + 1, at(move_filter.priced.tour, position + (1 if is_higher else -1)))
    move_log.length[0] = slot + 4 * count - 2


@inline
def _segments_of(entry: Floats, legs: int, path: Path, ports: Longs, segments: Longs) -> bool:
    """Find the segments that an entry makes of a tour. False where a leg is gone, or no tour results.

    Cutting the leg after position i opens the ports 2i and 2i + 1, and each new leg joins two ports.
    """
    for end in range(2 * legs):
        position = at(path.positions, int(at(entry, 2 * end)))
        lost = at(path.positions, int(at(entry, 2 * end + 1)))
        if abs(position - lost) != 1:
            return False
        put(ports, end, 2 * min(position, lost) + (position > lost))
    port = -1
    for segment in range(legs + 1):
        put(segments, 2 * segment, (port + 1) >> 1)
        direction = 1 if port & 1 else -1
        nearest, gap = -1, 2 * len(path.tour)
        for end in range(2 * legs):
            if 0 < direction * (at(ports, end) - port) < gap:
                nearest, gap = end, direction * (at(ports, end) - port)
        if nearest < 0:
            put(segments, 2 * segment + 1, len(path.tour) - 1)
            return segment == legs
        put(segments, 2 * segment + 1, (at(ports, nearest) + 1) >> 1)
        port = at(ports, nearest ^ 1)
    return False


@kernel
def replay(move_log: MoveLog, path: Path, chain: Chain, move_filter: MoveFilter) -> None:
    """Make the log's changes that still apply and still gain enough, and empty it."""
    priced, segments, slot = move_filter.priced, move_filter.segments, 0
    while slot < move_log.length[0]:
        legs, least_gain = int(at(move_log.entries, slot)), at(move_log.entries, slot + 1)
        applies = _segments_of(move_log.entries[slot + 2 :], legs, path, move_filter.trial, segments)
        slot += 4 * legs + 2
        if applies and value_after(priced, segments, legs + 1) - value_of(priced) >= least_gain:
            move_filter.counts[SEGMENTS] = legs + 1
            rearrange(path, chain, move_filter)
            keep_or_undo(path, chain, move_filter, True)
    move_log.length[0] = 0
