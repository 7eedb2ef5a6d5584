"""Carries accepted changes from one thread's tour to another's, which has since changed in other places.

An entry is the number of new legs, the least gain to accept, and for each end of each new leg its city
and the neighbour that this city lost.
"""

from typing import NamedTuple

import numpy as np

from ccttp.arrays import Floats, Longs
from ccttp.kernels.anneal.judge import Judge
from ccttp.kernels.anneal.ledger import appraise, book, value_of
from ccttp.kernels.anneal.pieces import MAX_PIECES
from ccttp.kernels.bundles import bundle
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, kernel
from ccttp.kernels.tours.lin_kernighan import Path


@bundle
class Journal(NamedTuple):
    entries: Floats
    length: Longs  # one number


def new_journal(size: int) -> Journal:
    return Journal(np.zeros(size), np.zeros(8, dtype=np.int64))


@inline
def record(journal: Journal, judge: Judge, count: int, least_gain: float) -> None:
    """Enter the judge's pieces, before they are booked. A full journal takes nothing."""
    entries, slot = journal.entries, journal.length[0]
    if slot + 4 * MAX_PIECES > len(entries):
        return
    put(entries, slot, count - 1)
    put(entries, slot + 1, least_gain)
    for end in range(1, 2 * count - 1):
        position, other_end = at(judge.pieces, end), at(judge.pieces, end ^ 1)
        is_higher = position > other_end or (position == other_end and end & 1 == 1)
        put(entries, slot + 2 * end, at(judge.ledger.tour, position))
        put(entries, slot + 2 * end + 1, at(judge.ledger.tour, position + (1 if is_higher else -1)))
    journal.length[0] = slot + 4 * count - 2


@inline
def _pieces_of(entry: Floats, legs: int, path: Path, ports: Longs, pieces: Longs) -> bool:
    """Find the pieces that an entry makes of a tour. False where a leg is gone, or no tour results.

    Cutting the leg after position i opens the ports 2i and 2i + 1, and each new leg joins two ports.
    """
    for end in range(2 * legs):
        position = at(path.positions, int(at(entry, 2 * end)))
        lost = at(path.positions, int(at(entry, 2 * end + 1)))
        if abs(position - lost) != 1:
            return False
        put(ports, end, 2 * min(position, lost) + (position > lost))
    port = -1
    for piece in range(legs + 1):
        put(pieces, 2 * piece, (port + 1) >> 1)
        direction = 1 if port & 1 else -1
        nearest, gap = -1, 2 * len(path.tour)
        for end in range(2 * legs):
            if 0 < direction * (at(ports, end) - port) < gap:
                nearest, gap = end, direction * (at(ports, end) - port)
        if nearest < 0:
            put(pieces, 2 * piece + 1, len(path.tour) - 1)
            return piece == legs
        put(pieces, 2 * piece + 1, (at(ports, nearest) + 1) >> 1)
        port = at(ports, nearest ^ 1)
    return False


@kernel
def replay(journal: Journal, path: Path, judge: Judge) -> None:
    """Make the journal's changes that still apply and still gain enough, and empty it."""
    ledger, pieces, slot = judge.ledger, judge.pieces, 0
    while slot < journal.length[0]:
        legs, least_gain = int(at(journal.entries, slot)), at(journal.entries, slot + 1)
        applies = _pieces_of(journal.entries[slot + 2 :], legs, path, judge.trial, pieces)
        slot += 4 * legs + 2
        if not applies or appraise(ledger, pieces, legs + 1) - value_of(ledger) < least_gain:
            continue
        position = at(pieces, 1) + 1
        for piece in range(1, legs):
            entry, leaving = at(pieces, 2 * piece), at(pieces, 2 * piece + 1)
            step = 1 if entry <= leaving else -1
            for old in range(entry, leaving + step, step):
                put(path.tour, position, at(ledger.tour, old))
                put(path.positions, at(ledger.tour, old), position)
                position += 1
        for changed in range(at(pieces, 1) + 1, position):
            put(ledger.tour, changed, at(path.tour, changed))
        book(ledger, pieces, legs + 1)
    journal.length[0] = 0
