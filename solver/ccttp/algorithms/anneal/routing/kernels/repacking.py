"""Pack or unpack single items of a lone, priced trip, which is far quicker than ruining their stops."""

import numpy as np

from ccttp.algorithms.anneal.routing.kernels.data import OFF, RoutingProblem, State
from ccttp.algorithms.anneal.routing.kernels.editing import flip
from ccttp.algorithms.anneal.routing.kernels.fitting import cost_at, load_cost
from ccttp.algorithms.anneal.routing.kernels.journal import note_trip
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import subroutine
from ccttp.compiling.randomness import below, uniform

_TRIES, _MOST_FLIPS = ROUTING.repacked_items


@subroutine
def repack(problem: RoutingProblem, state: State, temperature: float) -> None:
    """Try random items of the visited sites by the Metropolis rule, until a few are flipped."""
    tour, flips = state.tours[0], 1 + below(state.stream, _MOST_FLIPS)
    for _ in range(_TRIES):
        item = below(state.stream, problem.settings.nothing + 1)
        row, sign = problem.items[item], -1.0 if at(state.packed, item) else 1.0
        node = state.nodes[row.site]
        state.figures.work += 1
        if (
            row.required
            or node.trip == OFF
            or (node.taken + sign == 0 and not problem.cities[row.site].must_visit)
        ):
            continue
        moments, delay = problem.moments[item], sign * row.weight * node.slope
        added = (sign * moments.mean, sign * moments.own_variance, sign * moments.shared_deviation)
        gain = sign * row.profit - problem.kinds[0].rent * delay
        gain += load_cost(state, state.loads[0], (0.0, 0.0, 0.0)) - load_cost(state, state.loads[0], added)
        gain += cost_at(state.time_price, tour.duration) - cost_at(state.time_price, tour.duration + delay)
        state.figures.work += 2
        if gain > -12 * temperature and gain > temperature * np.log(uniform(state.stream)):
            note_trip(problem, state, 0)
            flip(problem, state, row.site, item)
            flips -= 1
            if not flips:
                break
