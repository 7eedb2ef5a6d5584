"""Keeps Lin-Kernighan to the moves that raise the ledger's value."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ccttp.arrays import Floats, Longs
from ccttp.kernels.anneal.ledger import Ledger, appraise, repacked_cities
from ccttp.kernels.anneal.pieces import MAX_PIECES, reversed_pieces
from ccttp.kernels.bundles import bundle
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, subroutine
from ccttp.kernels.tours.lin_kernighan import approves

# The fields of `Judge.counts`: the pieces of the changed tour and of the trial; the most cities that a
# change may repack; and the work done.
PIECES, TRIAL_PIECES, REACH, APPRAISING = range(4)


@bundle
class Judge(NamedTuple):
    ledger: Ledger
    pieces: Longs  # the changed tour
    trial: Longs
    counts: Longs
    value: Floats  # one number: that of the changed tour


def new_judge(ledger: Ledger) -> Judge:
    pieces, trial = (np.zeros(2 * MAX_PIECES, dtype=np.int64) for _ in range(2))
    return Judge(ledger, pieces, trial, np.zeros(8, dtype=np.int64), np.zeros(8))


@subroutine
def try_reversals(judge: Judge, reversals: Longs, made: int) -> float:
    """Make the trial the changed tour after these reversals. Returns its value, or −∞ if out of reach."""
    counts = judge.counts
    count = reversed_pieces(judge.pieces, counts[PIECES], reversals, made, judge.trial)
    counts[TRIAL_PIECES] = count
    counts[APPRAISING] += 100 + 10 * count
    repacked = repacked_cities(judge.trial, count)
    if not count or repacked > counts[REACH]:
        return -np.inf
    counts[APPRAISING] += 3 * repacked
    return appraise(judge.ledger, judge.trial, count)


@inline
def adopt_trial(judge: Judge, value: float) -> None:
    judge.counts[PIECES] = judge.counts[TRIAL_PIECES]
    judge.value[0] = value
    for slot in range(2 * judge.counts[PIECES]):
        put(judge.pieces, slot, at(judge.trial, slot))


@inline
def _approves(judge: Judge, reversals: Longs, count: int) -> bool:
    value = try_reversals(judge, reversals, count)
    if value > judge.value[0]:
        adopt_trial(judge, value)
        return True
    return False


@overload(approves, inline="always", strict=False)  # type: ignore[untyped-decorator]
def _approves_by_value(judge: Any, reversals: object, count: object) -> object:
    is_judge = getattr(judge, "named_tuple", None) is Judge
    return (lambda judge, reversals, count: _approves(judge, reversals, count)) if is_judge else None
