"""What every algorithm promises."""

import dataclasses
import itertools
import json
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccttp import InputError, Instance, RunSpec, Solution, evaluate, generate, solve
from ccttp.algorithms import BUILT_IN
from ccttp.model.problem import Problem
from tests.solver import plain
from tests.solver.strategies import OBJECTIVES, feasible_packing, instances, random_tour, rngs, specs

INSTANCE = generate(40, items_per_city=2)
SET_A = {"kind": "shifted", "set": "A"}
ALGORITHMS = [algorithm.name for algorithm in BUILT_IN]

every_algorithm = pytest.mark.parametrize("name", ALGORITHMS)


def brief(name, **fields):
    """A run that its iterations end, so that the machine's speed does not matter."""
    iterations = {"ea": 2000, "s5": 2, "c5": 2}.get(name, 200_000)
    defaults = {"algorithm": {"name": name}, "max_iterations": iterations, "time_limit_s": 60, "seed": 1}
    return RunSpec(**defaults | fields)


def without_times(result):
    return result.model_dump(exclude={"statistics": {"runtime_s", "time_to_best_s"}})


@every_algorithm
@given(st.data(), instances(), rngs, st.booleans())
def test_a_result_is_feasible_as_good_as_the_search_claims_and_no_worse_than_its_start(
    name, data, instance, rng, warm
):
    asked = data.draw(specs(instance))
    problem = Problem.of(instance, asked)
    tour, items = random_tour(instance, rng)[:-1], np.flatnonzero(feasible_packing(problem, rng))
    start = Solution(tour=(tour + 1).tolist(), items=(items + 1).tolist()) if warm else None
    result = solve(instance, brief(name, **dict(asked), initial_solution=start))

    expected = plain.objective(problem, np.array(result.tour) - 1, [item - 1 for item in result.items])
    assert result.feasible
    assert result.objective == pytest.approx(expected)
    # The last point has the fresh value, and the others have the search's own.
    assert all(point.objective <= expected + 1e-9 * abs(expected) for point in result.trace)
    if start:
        assert result.objective >= evaluate(instance, start, asked).objective


@every_algorithm
def test_a_drawn_seed_is_recorded_and_repeats_the_run(name):
    first = solve(INSTANCE, brief(name, scenarios=SET_A, seed=None))
    again = solve(INSTANCE, brief(name, scenarios=SET_A, seed=first.statistics.seed))
    assert without_times(again) == without_times(first)
    assert first.statistics.stop_reason == "max_iterations"
    # `anneal` plans for the count, and ends near it.
    assert first.statistics.iterations == pytest.approx(
        brief(name).max_iterations, rel=0.5 * (name == "anneal")
    )


@every_algorithm
def test_seeds_give_different_runs(name):
    results = (solve(INSTANCE, brief(name, seed=seed)) for seed in range(4))
    assert len({tuple(point.objective for point in result.trace) for result in results}) > 1


@every_algorithm
def test_the_time_limit_ends_a_run_whose_trace_rises_to_its_result(name, clock):
    result = solve(INSTANCE, brief(name, max_iterations=None, time_limit_s=0.3))
    statistics, trace = result.statistics, result.trace
    assert statistics.stop_reason == "time_limit"
    assert statistics.runtime_s >= 0.15
    assert len(trace) > 1
    for before, after in itertools.pairwise(trace):
        assert before.time_s < after.time_s
        assert before.evaluations <= after.evaluations <= statistics.evaluations
        assert before.objective < after.objective
    assert (trace[-1].time_s, trace[-1].objective) == (statistics.time_to_best_s, result.objective)


@every_algorithm
def test_a_stopped_run_returns_no_less_than_it_last_reported(name):
    stop, reports = threading.Event(), []

    def watch(progress):
        reports.append(progress)
        if progress.result().items:
            stop.set()

    result = solve(INSTANCE, brief(name, max_iterations=None), on_progress=watch, stop=stop)
    assert result.statistics.stop_reason == "stopped"
    assert reports[-1].objective == pytest.approx(reports[-1].result().objective)
    assert result.objective >= reports[-1].result().objective


def test_an_infeasible_warm_start_is_refused():
    everything = Solution(tour=list(range(1, 41)), items=list(range(1, 79)))
    with pytest.raises(InputError, match="initial_solution: the load fits with probability 0"):
        solve(INSTANCE, RunSpec(initial_solution=everything))


def line(cities, **fields):
    """Cities 10 apart with an item each, all of which fit and are worth their rent."""
    defaults = {
        "coordinates": [[10 * city, 0] for city in range(cities)],
        "profits": np.full(cities, 100),
        "weights": np.ones(cities),
        "item_cities": np.arange(1, cities + 1),
        "capacity": 1000,
        "rent": 0.1,
    }
    return Instance(**defaults | fields)


