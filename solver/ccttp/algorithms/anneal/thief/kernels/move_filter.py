"""Keeps Lin-Kernighan to the moves that raise the value of the priced tour."""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ccttp.algorithms.anneal.thief.kernels.priced_tour import PricedTour, repacked_cities, value_after
from ccttp.algorithms.anneal.thief.kernels.segments import MAX_SEGMENTS, reversed_segments
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.records import Record
from ccttp.model.arrays import Longs
from ccttp.tours.kernels.lin_kernighan import approves


class FilterState(Record):
    value: float  # of the changed tour
    segments: int  # the number of segments in the changed tour
    trial_segments: int
    reach: int  # the most cities that a change may repack
    depth: int  # the most 3-opt moves in a chain
    work: int


@bundle
class MoveFilter(NamedTuple):
    priced: PricedTour
    segments: Longs  # the changed tour
    trial: Longs
    state: FilterState


def new_move_filter(priced: PricedTour, depth: int) -> MoveFilter:
    segments, trial = (np.zeros(2 * MAX_SEGMENTS, dtype=np.int64) for _ in range(2))
    return MoveFilter(priced, segments, trial, FilterState(depth=depth))


@subroutine
def try_reversals(move_filter: MoveFilter, reversals: Longs, made: int) -> float:
    """Put in `trial` the changed tour after `made` reversals. Returns its value, or −∞ if out of reach."""
    state = move_filter.state
    count = reversed_segments(move_filter.segments, state.segments, reversals, made, move_filter.trial)
    state.trial_segments = count
    state.work += 100 + 10 * count
    repacked = repacked_cities(move_filter.trial, count)
    if not count or repacked > state.reach:
        return -np.inf
    state.work += 3 * repacked
    return value_after(move_filter.priced, move_filter.trial, count)


@inline
def adopt_trial(move_filter: MoveFilter, value: float) -> None:
    move_filter.state.segments = move_filter.state.trial_segments
    move_filter.state.value = value
    for slot in range(2 * move_filter.state.segments):
        put(move_filter.segments, slot, at(move_filter.trial, slot))


@inline
def _approves(move_filter: MoveFilter, reversals: Longs, count: int) -> bool:
    value = try_reversals(move_filter, reversals, count)
    if value > move_filter.state.value:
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
