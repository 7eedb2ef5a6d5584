"""Optional stops, one-way distances and pins, through `solve`."""

import dataclasses
import itertools

import numpy as np
import pytest

import ccttp
from ccttp.algorithms.anneal.exact import enumeration
from ccttp.model.constraints import feasible_objective
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan
from tests.solver.solving.test_promises import KINDS, OBJECTIVES, Greedy, scenarios_of


def sites(count, seed, one_way=True, items=None):
    rng, items = np.random.default_rng(seed), items or count
    points = rng.uniform(0, 100, (count + 1, 2))
    lengths = np.hypot(*(points[:, np.newaxis] - points).T)
    weights = rng.integers(10, 100, items)
    return ccttp.Instance(
        distance_matrix=lengths * rng.uniform(1, 1.6, lengths.shape) if one_way else lengths,
        edge_weight_type="EXPLICIT",
        profits=rng.uniform(0, 200, items),
        weights=weights,
        item_cities=2 + np.arange(items) % count,
        capacity=0.6 * weights.sum() + 100,
        rent=1,
        min_speed=0.4,
    )


def optimum(instance, spec):
    problem, best = Problem.of(instance, spec), -np.inf
    for packed in map(np.array, itertools.product([False, True], repeat=instance.item_count)):
        stops = problem.trimmed(Plan(np.arange(instance.city_count, dtype=np.int32), packed)).tour
        for rest in itertools.permutations(stops[1:]):
            value = feasible_objective(problem, Plan(np.array([0, *rest], np.int32), packed))
            if value is None:
                break
            best = max(best, value)
    return best


@pytest.mark.parametrize(
    ("visit", "one_way"), [("packed", True), ("packed", False), ("all", True), ("all", False)]
)
@pytest.mark.parametrize("kind", [None, "normal", "uniform", "history", "explicit"])
def test_enumeration_and_the_search_both_find_the_optimum(kind, visit, one_way, monkeypatch):
    instance = sites(4, seed=len(kind or ""), one_way=one_way, items=6)
    keys = {"scenarios": kind and scenarios_of(kind, instance), "objective": "nominal", "visit": visit}
    spec = ccttp.RunSpec(
        **keys, required_items=[2], excluded_items=[3], max_iterations=300_000, time_limit_s=600, seed=1
    )
    best, enumerated = optimum(instance, spec), ccttp.solve(instance, spec)
    monkeypatch.setattr(enumeration, "is_tiny", lambda run: False)
    assert (enumerated.objective, ccttp.solve(instance, spec).objective) == pytest.approx((best, best))
    assert enumerated.statistics.stop_reason == "optimal"


@pytest.mark.parametrize(("kind", "objective"), list(zip(KINDS * 2, OBJECTIVES * 5, strict=False)))
def test_weighing_each_detour_beats_cutting_the_empty_stops_out_of_a_full_tour(kind, objective):
    instance = sites(30, seed=1, one_way=False)
    instance = dataclasses.replace(instance, capacity=600, rent=3, required_items=(5,), excluded_items=(6, 7))
    keys = {"scenarios": scenarios_of(kind, instance), "objective": objective, "alpha": 0.9}
    keys |= {"max_iterations": 400_000, "time_limit_s": 600, "seed": 1}
    full, packed = (ccttp.solve(instance, ccttp.RunSpec(**keys, visit=visit)) for visit in ("all", "packed"))
    problem = Problem.of(instance, ccttp.RunSpec(**keys, visit="packed"))
    assert full.feasible and packed.feasible
    assert sorted(packed.tour) == [1, *(item + 1 for item in packed.items)]
    cut = feasible_objective(problem, problem.plan(full.solution, trims=True))
    # `full_profit` rewards an overflow, which the search over stops does not seek.
    assert packed.objective > cut or objective == "full_profit"


def test_staying_at_home_is_a_solution():
    instance = dataclasses.replace(sites(20, seed=0), rent=1000)
    result = ccttp.solve(instance, ccttp.RunSpec(visit="packed", max_iterations=50_000))
    assert (result.tour, result.items, result.objective, result.distance) == ([1], [], 0, 0)


def test_sites_that_pay_only_together_are_found():
    far = np.random.default_rng(0).normal(1000, 1, (15, 2))
    instance = ccttp.Instance(
        coordinates=[[0, 0], [1, 1], *far],
        edge_weight_type="EXACT_2D",
        profits=[10] + [200] * 15,
        weights=[1] * 16,
        item_cities=range(2, 18),
        capacity=100,
        rent=1,
        min_speed=1,
    )
    spec = ccttp.RunSpec(visit="packed", max_iterations=100_000, seed=1)
    assert len(ccttp.solve(instance, spec).items) == 16


def test_a_seed_repeats_threads_work_and_a_full_tour_is_a_warm_start():
    instance, keys = (
        sites(40, seed=2),
        {"visit": "packed", "max_iterations": 200_000, "seed": 3, "time_limit_s": 600},
    )
    first, again = (ccttp.solve(instance, ccttp.RunSpec(**keys)) for _ in range(2))
    assert first.solution == again.solution
    start = {"tour": first.tour + sorted(set(range(1, 42)) - set(first.tour)), "items": first.items}
    assert (
        ccttp.solve(instance, ccttp.RunSpec(**keys, initial_solution=start, threads=2)).objective
        >= first.objective
    )


def test_an_algorithm_that_offers_full_tours_gets_them_trimmed():
    result = ccttp.solve(sites(12, seed=3), ccttp.RunSpec(visit="packed", algorithm=Greedy(), seed=1))
    assert result.items
    assert sorted(result.tour) == [1, *(item + 1 for item in result.items)]


@pytest.mark.parametrize("cities", [1, 2, 9])
@pytest.mark.parametrize("items", [0, 1, 20])
@pytest.mark.parametrize("rent", [0, 1])
def test_degenerate_rounds_are_solved(cities, items, rent):
    instance = ccttp.Instance(
        coordinates=np.zeros((cities, 2)),
        profits=np.arange(items),
        weights=np.arange(items) % 3,
        item_cities=1 + np.arange(items) % cities,
        capacity=100,
        rent=rent,
    )
    result = ccttp.solve(instance, ccttp.RunSpec(visit="packed", max_iterations=50_000, seed=1))
    assert result.objective == sum(range(items))
