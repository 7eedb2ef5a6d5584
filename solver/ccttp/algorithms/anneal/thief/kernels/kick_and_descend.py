"""The step of iterated local search: kick, descend, and accept by the Metropolis rule."""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.thief.kernels.descent import descend, keep_or_undo, rearrange
from ccttp.algorithms.anneal.thief.kernels.kicks import Cuts, draw_kick, draw_wide_kick
from ccttp.algorithms.anneal.thief.kernels.move_filter import MoveFilter, adopt_trial, try_reversals
from ccttp.algorithms.anneal.thief.kernels.priced_tour import (
    PricedTour,
    reordering_gain,
    repacked_cities,
    value_of,
)
from ccttp.algorithms.anneal.thief.kernels.segments import reversed_segments
from ccttp.algorithms.anneal.thief.tuning import ITERATED_SEARCH, WIDE_KICKS
from ccttp.algorithms.kernels.pace import pace
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel
from ccttp.compiling.randomness import Stream, uniform
from ccttp.model.arrays import Longs
from ccttp.tours.kernels.geometry import distance
from ccttp.tours.kernels.lin_kernighan import Candidates, Chain, Path

_SCREEN, _REPAIR = ITERATED_SEARCH.screening_temperature, ITERATED_SEARCH.repaired_share
_REACH = ITERATED_SEARCH.reach
_WIDE, _WIDE_GAIN = WIDE_KICKS.share, WIDE_KICKS.least_gain
_WIDE_UNREPAIRED = WIDE_KICKS.unrepaired_share


class SliceSettings(NamedTuple):
    work: float  # of the slice
    temperature: float  # in rents of a leg
    mean_leg: float


@inline
def _added_length(move_filter: MoveFilter) -> float:
    """How much longer the filter's trial is than the kept tour."""
    tour, added = move_filter.priced.tour, 0.0
    for segment in range(move_filter.state.trial_segments - 1):
        leaving, entry = at(move_filter.trial, 2 * segment + 1), at(move_filter.trial, 2 * segment + 2)
        added += distance(move_filter.priced.geometry, at(tour, leaving), at(tour, entry))
        added -= at(move_filter.priced.legs, max(at(move_filter.trial, 2 * segment), leaving))
    return added


@inline
def _rents_at(priced: PricedTour, candidates: Candidates, cuts: Cuts, mean_leg: float) -> tuple[float, float]:
    """The rent of a unit of distance at a kick, and the rent of a leg that its temperature is measured in.

    The second is the geometric mean of two rents: a mean leg's when empty, and a local leg's under its load.
    """
    first, last = priced.sums[cuts[0]].load, priced.sums[cuts[3]].load
    local_pace = 0.5 * (pace(priced.speeds, first) + pace(priced.speeds, last))
    local_leg = at(candidates.distances, at(priced.tour, cuts[0]) * candidates.cities.shape[1] + 2)
    local_leg = min(max(local_leg, mean_leg / 100), 100 * mean_leg)
    time = np.sqrt(local_pace * local_leg * mean_leg / priced.speeds.greatest)
    return priced.terms.rent * local_pace, priced.terms.rent * time


@inline
def _seems_to_pay(
    candidates: Candidates,
    move_filter: MoveFilter,
    reversals: Longs,
    made: int,
    cuts: Cuts,
    settings: SliceSettings,
) -> bool:
    """Make a wide kick the filter's trial, and estimate in O(1) whether it pays. Evaluating takes O(n)."""
    priced, trial = move_filter.priced, move_filter.trial
    count = move_filter.state.trial_segments = reversed_segments(
        move_filter.segments, 1, reversals, made, trial
    )
    move_filter.state.work += 100
    rate, unit = _rents_at(priced, candidates, cuts, settings.mean_leg)
    unrepaired = _WIDE_UNREPAIRED * rate * max(_added_length(move_filter), 0.0)
    return bool(reordering_gain(priced, trial, count) >= unrepaired + _WIDE_GAIN * unit)


@kernel
def kick_and_descend(
    candidates: Candidates,
    path: Path,
    chain: Chain,
    move_filter: MoveFilter,
    stream: Stream,
    settings: SliceSettings,
) -> int:
    """Kick for one slice. Returns the number of moves examined: kicks, and Lin-Kernighan's 3-opt moves."""
    priced, counters, state = move_filter.priced, chain.counters, move_filter.state
    counters.work = counters.moves = state.work = 0
    stops = len(path.tour)
    while counters.work + state.work < settings.work:
        counters.work += 100
        counters.moves += 1
        put(move_filter.segments, 1, stops - 1)
        state.segments, state.reach = 1, int(min(_REACH * settings.temperature / uniform(stream), stops))
        if uniform(stream) < _WIDE:
            made, cuts = draw_wide_kick(candidates, path, priced.legs, stream, chain.reversals)
            if not (made and _seems_to_pay(candidates, move_filter, chain.reversals, made, cuts, settings)):
                continue
            state.reach += repacked_cities(move_filter.trial, state.trial_segments)
        else:
            made, cuts = draw_kick(candidates, path, priced.legs, stream, chain.reversals)
        value = try_reversals(move_filter, chain.reversals, made) if made else -np.inf
        if value == -np.inf:
            continue
        before = value_of(priced)
        rate, unit = _rents_at(priced, candidates, cuts, settings.mean_leg)
        if value - before + _REPAIR * rate * _added_length(move_filter) < _SCREEN * unit * np.log(
            uniform(stream)
        ):
            continue

        adopt_trial(move_filter, value)
        rearrange(path, chain, move_filter)
        descend(candidates, path, chain, move_filter)
        least_gain = settings.temperature * unit * np.log(uniform(stream))
        accept = state.segments > 1 and move_filter.state.value - before >= least_gain
        keep_or_undo(path, chain, move_filter, accept)
    return counters.moves