NO_ITEMS = {"profits": [], "weights": [], "item_cities": []}
# Each with the number of items in its optimum, and the length of its tour where that matters.
DEGENERATE = {
    "one city": (line(1), 1, 0),
    "two cities": (line(2), 2, 20),
    "three cities": (line(3), 3, 40),
    "four cities": (line(4, coordinates=[[0, 0], [10, 10], [0, 10], [10, 0]]), 4, 40),
    "one city and no items": (line(1, **NO_ITEMS), 0, 0),
    "no items": (line(9, **NO_ITEMS), 0, 160),
    "nothing fits": (line(9, weights=np.full(9, 2000)), 0, 160),
    "all cities in one place": (line(30, coordinates=np.zeros((30, 2))), 30, 0),
    "all distances 0": (line(9, edge_weight_type="EXPLICIT", distance_matrix=np.zeros((9, 9))), 9, 0),
    "weightless items": (line(9, weights=np.zeros(9)), 9, 160),
    "no rent": (line(9, rent=0), 9, None),
    "one speed": (line(9, min_speed=1), 9, 160),
    "a huge rent": (line(9, rent=1e18, weights=np.full(9, 50)), 0, 160),
    "values above 2^31": (
        line(
            3,
            coordinates=[[0, 0], [5e9, 0], [1e10, 0]],
            profits=[1e12] * 3,
            weights=[1e10] * 3,
            capacity=2.5e10,
        ),
        2,
        2e10,
    ),
}


@every_algorithm
@pytest.mark.parametrize("scenarios", [None, SET_A], ids=["classical", "set A"])
@pytest.mark.parametrize("case", DEGENERATE)
def test_degenerate_problems_are_solved(name, scenarios, case):
    instance, items, length = DEGENERATE[case]
    # Under `conditional` with α = 1, overflowing is no way out of the rent.
    result = solve(instance, brief(name, scenarios=scenarios, alpha=1, objective="conditional"))
    assert result.statistics.stop_reason in ("max_iterations", "optimal")
    assert (result.feasible, len(result.items)) == (True, items)
    assert length in (None, result.distance)


@every_algorithm
@settings(max_examples=25)
@given(instances(cities=(2, 6), items=(4, 10), kinds=["CEIL_2D"]), rngs, st.sampled_from(OBJECTIVES))
def test_huge_values_beside_small_ones_do_not_corrupt_a_searchs_sums(name, instance, rng, objective):
    def some_huge(values):
        return np.where(rng.random(values.shape) < 0.15, 1e18, values)

    instance = dataclasses.replace(instance, profits=some_huge(instance.profits))
    weights = some_huge(np.tile(instance.weights, (4, 1)))
    scenarios = {"kind": "explicit", "probabilities": [0.25] * 4, "weights": weights.tolist()}
    result = solve(instance, brief(name, scenarios=scenarios, alpha=0.5, objective=objective))
    assert result.feasible
    assert all(point.objective <= result.objective + 1e-9 * abs(result.objective) for point in result.trace)


AFTER_COMPILING = """
import dataclasses, json, sys
import numba.core.dispatcher, numpy, ccttp

ccttp.compile_kernels()

def refuse(dispatcher, signature):
    sys.exit(f"{dispatcher} is compiled or loaded late, for {signature}")

numba.core.dispatcher.Dispatcher.compile = refuse
plain = ccttp.generate(30, items_per_city=8)
matrix = dict(edge_weight_type="EXPLICIT", distance_matrix=numpy.ones((30, 30)))
others = dataclasses.replace(plain, **matrix), dataclasses.replace(plain, rent=0), ccttp.generate(1)
for instance in (plain, *others):
    start = ccttp.Solution(tour=list(range(1, instance.city_count + 1)), items=[])
    many = dict(kind="explicit", probabilities=[0.1] * 10, weights=[instance.weights.tolist()] * 10)
    for spec in json.loads(sys.argv[1]):
        for fields in ({}, dict(scenarios=many, threads=2), dict(initial_solution=start)):
            ccttp.solve(instance, ccttp.RunSpec(**spec | fields))
"""


def test_nothing_is_compiled_after_compile_kernels():
    runs = json.dumps([brief(name).model_dump(mode="json") for name in ALGORITHMS])
    done = subprocess.run([sys.executable, "-c", AFTER_COMPILING, runs], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_importing_the_library_imports_neither_numba_nor_scipy():
    code = "import ccttp, sys; ccttp.RunSpec(); print(sorted({'numba', 'scipy'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
