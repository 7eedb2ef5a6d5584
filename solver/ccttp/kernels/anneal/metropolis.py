"""Simulated annealing on the exact objective, with a soft capacity.

The threshold of acceptance is drawn first, so that a bound can reject most moves.
"""

from typing import NamedTuple

import numpy as np

from ccttp.arrays import Flags, Floats, Ints
from ccttp.kernels.anneal.bounds import (
    carrying_rates,
    convex_bound,
    flips_bound,
    lightest_bound,
    repacking_bound,
)
from ccttp.kernels.anneal.moves import (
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
from ccttp.kernels.anneal.trip import (
    EXCESS,
    RATE,
    RENT,
    WORK,
    Cargo,
    Trip,
    excess_after,
    flip_all,
    mark,
    net_profit,
    reload,
    sweep,
)
from ccttp.kernels.bundles import bundle
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, kernel, spliced, subroutine
from ccttp.kernels.lanes import read, total, zeros_like_row
from ccttp.kernels.randomness import Stream, below, random_bits

# The kinds of move, and their shares of the work. REPACK moves a city far and repacks it by price.
TWO_OPT, OR_OPT, EXCHANGE, FLIP, SWAP, REPACK = range(6)
SHARES = np.array([0.25, 0.3, 0.15, 0.1, 0.1, 0.1])
# The fields of `Walk.figures`: the cost of a unit of excess, and the least excess that is charged; the best
# net profit; and how many moves were tried.
PENALTY, LEAST_EXCESS, BEST, MOVES = range(4)

_MOVE_WORK = 10
# The quantiles of the exponential distribution, which spare a logarithm for each move.
_ALLOWANCES = -np.log((np.arange(1024) + 0.5) / 1024)


@bundle
class Walk(NamedTuple):
    """What the annealing keeps beside its trip."""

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
def _penalty(walk: Walk, excess: float) -> float:
    return float(walk.figures[PENALTY] * (excess + walk.figures[LEAST_EXCESS])) if excess > 0 else 0.0


@subroutine
def _keep_if_best(trip: Trip, walk: Walk) -> None:
    if trip.figures[EXCESS] <= 0 and net_profit(trip) > walk.figures[BEST]:
        walk.figures[BEST] = net_profit(trip)
        for position in range(len(trip.tour)):
            put(walk.best_tour, position, at(trip.tour, position))
        for item in range(len(trip.packed)):
            put(walk.best_packed, item, at(trip.packed, item))


@spliced
def _is_acceptable(cargo: Cargo, trip: Trip, move: Move, allowance: float) -> bool:
    """Whether a move of the tour costs at most the allowance. The cheapest test comes first."""
    first, last = span(move)
    into, between, out = links(cargo, trip, move)
    allowance += mark(trip, last + 1, RENT) - mark(trip, first - 1, RENT)
    allowance -= into * mark(trip, first - 1, RATE) + out * mark(trip, last, RATE)
    return (
        lightest_bound(trip, move, between) <= allowance
        and convex_bound(cargo, trip, move, between, zeros_like_row(trip.sums)) <= allowance
        and inner_rent(cargo, trip, move, between) <= allowance
    )


@spliced
def _tour_lap(cargo: Cargo, trip: Trip, walk: Walk, kind: int, temperature: float) -> None:
    """Try one move of the tour from each position."""
    home = len(trip.tour) - 1
    for here in range(home):
        bits = random_bits(walk.stream)
        there = neighbour_of(walk.neighbours, trip, here, bits >> 16)
        if kind == TWO_OPT:
            move = two_opt(here, there, bits >> 10)
        elif kind == OR_OPT:
            move = or_opt(here, there, bits >> 10)
        else:
            move = exchange(here, there, neighbour_of(walk.neighbours, trip, here + 1, bits >> 28))
        first, last = span(move)
        if (
            first > 0
            and last < home
            and _is_acceptable(cargo, trip, move, temperature * at(_ALLOWANCES, bits & 1023))
        ):
            rearrange(cargo, trip, move)
            sweep(cargo, trip, first - 1, last + 1)
            _keep_if_best(trip, walk)


@inline
def _misfits(cargo: Cargo, trip: Trip, walk: Walk, city: int, position: int, scale: float) -> int:
    """List the items of a city that the price rule would flip at a position, and return their number."""
    rates, count = scale * carrying_rates(trip, position), 0
    for index in range(at(walk.item_starts, city), at(walk.item_starts, city + 1)):
        item = at(walk.city_items, index)
        put(walk.flips, count, item)
        count += (at(walk.margins, item) > total(rates * read(cargo.weights, item))) != at(trip.packed, item)
        trip.figures[WORK] += 2
    return count


@subroutine
def _try_flips(cargo: Cargo, trip: Trip, walk: Walk, move: Move, count: int, allowance: float) -> None:
    """Flip the listed items along with a move of one city, and undo that if it costs above the allowance."""
    least = net_profit(trip) - allowance
    for undoing in (False, True):
        first = len(trip.tour)
        if move[0]:
            rearrange(cargo, trip, move)
            first, last = span(move)
            cut = first + abs(move[1] - move[0])
            move, first = (cut + 1, last, first, cut), first - 1
        first = min(first, flip_all(cargo, trip, walk.flips, count))
        sweep(cargo, trip, first, len(trip.tour) - 1)
        if undoing or net_profit(trip) >= least:
            break
    _keep_if_best(trip, walk)


@spliced
def _item_lap(cargo: Cargo, trip: Trip, walk: Walk, kind: int, temperature: float) -> None:
    """Try as many moves with flips as there are positions."""
    home = len(trip.tour) - 1
    for here in range(home):
        bits = random_bits(walk.stream)
        move = NO_MOVE
        if kind == REPACK:
            there = neighbour_of(walk.neighbours, trip, here, bits >> 16)
            move = shift(here, here, there, bits >> 10 & 1)
            first, last = span(move)
            if first <= 0 or last >= home or 16 * (last - first) < home:
                continue
            count = _misfits(cargo, trip, walk, at(trip.tour, here), there, 0.7 + (bits >> 28 & 255) / 425)
            if not count:
                continue
            cost = repacking_bound(cargo, trip, move, links(cargo, trip, move), walk.flips, count)
        else:
            put(walk.flips, 0, (bits >> 31) * len(trip.packed) >> 32)
            count = 1
            if kind == SWAP:
                other = below(walk.stream, len(trip.packed))
                if at(trip.packed, other) == at(trip.packed, at(walk.flips, 0)):
                    continue
                put(walk.flips, 1, other)
                count = 2
            cost = flips_bound(cargo, trip, walk.flips, count)
        allowance = temperature * at(_ALLOWANCES, bits & 1023) + _penalty(walk, trip.figures[EXCESS])
        if cost <= allowance:
            allowance -= _penalty(walk, excess_after(cargo, trip, walk.flips, count))
            trip.figures[WORK] += len(trip.excesses)
            if cost <= allowance:
                _try_flips(cargo, trip, walk, move, count, allowance)


@kernel
def anneal(cargo: Cargo, trip: Trip, walk: Walk, cooling: Cooling) -> None:
    """One slice, in laps of one kind of move. The kind that is furthest behind its share of work is next."""
    trip.figures[WORK] = walk.figures[MOVES] = 0
    reload(cargo, trip, walk.flips)
    _keep_if_best(trip, walk)
    while trip.figures[WORK] < cooling.work:
        before = trip.figures[WORK]
        temperature = cooling.first * (cooling.last / cooling.first) ** (before / cooling.work)
        kind = 0
        for other in range(len(SHARES)):
            kind = other if walk.spent[other] < walk.spent[kind] else kind
        if kind < FLIP:
            _tour_lap(cargo, trip, walk, kind, temperature)
        else:
            _item_lap(cargo, trip, walk, kind, temperature * (1.0 if kind == REPACK else cooling.item_share))
            # The penalty settles where half of the laps end feasible.
            walk.figures[PENALTY] *= 1.01 if trip.figures[EXCESS] > 0 else 0.99
        walk.figures[MOVES] += len(trip.tour) - 1
        trip.figures[WORK] += _MOVE_WORK * len(trip.tour)
        walk.spent[kind] += (trip.figures[WORK] - before) / at(SHARES, kind)
