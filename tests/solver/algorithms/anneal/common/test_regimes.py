import numpy as np
import pytest
from hypothesis import given

from ccttp import ProblemSpec, generate
from ccttp.algorithms.anneal.common.regimes import objective_within, regimes_of
from ccttp.model.problem import Problem
from tests.solver import plain
from tests.solver.strategies import feasible_packing, problems, random_tour, rngs


@pytest.mark.parametrize(("scenario_set", "counts"), [("A", [5, 4]), ("B", [5]), ("C", [5, 4, 3])])
def test_only_the_heaviest_of_the_papers_scenarios_may_overflow(scenario_set, counts):
    problem = Problem.of(generate(50), ProblemSpec(scenarios={"kind": "shifted", "set": scenario_set}))
    expected = [[index < count for index in range(5)] for count in counts]
    assert [regime.scenarios.tolist() for regime in regimes_of(problem)] == expected


@given(problems(), rngs)
def test_every_regime_is_feasible_and_the_first_is_the_safest(problem, rng):
    totals = rng.random(len(problem.probabilities))
    levels = [problem.probabilities[regime.fits(problem, totals)].sum() for regime in regimes_of(problem)]
    assert min(levels) >= problem.alpha - 1e-9
    assert levels[0] == pytest.approx(1)


@given(problems(), rngs)
def test_an_outlook_gives_the_objective_while_its_scenarios_fit(problem, rng):
    instance, packed = problem.instance, feasible_packing(problem, rng)
    tour, items = random_tour(instance, rng)[:-1], np.flatnonzero(packed)
    totals = problem.weights[:, packed].sum(axis=1)
    within = objective_within(problem, totals <= problem.vehicle.limit, totals)
    times = [plain.travel_time(instance, weights, tour, items) for weights in within.weights]
    value = within.factor * (instance.profits[packed].sum() - within.rents @ times)
    exact = plain.objective(problem, tour, items)
    if len(times) == within.fits.sum():
        assert value == pytest.approx(exact)
    else:
        # Scenarios that share a lane travel at their mean load, which is never slower.
        assert value >= exact - 1e-9 * abs(exact)
