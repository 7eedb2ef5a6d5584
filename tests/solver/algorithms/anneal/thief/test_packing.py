import dataclasses
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccttp import ProblemSpec, RunSpec, generate
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity
from ccttp.algorithms.anneal.common.regimes import regimes_of
from ccttp.algorithms.anneal.thief.packing import pack
from ccttp.model.problem import Problem
from ccttp.solving.solve import start_run
from tests.solver import plain
from tests.solver.strategies import instances, problems, random_tour, rngs, run_of, specs


def packed_by_regime(instance, spec, tour, seconds=0.002):
    run = start_run(instance, RunSpec(**dict(spec), time_limit_s=600, seed=0))
    fixed_tour = ItemsByCity(run).along(tour)
    return [pack(run, fixed_tour, regime, seconds).plan for regime in regimes_of(run.problem)]


@given(problems(), rngs)
def test_a_score_is_the_plain_objective(problem, rng):
    tour, packed = random_tour(problem.instance, rng), rng.random(problem.instance.item_count) < 0.3
    score = ItemsByCity(run_of(problem)).along(tour).score(packed)
    assert score.objective == pytest.approx(plain.objective(problem, tour[:-1], np.flatnonzero(packed)))


@given(st.data(), instances(items=(0, 60)), rngs)
def test_every_regime_gets_a_feasible_packing(data, instance, rng):
    spec, tour = data.draw(specs(instance)), random_tour(instance, rng)
    for plan in packed_by_regime(instance, spec, tour):
        expected = plain.objective(Problem.of(instance, spec), tour[:-1], np.flatnonzero(plan.packed))
        assert np.isfinite(expected)
        assert plan.objective == pytest.approx(expected)


@given(instances(cities=(1, 6), items=(0, 3)), rngs)
def test_with_one_scenario_and_items_in_every_city_the_packing_is_optimal(instance, rng):
    cities = np.concatenate([instance.item_cities, np.arange(1, instance.city_count + 1)])
    weights = rng.integers(1, 60, len(cities))
    instance = dataclasses.replace(
        instance, item_cities=cities, weights=weights, profits=rng.random(len(cities)) * 100, capacity=100
    )
    problem, tour = Problem.of(instance, ProblemSpec()), random_tour(instance, rng)
    packings = itertools.product([False, True], repeat=instance.item_count)
    best = max(plain.objective(problem, tour[:-1], np.flatnonzero(packed)) for packed in packings)
    assert packed_by_regime(instance, ProblemSpec(), tour)[0].objective == pytest.approx(best)


@pytest.mark.parametrize("item_type", ["uncorr", "uncorr-similar-weights", "bounded-strongly-corr"])
def test_with_no_rent_the_packing_is_the_knapsack_optimum(item_type):
    instance = dataclasses.replace(generate(300, item_type=item_type, capacity_class=1), rent=0)
    best = np.zeros(int(instance.capacity) + 1)
    for profit, weight in zip(instance.profits, instance.weights.astype(int), strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)
    tour = np.arange(301, dtype=np.int32)
    assert packed_by_regime(instance, ProblemSpec(), tour, 0.05)[0].objective == best[-1]


def test_a_scenario_is_made_to_overflow_where_that_saves_its_rent():
    instance = generate(200, items_per_city=5, capacity_class=8)
    spec = ProblemSpec(scenarios={"kind": "shifted", "set": "A"}, objective="full_profit")
    safe, risky = packed_by_regime(instance, spec, np.arange(201, dtype=np.int32))
    assert (safe.totals <= instance.capacity).all()
    assert (risky.totals <= instance.capacity).tolist() == [True, True, True, True, False]
