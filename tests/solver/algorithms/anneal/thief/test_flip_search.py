import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccttp import Instance, ProblemSpec, RunSpec, generate
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity
from ccttp.algorithms.anneal.thief.flip_search import climb_by_flips, is_worth_climbing
from ccttp.model.problem import Problem
from ccttp.solving.solve import start_run
from tests.solver import plain
from tests.solver.strategies import feasible_packing, instances, random_tour, rngs, specs


def cross(instance, spec, tour, packed):
    run = start_run(instance, RunSpec(**dict(spec), time_limit_s=600, seed=0))
    fixed_tour = ItemsByCity(run).along(tour)
    return climb_by_flips(run, fixed_tour, fixed_tour.score(packed), np.zeros(instance.item_count))


@given(st.data(), instances(items=(1, 12)), rngs)
def test_the_result_is_scored_exactly_and_is_no_worse(data, instance, rng):
    spec = data.draw(specs(instance))
    problem, tour = Problem.of(instance, spec), random_tour(instance, rng)
    start = feasible_packing(problem, rng)
    result = cross(instance, spec, tour, start)

    def value(packed):
        return plain.objective(problem, tour[:-1], np.flatnonzero(packed))

    assert result.objective == pytest.approx(value(result.packed))
    assert result.objective >= value(start) - 1e-6 * abs(value(start))
    # With a rent the moves are ranked by a tangent, and the best few need not run a gain.
    if instance.rent == 0:
        flipped = result.packed ^ np.eye(instance.item_count, dtype=bool)
        assert max(map(value, flipped)) <= result.objective + 1e-6


def test_it_trades_one_fitting_scenario_for_another():
    instance = Instance(
        coordinates=[[0, 0], [1, 0]], profits=[5, 9], weights=[1, 1], item_cities=[2, 2], capacity=10, rent=0
    )
    scenarios = {"kind": "explicit", "probabilities": [0.5, 0.5], "weights": [[8, 12], [12, 8]]}
    spec = ProblemSpec(scenarios=scenarios, alpha=0.5, objective="conditional")
    result = cross(instance, spec, np.array([0, 1, 2], dtype=np.int32), np.array([True, False]))
    assert (result.packed.tolist(), result.objective) == ([False, True], 9)


@pytest.mark.parametrize(
    ("scenarios", "is_worth"),
    [
        (None, False),
        ({"kind": "shifted", "set": "A"}, False),
        ({"kind": "sampled", "distribution": "uniform", "spread": 20, "count": 5, "seed": 1}, True),
    ],
)
def test_only_scenarios_in_no_order_are_crossed(scenarios, is_worth):
    assert is_worth_climbing(Problem.of(generate(20), ProblemSpec(scenarios=scenarios))) == is_worth
