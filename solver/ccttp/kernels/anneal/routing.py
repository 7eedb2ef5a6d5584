"""Annealing over kicks: kick the tour, descend by Lin-Kernighan, and accept by the ledger's value."""

from typing import NamedTuple

import numpy as np

from ccttp.kernels.anneal.journal import Journal, record
from ccttp.kernels.anneal.judge import (
    APPRAISING,
    PIECES,
    REACH,
    TRIAL_PIECES,
    Judge,
    adopt_trial,
    try_reversals,
)
from ccttp.kernels.anneal.kicks import Cuts, draw_kick
from ccttp.kernels.anneal.ledger import LOAD, RENT, Ledger, book, value_of
from ccttp.kernels.anneal.pace import pace
from ccttp.kernels.geometry import distance
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, kernel
from ccttp.kernels.randomness import Stream, uniform
from ccttp.kernels.tours.chained import DESCENT_WORK, settle
from ccttp.kernels.tours.lin_kernighan import (
    MOVES,
    QUEUED,
    WORK,
    Candidates,
    Chain,
    Path,
    dequeue,
    enqueue,
    improve_next,
    reverse_all,
)

# A kick is descended from only if it would be accepted at this temperature, were this share of the length
# that it adds repaired.
_SCREEN, _REPAIR = 5.0, 0.9
# The cities that a change may repack, for each unit of temperature. A share 1/k of kicks gets k times that.
_REACH = 1000


class Heat(NamedTuple):
    work: float  # of the slice
    temperature: float  # in rents of a leg
    mean_leg: float


@inline
def _added_length(judge: Judge) -> float:
    """How much longer the judge's trial is than the kept tour."""
    tour, added = judge.ledger.tour, 0.0
    for piece in range(judge.counts[TRIAL_PIECES] - 1):
        leaving, entry = at(judge.trial, 2 * piece + 1), at(judge.trial, 2 * piece + 2)
        added += distance(judge.ledger.geometry, at(tour, leaving), at(tour, entry))
        added -= at(judge.ledger.legs, max(at(judge.trial, 2 * piece), leaving))
    return added


@inline
def _rents_at(ledger: Ledger, candidates: Candidates, cuts: Cuts, mean_leg: float) -> tuple[float, float]:
    """The rent of a unit of distance at a kick, and the rent of a leg that its temperature is measured in.

    That is the geometric mean for a mean leg travelled empty and a local leg under the local load.
    """
    first, last = at(ledger.sums, 4 * cuts[0] + LOAD), at(ledger.sums, 4 * cuts[3] + LOAD)
    local_pace = 0.5 * (pace(ledger.speeds, first) + pace(ledger.speeds, last))
    local_leg = at(candidates.distances, at(ledger.tour, cuts[0]) * candidates.cities.shape[1] + 2)
    local_leg = min(max(local_leg, mean_leg / 100), 100 * mean_leg)
    time = np.sqrt(local_pace * local_leg * mean_leg / ledger.speeds.greatest)
    return ledger.terms[RENT] * local_pace, ledger.terms[RENT] * time


@kernel
def reroute(
    candidates: Candidates,
    path: Path,
    chain: Chain,
    judge: Judge,
    journal: Journal,
    stream: Stream,
    heat: Heat,
) -> int:
    """One slice of kicks. Returns the moves examined: the kicks, and Lin-Kernighan's 3-opt moves."""
    ledger, counters, counts = judge.ledger, chain.counters, judge.counts
    counters[WORK] = counters[MOVES] = counts[APPRAISING] = 0
    stops = len(path.tour)
    while counters[WORK] + counts[APPRAISING] < heat.work:
        counters[WORK] += 100
        counters[MOVES] += 1
        put(judge.pieces, 1, stops - 1)
        counts[PIECES], counts[REACH] = 1, int(min(_REACH * heat.temperature / uniform(stream), stops))
        made, cuts = draw_kick(candidates, path, ledger.legs, stream, chain.reversals)
        value = try_reversals(judge, chain.reversals, made) if made else -np.inf
        if value == -np.inf:
            continue
        before = value_of(ledger)
        rate, unit = _rents_at(ledger, candidates, cuts, heat.mean_leg)
        if value - before + _REPAIR * rate * _added_length(judge) < _SCREEN * unit * np.log(uniform(stream)):
            continue

        adopt_trial(judge, value)
        for cut in cuts:
            enqueue(chain, at(path.tour, cut))
            enqueue(chain, at(path.tour, cut + 1))
        reverse_all(path, chain, made)
        while counters[QUEUED]:
            # One piece is the kept tour again, and that has been searched.
            if counts[PIECES] > 1 and counters[WORK] + counts[APPRAISING] < DESCENT_WORK:
                improve_next(ledger.geometry, candidates, path, chain, judge)
            else:
                dequeue(chain)

        least_gain = heat.temperature * unit * np.log(uniform(stream))
        accept = counts[PIECES] > 1 and judge.value[0] - before >= least_gain
        if accept:
            record(journal, judge, counts[PIECES], least_gain)
        settle(path, ledger.tour, chain, accept)
        if accept:
            book(ledger, judge.pieces, counts[PIECES])
            counters[WORK] += 2 * (stops - at(judge.pieces, 1))
    return int(counters[MOVES])
