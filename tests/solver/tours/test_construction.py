import numpy as np
from hypothesis import given

from ccttp.tours.construction import greedy_tour, reversed_tour
from tests.solver.strategies import instances, rngs


@given(instances(cities=(1, 60), kinds=["CEIL_2D"]), rngs)
def test_a_greedy_tour_runs_from_city_0_through_all_to_its_copy(instance, rng):
    tour = greedy_tour(instance.coordinates, 0.1, rng, lambda: None).tolist()
    assert [tour[0], *sorted(tour[1:-1]), tour[-1]] == list(range(instance.city_count + 1))


def test_points_on_a_circle_are_joined_in_their_order():
    rng = np.random.default_rng(0)
    turns = np.append(0, rng.permutation(np.arange(1, 40)))
    angles = turns * np.pi / 20
    tour = greedy_tour(np.column_stack([np.cos(angles), np.sin(angles)]), 0.1, rng, lambda: None)
    assert list(range(40)) in (turns[tour[:-1]].tolist(), turns[reversed_tour(tour)[:-1]].tolist())
