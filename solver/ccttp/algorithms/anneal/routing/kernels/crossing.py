"""After a ruin has cut two gaps, join the pieces crosswise.

That exchanges the ends of two trips, or reverses the middle of one. Inserting a few sites at a time could
hardly ever do either.
"""

from ccttp.algorithms.anneal.routing.kernels.data import (
    OFF,
    RoutingProblem,
    State,
    kind_of,
    leg,
    unloading_of,
)
from ccttp.algorithms.anneal.routing.kernels.editing import flip, insert, join, remove
from ccttp.algorithms.anneal.routing.kernels.timing import retime
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.randomness import below

# The two new legs of a reversal may be this many times as long as the two that they replace.
_MOST_STRETCH = 1.2


@subroutine
def _load_from(problem: RoutingProblem, state: State, node: int) -> float:
    """The weight that a trip takes at a node and after it."""
    load = 0.0
    while node < problem.nowhere:
        load, node = load + state.nodes[node].pickup, state.nodes[node].next
        state.figures.work += 1
    return load


@subroutine
def _move(problem: RoutingProblem, state: State, site: int, end: int, following: int, reverses: bool) -> None:
    """Move the stops from `site` up to the node `end`, with their items, to before a node of another trip."""
    while site != end:
        city, next_site = problem.cities[site], state.nodes[site].next
        remove(problem, state, site)
        insert(problem, state, site, following)
        for item in range(city.first_item, city.end_item):
            if at(state.kept_packed, item) > 0:
                flip(problem, state, site, item)
        site, following = next_site, site if reverses else following
        state.figures.work += 6


@inline
def _is_in_time(problem: RoutingProblem, state: State, origin: int, destination: int) -> bool:
    drive = leg(problem, state.nodes[origin].city, state.nodes[destination].city) * state.nodes[origin].pace
    return state.times[origin].departure + drive <= state.times[destination].latest


@inline
def _reverse(problem: RoutingProblem, state: State, one: int, other: int) -> bool:
    """Reverse the stops between two gaps of one trip, unless that makes it much longer."""
    nodes, from_one, from_other = state.nodes, one, other
    while from_one != other and from_other != one:
        from_one = nodes[from_one].next if from_one < problem.nowhere else from_one
        from_other = nodes[from_other].next if from_other < problem.nowhere else from_other
        state.figures.work += 1
    node, end = (one, other) if from_one == other else (other, one)
    previous, last, tour = nodes[node].previous, nodes[end].previous, state.trips[nodes[one].trip].tour
    length = leg(problem, nodes[previous].city, last) + leg(problem, node, nodes[end].city)
    if length > _MOST_STRETCH * (nodes[previous].leg + nodes[last].leg):
        return True
    following = end
    while node != end:
        next_site = nodes[node].next
        join(problem, state, state.tours[tour], node, following)
        following, node = node, next_site
        state.figures.work += 2
    join(problem, state, state.tours[tour], previous, following)
    retime(problem, state, tour)
    return not state.tours[tour].is_late


@subroutine
def cross(problem: RoutingProblem, state: State, one: int, other: int) -> bool:
    """Try it at the gaps before two nodes. Returns False if that has made a tour late."""
    nodes, settings = state.nodes, problem.settings
    trip, other_trip, before, other_before = (
        nodes[one].trip,
        nodes[other].trip,
        nodes[one].previous,
        nodes[other].previous,
    )
    if trip == other_trip and trip != OFF and one != other and settings.is_reversible:
        return _reverse(problem, state, one, other)
    if min(trip, other_trip) == OFF or trip == other_trip or before >= problem.nowhere:
        return True
    if settings.has_windows and not (
        _is_in_time(problem, state, before, other) and _is_in_time(problem, state, other_before, one)
    ):
        return True
    # The first trip gives its end, and gets the other's end, or else the other's beginning in reverse.
    reverses = settings.is_reversible > 0 and below(state.stream, 2) == 0
    given, taken = _load_from(problem, state, one), _load_from(problem, state, other)
    taken = state.loads[other_trip].mean - taken if reverses else taken
    if (
        state.loads[trip].mean + taken - given > kind_of(problem, state, trip).mean_limit
        or state.loads[other_trip].mean + given - taken > kind_of(problem, state, other_trip).mean_limit
    ):
        return True
    end, other_end = unloading_of(problem, trip), unloading_of(problem, other_trip)
    tour, other_tour = state.trips[trip].tour, state.trips[other_trip].tour
    if reverses:
        first = nodes[state.trips[other_trip].origin].next
        _move(problem, state, one, end, first, True)
        _move(problem, state, first, other, end, True)
    else:
        _move(problem, state, one, end, other, False)
        _move(problem, state, other, other_end, end, False)
    if settings.is_timed:
        retime(problem, state, tour)
        retime(problem, state, other_tour)
    return not (state.tours[tour].is_late or state.tours[other_tour].is_late)
