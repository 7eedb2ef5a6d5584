"""Keeps Lin-Kernighan to the moves that raise the value of the priced tour."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ccttp.algorithms.anneal.kernels.priced_tour import PricedTour, repacked_cities, value_after
from ccttp.algorithms.anneal.kernels.segments import MAX_SEGMENTS, reversed_segments
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.model.arrays import Floats, Longs
from ccttp.tours.kernels.lin_kernighan import approves

# The fields of `MoveFilter.counts`: the segments of the changed tour and of the trial; the most cities that a
# change may repack; the work done; and the most 3-opt moves in a chain.
SEGMENTS, TRIAL_SEGMENTS, REACH, FILTER_WORK, DEPTH = range(5)


@bundle
class MoveFilter(NamedTuple):
    priced: PricedTour
    segments: Longs  # the changed tour
    trial: Longs
    counts: Longs
    value: Floats  # one number: that of the changed tour


def new_move_filter(priced: PricedTour, depth: int) -> MoveFilter:
    segments, trial = (np.zeros(2 * MAX_SEGMENTS, dtype=np.int64) for _ in range(2))
    counts = np.zeros(8, dtype=np.int64)
    counts[DEPTH] = depth
    return MoveFilter(priced, segments, trial, counts, np.zeros(8))


@subroutine
def try_reversals(move_filter: MoveFilter, reversals: Longs, made: int) -> float:
    """Make the trial the changed tour after these reversals. Returns its value, or −∞ if out of reach."""
    counts = move_filter.counts
    count = reversed_segments(move_filter.segments, counts[SEGMENTS], reversals, made, move_filter.trial)
    counts[TRIAL_SEGMENTS] = count
    counts[FILTER_WORK] += 100 + 10 * count
    repacked = repacked_cities(move_filter.trial, count)
    if not count or repacked > counts[REACH]:
        return -np.inf
    counts[FILTER_WORK] += 3 * repacked
    return value_after(move_filter.priced, move_filter.trial, count)


@inline
def adopt_trial(move_filter: MoveFilter, value: float) -> None:
    move_filter.counts[SEGMENTS] = move_filter.counts[TRIAL_SEGMENTS]
    move_filter.value[0] = value
    for slot in range(2 * move_filter.counts[SEGMENTS]):
        put(move_filter.segments, slot, at(move_filter.trial, slot))


@inline
def _approves(move_filter: MoveFilter, reversals: Longs, count: int) -> bool:
    value = try_reversals(move_filter, reversals, count)
    if value > move_filter.value[0]:
        adopt_trial(move_filter, value)
        return True
    return False


@overload(approves, inline="always", strict=False)  # type: ignore[untyped-decorator]
def _approves_by_value(move_filter: Any, reversals: object, count: object) -> object:
    is_filter = getattr(move_filter, "named_tuple", None) is MoveFilter
    return (
        (lambda move_filter, reversals, count: _approves(move_filter, reversals, count))
        if is_filter
        else None
    )
