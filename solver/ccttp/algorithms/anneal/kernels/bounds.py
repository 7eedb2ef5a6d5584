"""Bounds in O(1) on what a move costs. None is above the true cost, so none rejects an acceptable move.

They rest on the pace f being increasing and convex in the load.

- Lightest: no leg of the changed span is lighter than the leg into it.
- Tangent: a segment whose load shifts by Δ takes at least its old time + Δ·Σ d·f′(W).
- Jensen: a reversed segment takes at least as long as it would at its mean load.
"""

from ccttp.algorithms.anneal.kernels.annealing_state import (
    LENGTH,
    LOAD,
    MOMENT,
    RATE,
    RENT,
    SLOPE,
    AnnealingProblem,
    AnnealingState,
    flip_sign,
    prefix,
    summed,
)
from ccttp.algorithms.anneal.kernels.moves import Move, span
from ccttp.algorithms.anneal.kernels.pace import pace
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline
from ccttp.compiling.lanes import Lanes, read, total, zeros_like_row
from ccttp.model.arrays import Ints


@inline
def lightest_bound(state: AnnealingState, move: Move, between: float) -> float:
    """At most the rent inside a move's span: no leg there is lighter than the one that leads into it."""
    length = abs(prefix(state, move[1], LENGTH) - prefix(state, move[0], LENGTH))
    length += abs(prefix(state, move[3], LENGTH) - prefix(state, move[2], LENGTH))
    return (length + between) * prefix(state, span(move)[0] - 1, RATE)


@inline
def segment_bound(
    problem: AnnealingProblem, state: AnnealingState, entry: int, leaving: int, load: Lanes
) -> tuple[float, Lanes, Lanes]:
    """At most the rent of a segment that is entered with a load, in two parts; and the load on leaving it.

    Forwards, its loads shift alike, and the rent is at least its tangent. Backwards, the rent is at least
    that of carrying the mean load all the way (Jensen's inequality).
    """
    if entry <= leaving:
        shift = load - summed(state, entry - 1, LOAD)
        tangent = shift * (summed(state, leaving, SLOPE) - summed(state, entry, SLOPE))
        return (
            prefix(state, leaving, RENT) - prefix(state, entry, RENT),
            tangent,
            summed(state, leaving, LOAD) + shift,
        )
    length = prefix(state, entry, LENGTH) - prefix(state, leaving, LENGTH)
    top = load + summed(state, entry, LOAD)
    mean = top - (summed(state, entry, MOMENT) - summed(state, leaving, MOMENT)) * (1.0 / max(length, 1.0))
    return (
        0.0,
        length * read(problem.rents, 0) * pace(problem.speeds, mean),
        top - summed(state, leaving - 1, LOAD),
    )


@inline
def convex_bound(
    problem: AnnealingProblem, state: AnnealingState, move: Move, between: float, change: Lanes
) -> float:
    """At most the rent inside a move's span, where the first segment is left with `change` more load."""
    load = summed(state, span(move)[0] - 1, LOAD)
    rent, first_rents, load = segment_bound(problem, state, move[0], move[1], load)
    load += change
    more, second_rents, _ = segment_bound(problem, state, move[2], move[3], load)
    link_rents = between * read(problem.rents, 0) * pace(problem.speeds, load)
    return rent + more + total(first_rents + link_rents + second_rents)


@inline
def carrying_rates(state: AnnealingState, position: int) -> Lanes:
    """The rent for each unit of load carried home from a position: the tangent's slope."""
    return summed(state, len(state.tour) - 1, SLOPE) - summed(state, position, SLOPE)


@inline
def flips_bound(problem: AnnealingProblem, state: AnnealingState, items: Ints, count: int) -> float:
    """At most what flipping items[:count] costs, in rent and profit."""
    profit, rents = 0.0, zeros_like_row(state.sums)
    for index in range(count):
        item = at(items, index)
        sign, position = flip_sign(state, item), at(state.positions, at(problem.item_cities, item))
        profit += sign * at(problem.profits, item)
        rents += sign * read(problem.weights, item) * carrying_rates(state, position)
    return total(rents) - profit


@inline
def repacking_bound(
    problem: AnnealingProblem,
    state: AnnealingState,
    move: Move,
    lengths: tuple[float, float, float],
    items: Ints,
    count: int,
) -> float:
    """At most what it costs to move one city, and to flip items[:count], which lie in it."""
    profit, change = 0.0, zeros_like_row(state.sums)
    for index in range(count):
        item = at(items, index)
        profit += flip_sign(state, item) * at(problem.profits, item)
        change += flip_sign(state, item) * read(problem.weights, item)
    first, last = span(move)
    comes_first = at(state.positions, at(problem.item_cities, at(items, 0))) == move[0]
    rent = convex_bound(problem, state, move, lengths[1], change * (1.0 if comes_first else 0.0))
    rent += lengths[0] * prefix(state, first - 1, RATE)
    last_rents = (
        lengths[2] * read(problem.rents, 0) * pace(problem.speeds, summed(state, last, LOAD) + change)
    )
    rent += total(last_rents + change * carrying_rates(state, last + 1))
    return rent - prefix(state, last + 1, RENT) + prefix(state, first - 1, RENT) - profit
