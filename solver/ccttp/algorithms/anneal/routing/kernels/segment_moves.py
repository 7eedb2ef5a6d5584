"""2-opt, Or-opt and the exchange of two segments on a tour, with a bound in O(1) that rejects most."""

from ccttp.algorithms.anneal.common.kernels.moves import Move, exchange, or_opt, span, two_opt
from ccttp.algorithms.anneal.routing.kernels.linked_tour import (
    LinkedTour,
    RoutingProblem,
    is_visited,
    join,
    leg,
)
from ccttp.algorithms.kernels.pace import pace
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.randomness import Stream, below, random_bits


@inline
def _neighbour_of(problem: RoutingProblem, linked: LinkedTour, position: int, bits: int) -> int:
    """The position of a visited neighbour, chosen by 16 bits. The nearer ones are the likelier."""
    breadth, rank = problem.neighbours.shape[1], min(bits & 7, bits >> 3 & 15)
    start = at(linked.tour, position) * breadth
    # Now and then the far end of the list, which holds a neighbour in each direction.
    for slot in range(start + (breadth * 3 // 4 if bits >> 7 & 15 == 0 else 0), start + breadth):
        city = at(problem.neighbours, slot)
        if is_visited(linked, city):
            if not rank:
                return linked.links[city].position
            rank -= 1
    return int((bits * 2654435761 >> 8 & 0xFFFFFF) * (linked.figures.end + 1) >> 24)


@inline
def drawn_move(problem: RoutingProblem, linked: LinkedTour, stream: Stream) -> Move:
    here, bits = below(stream, linked.figures.end), random_bits(stream)
    there, kind = _neighbour_of(problem, linked, here, bits >> 8), bits & 3
    if kind == 0:
        return two_opt(here, there, bits >> 2)
    if kind == 1:
        return or_opt(here, there, bits >> 2)
    return exchange(here, there, _neighbour_of(problem, linked, here + 1, bits >> 32))


@inline
def _segment_bound(
    problem: RoutingProblem, linked: LinkedTour, entry: int, leaving: int, load: float
) -> tuple[float, float]:
    """A lower bound on the rent of a segment that is entered with `load`, and the load on leaving it.

    Forwards the bound is the tangent, and backwards the rent at the mean load (Jensen's inequality).
    """
    first, last = at(linked.tour, min(entry, leaving)), at(linked.tour, max(entry, leaving))
    arriving = linked.sums[linked.links[first].previous].load
    taken = linked.sums[last].load - arriving
    if entry <= leaving:
        slope = linked.cities[last].slope - linked.cities[first].slope
        return linked.sums[last].rent - linked.sums[first].rent + (load - arriving) * slope, load + taken
    length = linked.sums[last].back_length - linked.sums[first].back_length
    carried = (linked.sums[last].haul - linked.sums[first].haul) / max(length, 1e-300)
    mean = max(load + linked.sums[last].load - carried, load)
    return length * problem.rent * pace(problem.speeds, min(mean, load + taken)), load + taken


@inline
def bound_of(problem: RoutingProblem, linked: LinkedTour, move: Move) -> float:
    """A lower bound on what a move adds to the rent. At a constant speed it is exact."""
    first, last = span(move)
    tour = linked.tour
    before, final, after = at(tour, first - 1), at(tour, last), at(tour, last + 1)
    rent = leg(problem, before, at(tour, move[0])) * linked.cities[before].rate
    rent += leg(problem, at(tour, move[3]), after) * linked.cities[final].rate
    one, load = _segment_bound(problem, linked, move[0], move[1], linked.sums[before].load)
    rent += leg(problem, at(tour, move[1]), at(tour, move[2])) * problem.rent * pace(problem.speeds, load)
    other, _ = _segment_bound(problem, linked, move[2], move[3], load)
    return rent + one + other - linked.sums[after].rent + linked.sums[before].rent


@subroutine
def relink(problem: RoutingProblem, linked: LinkedTour, move: Move) -> None:
    """Make a move in the linked list. O(1), and O(length) for a segment that is reversed."""
    first, last = span(move)
    tour, previous = linked.tour, at(linked.tour, first - 1)
    for entry, leaving in ((move[0], move[1]), (move[2], move[3]), (last + 1, last + 1)):
        join(linked, previous, at(tour, entry), leg(problem, previous, at(tour, entry)))
        for position in range(entry, leaving, -1):
            join(
                linked,
                at(tour, position),
                at(tour, position - 1),
                linked.cities[at(tour, position - 1)].back_leg,
            )
        previous = at(tour, leaving)
