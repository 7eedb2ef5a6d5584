import numpy as np
import pytest
from hypothesis import assume, given

from ccttp.kernels.baselines.haul import OBJECTIVE
from ccttp.kernels.baselines.insertion import insert
from ccttp.kernels.geometry import geometry_of
from tests.solver import plain
from tests.solver.kernels.baselines.hauls import items_of, random_haul, value_of
from tests.solver.strategies import problems, rngs


@given(problems(cities=(3, 9), kinds=["EXPLICIT", "CEIL_2D", "GEO"]), rngs)
def test_insertion_moves_each_city_to_its_best_later_place(problem, rng):
    instance = problem.instance
    # Where places tie, rounding picks one, and the passes then part ways.
    assume(len(np.unique(instance.coordinates)) > 4)
    thief, haul = random_haul(problem, rng)
    tour, items = haul.tour[:-1].tolist(), items_of(haul)
    for origin in range(len(tour) - 2, 0, -1):
        rest = tour[:origin] + tour[origin + 1 :]
        options = [[*rest[:place], tour[origin], *rest[place:]] for place in range(origin, len(tour))]
        tour = max(options, key=lambda option: round(plain.objective(problem, option, items), 7))

    geometry = geometry_of(instance.coordinates, instance.metric)
    assert insert(geometry, thief, haul, len(tour) - 2, np.zeros(len(haul.tour))) == 0
    assert haul.tour[:-1].tolist() == tour
    assert haul.positions[haul.tour].tolist() == list(range(len(haul.tour)))
    assert haul.figures[OBJECTIVE] == pytest.approx(value_of(problem, haul))
