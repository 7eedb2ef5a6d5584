"""Simulated annealing on the exact objective, with a soft capacity.

The threshold of acceptance is drawn first, so that a bound can reject most moves.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.kernels.cooling import (
    ALLOWANCES,
    Best,
    Cooling,
    next_kind,
    temperature_after,
)
from ccttp.algorithms.anneal.thief.kernels.annealing_state import (
    AnnealingProblem,
    AnnealingState,
    excess_after,
    flip_all,
    net_profit,
    reload,
    update_sums,
)
from ccttp.algorithms.anneal.thief.kernels.bounds import (
    convex_bound,
    flips_bound,
    lightest_bound,
)
from ccttp.algorithms.anneal.thief.kernels.move_kinds import Move, exchange, or_opt, span, two_opt
from ccttp.algorithms.anneal.thief.kernels.moves import inner_rent, links, neighbour_of, rearrange
from ccttp.algorithms.anneal.thief.tuning import ANNEALING
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.compiling.randomness import Stream, below, random_bits
from ccttp.compiling.records import Record
from ccttp.model.arrays import Flags, Floats, Ints

# The kinds of move, and their shares of the work.
TWO_OPT, OR_OPT, EXCHANGE, FLIP, SWAP = range(5)
SHARES = np.array(ANNEALING.move_shares)
_MOVE_WORK = 10
_PENALTY_RISE, _PENALTY_FALL = ANNEALING.penalty_steps


class Penalty(Record):
    rate: float  # the cost of a unit of excess weight
    least_excess: float  # a weight that is added to any excess before it is charged


@bundle
class Sampler(NamedTuple):
    """What the annealing keeps beside its state."""

    neighbours: Ints  # [city, k]
    stream: Stream
    flips: Ints
    spent: Floats  # [kind of move]: the work done, divided by that kind's share
    penalty: Penalty
    best: Best
    best_tour: Ints
    best_packed: Flags


@inline
def _penalty(sampler: Sampler, excess: float) -> float:
    return float(sampler.penalty.rate * (excess + sampler.penalty.least_excess)) if excess > 0 else 0.0


@subroutine
def _keep_if_best(state: AnnealingState, sampler: Sampler) -> None:
    if state.figures.excess <= 0 and net_profit(state) > sampler.best.value:
        sampler.best.value = net_profit(state)
        for position in range(len(state.tour)):
            put(sampler.best_tour, position, at(state.tour, position))
        for item in range(len(state.packed)):
            put(sampler.best_packed, item, at(state.packed, item))


@inline
def _is_acceptable(problem: AnnealingProblem, state: AnnealingState, move: Move, allowance: float) -> bool:
    """Whether a move of the tour costs at most the allowance. The cheapest test comes first."""
    first, last = span(move)
    into, between, out = links(problem, state, move)
    allowance += state.prefixes[last + 1].rent - state.prefixes[first - 1].rent
    allowance -= into * state.prefixes[first - 1].rate + out * state.prefixes[last].rate
    return (
        lightest_bound(state, move, between) <= allowance
        and convex_bound(problem, state, move, between) <= allowance
        and inner_rent(problem, state, move, between) <= allowance
    )


@inline
def _tour_sweep(
    problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, kind: int, temperature: float
) -> None:
    """Try one move of the tour from each position."""
    home = len(state.tour) - 1
    for here in range(home):
        bits = random_bits(sampler.stream)
        there = neighbour_of(sampler.neighbours, state, here, bits >> 16)
        if kind == TWO_OPT:
            move = two_opt(here, there, bits >> 10)
        elif kind == OR_OPT:
            move = or_opt(here, there, bits >> 10)
        else:
            move = exchange(here, there, neighbour_of(sampler.neighbours, state, here + 1, bits >> 28))
        first, last = span(move)
        if (
            first > 0
            and last < home
            and _is_acceptable(problem, state, move, temperature * at(ALLOWANCES, bits & 1023))
        ):
            rearrange(problem, state, move)
            update_sums(problem, state, first - 1, last + 1)
            _keep_if_best(state, sampler)


@subroutine
def _try_flips(
    problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, count: int, allowance: float
) -> None:
    """Flip the listed items, and flip them back if that costs more than `allowance`."""
    least = net_profit(state) - allowance
    for undoing in (False, True):
        update_sums(problem, state, flip_all(problem, state, sampler.flips, count), len(state.tour) - 1)
        if undoing or net_profit(state) >= least:
            break
    _keep_if_best(state, sampler)


@inline
def _item_sweep(
    problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, kind: int, temperature: float
) -> None:
    """Try as many flips or swaps as the tour has legs."""
    count = 2 if kind == SWAP else 1
    for _ in range(len(state.tour) - 1):
        bits = random_bits(sampler.stream)
        put(sampler.flips, 0, (bits >> 31) * len(state.packed) >> 32)
        if kind == SWAP:
            other = below(sampler.stream, len(state.packed))
            if at(state.packed, other) == at(state.packed, at(sampler.flips, 0)):
                continue
            put(sampler.flips, 1, other)
        cost = flips_bound(problem, state, sampler.flips, count)
        allowance = temperature * at(ALLOWANCES, bits & 1023) + _penalty(sampler, state.figures.excess)
        if cost <= allowance:
            allowance -= _penalty(sampler, excess_after(problem, state, sampler.flips, count))
            state.figures.work += len(state.excesses)
            if cost <= allowance:
                _try_flips(problem, state, sampler, count, allowance)


@kernel
def anneal_thief(
    problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, cooling: Cooling, item_share: float
) -> int:
    """Anneal for one slice and return the moves examined. `item_share` scales the temperature of flips."""
    state.figures.work = moves = 0
    reload(problem, state, sampler.flips)
    _keep_if_best(state, sampler)
    while state.figures.work < cooling.work:
        before = state.figures.work
        temperature, kind = temperature_after(cooling, before), next_kind(sampler.spent)
        if kind < FLIP:
            _tour_sweep(problem, state, sampler, kind, temperature)
        else:
            _item_sweep(problem, state, sampler, kind, temperature * item_share)
            # The penalty settles where half of the sweeps end feasible.
            sampler.penalty.rate *= _PENALTY_RISE if state.figures.excess > 0 else _PENALTY_FALL
        moves += len(state.tour) - 1
        state.figures.work += _MOVE_WORK * len(state.tour)
        sampler.spent[kind] += (state.figures.work - before) / at(SHARES, kind)
    return moves
