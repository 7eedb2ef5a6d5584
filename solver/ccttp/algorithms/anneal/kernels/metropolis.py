"""Simulated annealing on the exact objective, with a soft capacity.

The threshold of acceptance is drawn first, so that a bound can reject most moves.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.kernels.allowances import ALLOWANCES
from ccttp.algorithms.anneal.kernels.annealing_state import (
    EXCESS,
    RATE,
    RENT,
    WORK,
    AnnealingProblem,
    AnnealingState,
    excess_after,
    flip_all,
    net_profit,
    prefix,
    reload,
    update_sums,
)
from ccttp.algorithms.anneal.kernels.bounds import (
    carrying_rates,
    convex_bound,
    flips_bound,
    lightest_bound,
    repacking_bound,
)
from ccttp.algorithms.anneal.kernels.moves import (
    NO_MOVE,
    Move,
    exchange,
    inner_rent,
    links,
    neighbour_of,
    or_opt,
    rearrange,
    shift,
    span,
    two_opt,
)
from ccttp.algorithms.anneal.tuning import TUNING
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel, subroutine
from ccttp.compiling.lanes import read, total, zeros_like_row
from ccttp.compiling.randomness import Stream, below, random_bits
from ccttp.model.arrays import Flags, Floats, Ints

# The kinds of move, and their shares of the work. REPACK moves a city far and repacks it by price.
TWO_OPT, OR_OPT, EXCHANGE, FLIP, SWAP, REPACK = range(6)
SHARES = np.array(TUNING.annealing.move_shares)
# The fields of `Sampler.figures`: the cost of a unit of excess, and the least excess that is charged;
# the best net profit; and how many moves were tried.
PENALTY, LEAST_EXCESS, BEST, MOVES = range(4)

_MOVE_WORK = 10
_LEAST_RELOCATION = TUNING.annealing.least_relocation
_LEAST_PRICE_SCALE, _PRICE_STEPS = TUNING.annealing.price_noise
_PENALTY_RISE, _PENALTY_FALL = TUNING.annealing.penalty_steps


@bundle
class Sampler(NamedTuple):
    """What the annealing keeps beside its state."""

    neighbours: Ints  # [city, k]
    item_starts: Ints  # [city]: its first in `city_items`
    city_items: Ints
    margins: Floats  # [item]: its profit, less the price of the capacity that it takes
    stream: Stream
    flips: Ints
    spent: Floats  # [kind]: its work, over its share
    figures: Floats
    best_tour: Ints
    best_packed: Flags


class Cooling(NamedTuple):
    """Temperatures that fall geometrically over some work."""

    first: float
    last: float
    item_share: float  # of the temperature, for moves of items alone
    work: float


@inline
def _penalty(sampler: Sampler, excess: float) -> float:
    return float(sampler.figures[PENALTY] * (excess + sampler.figures[LEAST_EXCESS])) if excess > 0 else 0.0


@subroutine
def _keep_if_best(state: AnnealingState, sampler: Sampler) -> None:
    if state.figures[EXCESS] <= 0 and net_profit(state) > sampler.figures[BEST]:
        sampler.figures[BEST] = net_profit(state)
        for position in range(len(state.tour)):
            put(sampler.best_tour, position, at(state.tour, position))
        for item in range(len(state.packed)):
            put(sampler.best_packed, item, at(state.packed, item))


@inline
def _is_acceptable(problem: AnnealingProblem, state: AnnealingState, move: Move, allowance: float) -> bool:
    """Whether a move of the tour costs at most the allowance. The cheapest test comes first."""
    first, last = span(move)
    into, between, out = links(problem, state, move)
    allowance += prefix(state, last + 1, RENT) - prefix(state, first - 1, RENT)
    allowance -= into * prefix(state, first - 1, RATE) + out * prefix(state, last, RATE)
    return (
        lightest_bound(state, move, between) <= allowance
        and convex_bound(problem, state, move, between, zeros_like_row(state.sums)) <= allowance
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


@inline
def _flips_by_price(
    problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, city: int, position: int, scale: float
) -> int:
    """List the items of a city that the price rule would flip at a position, and return their number."""
    rates, count = scale * carrying_rates(state, position), 0
    for index in range(at(sampler.item_starts, city), at(sampler.item_starts, city + 1)):
        item = at(sampler.city_items, index)
        put(sampler.flips, count, item)
        count += (at(sampler.margins, item) > total(rates * read(problem.weights, item))) != at(
            state.packed, item
        )
        state.figures[WORK] += 2
    return count


@subroutine
def _try_flips(
    problem: AnnealingProblem,
    state: AnnealingState,
    sampler: Sampler,
    move: Move,
    count: int,
    allowance: float,
) -> None:
    """Flip the listed items along with a move of one city, and undo that if it costs above the allowance."""
    least = net_profit(state) - allowance
    for undoing in (False, True):
        first = len(state.tour)
        if move[0]:
            rearrange(problem, state, move)
            first, last = span(move)
            cut = first + abs(move[1] - move[0])
            move, first = (cut + 1, last, first, cut), first - 1
        first = min(first, flip_all(problem, state, sampler.flips, count))
        update_sums(problem, state, first, len(state.tour) - 1)
        if undoing or net_profit(state) >= least:
            break
    _keep_if_best(state, sampler)


@inline
def _item_sweep(
    problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, kind: int, temperature: float
) -> None:
    """Try as many moves with flips as there are positions."""
    home = len(state.tour) - 1
    for here in range(home):
        bits = random_bits(sampler.stream)
        move = NO_MOVE
        if kind == REPACK:
            there = neighbour_of(sampler.neighbours, state, here, bits >> 16)
            move = shift(here, here, there, bits >> 10 & 1)
            first, last = span(move)
            if first <= 0 or last >= home or _LEAST_RELOCATION * (last - first) < home:
                continue
            scale = _LEAST_PRICE_SCALE + (bits >> 28 & 255) / _PRICE_STEPS
            count = _flips_by_price(problem, state, sampler, at(state.tour, here), there, scale)
            if not count:
                continue
            cost = repacking_bound(problem, state, move, links(problem, state, move), sampler.flips, count)
        else:
            put(sampler.flips, 0, (bits >> 31) * len(state.packed) >> 32)
            count = 1
            if kind == SWAP:
                other = below(sampler.stream, len(state.packed))
                if at(state.packed, other) == at(state.packed, at(sampler.flips, 0)):
                    continue
                put(sampler.flips, 1, other)
                count = 2
            cost = flips_bound(problem, state, sampler.flips, count)
        allowance = temperature * at(ALLOWANCES, bits & 1023) + _penalty(sampler, state.figures[EXCESS])
        if cost <= allowance:
            allowance -= _penalty(sampler, excess_after(problem, state, sampler.flips, count))
            state.figures[WORK] += len(state.excesses)
            if cost <= allowance:
                _try_flips(problem, state, sampler, move, count, allowance)


@kernel
def anneal(problem: AnnealingProblem, state: AnnealingState, sampler: Sampler, cooling: Cooling) -> None:
    """One slice, in sweeps of one kind of move. The kind furthest behind its share of work is next."""
    state.figures[WORK] = sampler.figures[MOVES] = 0
    reload(problem, state, sampler.flips)
    _keep_if_best(state, sampler)
    while state.figures[WORK] < cooling.work:
        before = state.figures[WORK]
        temperature = cooling.first * (cooling.last / cooling.first) ** (before / cooling.work)
        kind = 0
        for other in range(len(SHARES)):
            kind = other if sampler.spent[other] < sampler.spent[kind] else kind
        if kind < FLIP:
            _tour_sweep(problem, state, sampler, kind, temperature)
        else:
            _item_sweep(
                problem, state, sampler, kind, temperature * (1.0 if kind == REPACK else cooling.item_share)
            )
            # The penalty settles where half of the sweeps end feasible.
            sampler.figures[PENALTY] *= _PENALTY_RISE if state.figures[EXCESS] > 0 else _PENALTY_FALL
        sampler.figures[MOVES] += len(state.tour) - 1
        state.figures[WORK] += _MOVE_WORK * len(state.tour)
        sampler.spent[kind] += (state.figures[WORK] - before) / at(SHARES, kind)
