"""Whatever a change touches is noted first, so that the change can be undone."""

from ccttp.algorithms.anneal.routing.kernels.data import OFF, Node, RoutingProblem, State
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.lanes import read, write


@inline
def note_node(state: State, node: int) -> Node:
    row, figures = state.nodes[node], state.figures
    if row.stamp != figures.stamp:
        put(state.noted_nodes, figures.nodes_noted, node)
        state.kept_nodes[figures.nodes_noted] = row
        figures.nodes_noted += 1
        row.stamp = figures.stamp
    return row


@subroutine
def note_tour(state: State, tour: int) -> None:
    row, figures = state.tours[tour], state.figures
    if row.stamp != figures.stamp:
        row.is_retimed = False
        put(state.noted_tours, figures.tours_noted, tour)
        state.kept_tours[figures.tours_noted] = row
        figures.tours_noted += 1
        row.stamp = figures.stamp


@subroutine
def note_trip(problem: RoutingProblem, state: State, trip: int) -> None:
    """Note a trip, and the tour that it is part of."""
    row, figures, blocks = state.trips[trip], state.figures, len(problem.probabilities)
    if row.stamp != figures.stamp:
        entry = figures.trips_noted
        put(state.noted_trips, entry, trip)
        state.kept_trips[entry], state.kept_loads[entry] = row, state.loads[trip]
        for block in range(blocks):
            write(state.kept_totals, entry * blocks + block, read(state.totals, trip * blocks + block))
        figures.trips_noted += 1
        row.stamp = figures.stamp
        if row.tour != OFF:
            note_tour(state, row.tour)


@inline
def restore(problem: RoutingProblem, state: State) -> None:
    """Put back all that was noted. The times of a tour that was retimed meanwhile are stale."""
    figures, blocks = state.figures, len(problem.probabilities)
    for entry in range(figures.nodes_noted):
        state.nodes[at(state.noted_nodes, entry)] = state.kept_nodes[entry]
    for entry in range(figures.trips_noted):
        trip = at(state.noted_trips, entry)
        state.trips[trip], state.loads[trip] = state.kept_trips[entry], state.kept_loads[entry]
        for block in range(blocks):
            write(state.totals, trip * blocks + block, read(state.kept_totals, entry * blocks + block))
    for entry in range(figures.tours_noted):
        tour, kept = at(state.noted_tours, entry), state.kept_tours[entry]
        state.spare[state.tours[tour].kind] += state.tours[tour].trips > 0
        state.spare[kept.kind] -= kept.trips > 0
        kept.is_retimed = state.tours[tour].is_retimed
        state.tours[tour] = kept
    for entry in range(figures.items_noted):
        item = at(state.noted_items, entry)
        put(state.packed, item, at(state.kept_packed, item) > 0)


@subroutine
def begin_change(state: State) -> None:
    """Empty the journal."""
    figures = state.figures
    for entry in range(figures.items_noted):
        put(state.kept_packed, at(state.noted_items, entry), -1)
    figures.work += 40 + 2 * figures.nodes_noted
    figures.nodes_noted = figures.trips_noted = figures.tours_noted = figures.items_noted = 0
    figures.gained_profit, figures.added_missing = 0.0, 0
    figures.stamp += 1
