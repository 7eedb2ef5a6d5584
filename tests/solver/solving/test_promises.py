"""Every algorithm with every kind of uncertainty, and every objective."""

import itertools
import threading

import numpy as np
import pytest

import ccttp
from ccttp.model.constraints import feasible_objective
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan

OBJECTIVES = ("nominal", "weighted", "conditional", "full_profit")
DISTRIBUTIONS = {
    "normal": {"distribution": "normal", "correlation": 0.3},
    "uniform": {},
    "lognormal": {"distribution": "lognormal"},
    "correlated": {"correlation": 0.5},
    "chebyshev": {"bound": "chebyshev"},
    "hoeffding": {"bound": "hoeffding"},
}
KINDS = (*DISTRIBUTIONS, "history", "explicit", "shifted")


def scenarios_of(kind, instance, seed=0):
    rng = np.random.default_rng(seed)
    rows = instance.weights * rng.gamma(9, 1 / 9, (40 if kind == "history" else 12, instance.item_count))
    if kind in DISTRIBUTIONS:
        return {
            "kind": "distribution",
            "spread": instance.weights * rng.uniform(0, 0.6, len(rows[0])),
            **DISTRIBUTIONS[kind],
        }
    if kind == "explicit":
        return {"kind": kind, "weights": rows.tolist(), "probabilities": [1 / 12] * 12}
    return {"kind": kind, "weights": rows} if kind == "history" else {"kind": kind, "set": "C"}


class Greedy(ccttp.Algorithm):
    """Adds each item that helps."""

    name: str = "greedy"

    def search(self, run):
        tour, items, best = run.short_tour(), [], -np.inf
        for item in range(1, run.instance.item_count + 1):
            value = run.offer(ccttp.Solution(tour=tour, items=[*items, item]))
            if value is not None and value > best:
                items, best = [*items, item], value


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_tiny_problem_is_solved_as_enumeration_does(kind, objective):
    instance = ccttp.generate(4, items_per_city=2, capacity_class=6, seed=len(kind) + len(objective))
    spec = ccttp.RunSpec(scenarios=scenarios_of(kind, instance), alpha=0.9, objective=objective)
    problem, values = Problem.of(instance, spec), []
    for packed in itertools.product([False, True], repeat=6):
        for rest in itertools.permutations([1, 2, 3]):
            values.append(feasible_objective(problem, Plan(np.array([0, *rest], np.int32), np.array(packed))))
    result = ccttp.solve(instance, spec)
    assert result.statistics.stop_reason == "optimal"
    assert result.objective == pytest.approx(max(value for value in values if value is not None))


@pytest.mark.parametrize("objective", OBJECTIVES[:3])
@pytest.mark.parametrize("kind", KINDS)
def test_every_algorithm_keeps_the_promise_and_reports_its_true_objective(kind, objective):
    instance = ccttp.generate(25, items_per_city=2, capacity_class=2, seed=3)
    problem = {"scenarios": scenarios_of(kind, instance), "alpha": 0.9, "objective": objective}
    values = {}
    for algorithm, iterations in (("anneal", 200_000), ("ea", 3000), ("s5", 1), ("c5", 1), (Greedy(), 50)):
        seen = []
        spec = ccttp.RunSpec(
            **problem,
            algorithm={"name": algorithm} if isinstance(algorithm, str) else algorithm,
            max_iterations=iterations,
            time_limit_s=600,
            seed=1,
        )
        result = ccttp.solve(instance, spec, on_progress=seen.append)
        assert result.feasible and result.items and result.feasible_probability >= 0.9 - 1e-9
        for progress in seen:
            assert progress.result().feasible
            assert progress.objective == pytest.approx(progress.result().objective)
        values[spec.algorithm.name] = result.objective
    assert values["anneal"] == pytest.approx(max(values.values()), rel=0.01)


@pytest.mark.parametrize("kind", ["lognormal", "history"])
def test_seeds_repeat_and_a_stopped_run_keeps_its_warm_start(kind):
    instance = ccttp.generate(30, capacity_class=2)
    keys = {"scenarios": scenarios_of(kind, instance), "alpha": 0.9, "objective": "nominal", "seed": 4}
    first, second = (ccttp.solve(instance, ccttp.RunSpec(**keys, max_iterations=100_000)) for _ in range(2))
    assert first.solution == second.solution
    stop = threading.Event()
    stop.set()
    resumed = ccttp.solve(instance, ccttp.RunSpec(**keys, initial_solution=first.solution), stop=stop)
    assert (resumed.solution, resumed.promise) == (first.solution, first.promise)
    with pytest.raises(ccttp.InputError, match="below alpha"):
        tighter = {"alpha": 0.94, "scenarios": scenarios_of("chebyshev", instance)}
        ccttp.solve(instance, ccttp.RunSpec(**keys | tighter, initial_solution=first.solution))
