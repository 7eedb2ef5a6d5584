"""Bounds in O(1) on what a move costs. None is above the true cost, so none rejects an acceptable move.

They rest on the pace f being increasing and convex in the load.

- Lightest: no leg of the changed span is lighter than the leg into it.
- Tangent: a segment whose load shifts by Δ takes at least its old time + Δ·Σ d·f′(W).
- Jensen: a reversed segment takes at least as long as it would at its mean load.
"""

from ccttp.algorithms.anneal.thief.kernels.annealing_state import AnnealingProblem, AnnealingState
from ccttp.algorithms.anneal.thief.kernels.move_kinds import Move, span
from ccttp.algorithms.kernels.margin import flip_sign
from ccttp.algorithms.kernels.pace import pace
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline
from ccttp.compiling.lanes import Lanes, read, total, zeros_like_row
from ccttp.model.arrays import Ints


@inline
def lightest_bound(state: AnnealingState, move: Move, between: float) -> float:
    """A lower bound on the rent inside a move's span: no leg there is lighter than the leg into it."""
    length = abs(state.prefixes[move[1]].length - state.prefixes[move[0]].length)
    length += abs(state.prefixes[move[3]].length - state.prefixes[move[2]].length)
    return (length + between) * state.prefixes[span(move)[0] - 1].rate


@inline
def segment_bound(
    problem: AnnealingProblem, state: AnnealingState, entry: int, leaving: int, load: Lanes
) -> tuple[float, Lanes, Lanes]:
    """A lower bound on the rent of a segment entered with `load`, as a number plus lanes; and its last load.

    Forwards, all its loads shift equally, and the rent is at least its tangent. Backwards, the rent is at
    least that of carrying the mean load all the way (Jensen's inequality).
    """
    if entry <= leaving:
        shift = load - read(state.loads, entry - 1)
        tangent = shift * (read(state.slopes, leaving) - read(state.slopes, entry))
        return (
            state.prefixes[leaving].rent - state.prefixes[entry].rent,
            tangent,
            read(state.loads, leaving) + shift,
        )
    length = state.prefixes[entry].length - state.prefixes[leaving].length
    top = load + read(state.loads, entry)
    mean = top - (read(state.hauls, entry) - read(state.hauls, leaving)) * (
        1.0 / length if length > 0 else 0.0
    )
    return (
        0.0,
        length * read(problem.rents, 0) * pace(problem.speeds, mean),
        top - read(state.loads, leaving - 1),
    )


@inline
def convex_bound(problem: AnnealingProblem, state: AnnealingState, move: Move, between: float) -> float:
    """A lower bound on the rent inside a move's span, by the tangent or by Jensen for each segment."""
    load = read(state.loads, span(move)[0] - 1)
    rent, first_rents, load = segment_bound(problem, state, move[0], move[1], load)
    more, second_rents, _ = segment_bound(problem, state, move[2], move[3], load)
    link_rents = between * read(problem.rents, 0) * pace(problem.speeds, load)
    return rent + more + total(first_rents + link_rents + second_rents)


@inline
def flips_bound(problem: AnnealingProblem, state: AnnealingState, items: Ints, count: int) -> float:
    """A lower bound on what flipping items[:count] costs, in rent and profit."""
    profit, rents = 0.0, zeros_like_row(state.loads)
    for index in range(count):
        item = at(items, index)
        sign, position = flip_sign(state.packed, item), at(state.positions, at(problem.item_cities, item))
        profit += sign * at(problem.profits, item)
        # The tangent's slope is the rent for each unit of load that is carried home from there.
        rates = read(state.slopes, len(state.tour) - 1) - read(state.slopes, position)
        rents += sign * read(problem.weights, item) * rates
    return total(rents) - profit
