import numpy as np
import pytest
from hypothesis import assume, given

from ccttp.algorithms.paper.common import packing_state_of
from ccttp.algorithms.paper.kernels.insertion import Place, insert
from ccttp.compiling.records import Rows
from ccttp.tours.kernels.geometry import geometry_of
from tests.solver import plain
from tests.solver.algorithms.paper.kernels.states import items_of, random_state, value_of
from tests.solver.strategies import problems, rngs


@given(problems(cities=(3, 9), kinds=["EXPLICIT", "CEIL_2D", "GEO"]), rngs)
def test_insertion_moves_each_city_to_its_best_later_place(problem, rng):
    instance = problem.instance
    # Where places tie, rounding picks one, and the passes then part ways.
    assume(len(np.unique(instance.coordinates)) > 4)
    compiled, state = random_state(problem, rng)
    tour, items = state.tour[:-1].tolist(), items_of(state)
    for origin in range(len(tour) - 2, 0, -1):
        rest = tour[:origin] + tour[origin + 1 :]
        options = [[*rest[:place], tour[origin], *rest[place:]] for place in range(origin, len(tour))]
        tour = max(options, key=lambda option: round(plain.objective(problem, option, items), 7))

    geometry = geometry_of(instance.coordinates, instance.metric)
    assert insert(geometry, compiled, state, len(tour) - 2, Rows(Place, len(state.tour))) == 0
    assert state.tour[:-1].tolist() == tour
    fresh = packing_state_of(problem, compiled, state.tour, state.packed)
    assert state.stops.tolist() == fresh.stops.tolist()
    assert state.stretches == pytest.approx(fresh.stretches)
    assert state.pickups == pytest.approx(fresh.pickups)
    assert state.figures.objective == pytest.approx(value_of(problem, state))
