"""Annealing's moves of the tour: between which cities, what they cost exactly, and how they are made."""

from ccttp.algorithms.anneal.thief.kernels.annealing_state import (
    AnnealingProblem,
    AnnealingState,
    measure_legs,
)
from ccttp.algorithms.anneal.thief.kernels.move_kinds import Move, span
from ccttp.algorithms.kernels.pace import pace
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.lanes import read, total, zeros_like_row
from ccttp.model.arrays import Ints
from ccttp.tours.kernels.geometry import distance


@inline
def neighbour_of(neighbours: Ints, state: AnnealingState, position: int, bits: int) -> int:
    """The position of a neighbour, chosen by 12 bits. The nearer ones are the likelier."""
    breadth = neighbours.shape[1]
    rank = min(bits & 63, bits >> 6 & 63) * breadth >> 6
    there: int = at(state.positions, at(neighbours, at(state.tour, position) * breadth + rank))
    return there


@inline
def links(problem: AnnealingProblem, state: AnnealingState, move: Move) -> tuple[float, float, float]:
    """The lengths of the new legs: into the first segment, between the two, and out of the second."""
    first, last = span(move)
    tour, geometry = state.tour, problem.geometry
    return (
        distance(geometry, at(tour, first - 1), at(tour, move[0])),
        distance(geometry, at(tour, move[1]), at(tour, move[2])),
        distance(geometry, at(tour, move[3]), at(tour, last + 1)),
    )


@inline
def inner_rent(problem: AnnealingProblem, state: AnnealingState, move: Move, between: float) -> float:
    """The exact rent of the legs inside a move's span, once the move is made. O(length)."""
    first, last = span(move)
    load, time = read(state.loads, first - 1), zeros_like_row(state.loads)
    for entry, leaving, link in ((move[0], move[1], between), (move[2], move[3], 0.0)):
        low, high = min(entry, leaving), max(entry, leaving)
        sign = 1.0 if entry <= leaving else -1.0
        base = load - sign * read(state.loads, entry - 1 if entry <= leaving else entry)
        for position in range(low, high):
            time += state.prefixes[position].leg * pace(
                problem.speeds, base + sign * read(state.loads, position)
            )
        load += read(state.loads, high) - read(state.loads, low - 1)
        time += link * pace(problem.speeds, load)
    state.figures.work += last - first
    return total(read(problem.rents, 0) * time)


@subroutine
def rearrange(problem: AnnealingProblem, state: AnnealingState, move: Move) -> None:
    """Make a move in the tour. The running sums are stale over its span."""
    first, last = span(move)
    for position in range(first, last + 1):
        put(state.spare, position, at(state.tour, position))
    position = first
    for entry, leaving in ((move[0], move[1]), (move[2], move[3])):
        step = 1 if entry <= leaving else -1
        for old in range(entry, leaving + step, step):
            put(state.tour, position, at(state.spare, old))
            position += 1
    measure_legs(problem, state, first - 1, last + 1)
    state.figures.work += 2 * (last - first)
