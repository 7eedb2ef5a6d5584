"""Runs keep their time limit, and say so if it left them no time to search."""

import dataclasses
import itertools

import pytest

import ccttp
from tests.solver.clock import KERNEL_S
from tests.solver.solving.test_promises import scenarios_of

LIMIT_S = 0.25
SMALL, LARGE = ccttp.generate(30, capacity_class=2), ccttp.generate(900, items_per_city=2)
PROBLEMS = {
    "annealed": (SMALL, None, {}),
    "evolved": (LARGE, None, {}),
    "in regimes": (LARGE, "shifted", {"objective": "conditional"}),
    "a knapsack": (dataclasses.replace(SMALL, rent=0), "explicit", {}),
    "a history": (SMALL, "history", {}),
    "routed": (LARGE, None, {"visit": "packed"}),
}


@pytest.mark.parametrize(
    ("name", "case"),
    [
        *(("anneal", case) for case in PROBLEMS),
        *itertools.product(["ea", "s5", "c5"], ["annealed", "evolved"]),
    ],
)
def test_a_run_uses_its_time_and_ends_within_a_few_slices_of_the_limit(clock, name, case):
    instance, kind, keys = PROBLEMS[case]
    scenarios = kind and scenarios_of(kind, instance)
    spec = ccttp.RunSpec(algorithm={"name": name}, scenarios=scenarios, time_limit_s=LIMIT_S, seed=1, **keys)
    run = ccttp.solve(instance, spec).statistics
    assert LIMIT_S / 2 < clock.now_s < LIMIT_S + 10 * KERNEL_S
    assert (run.stop_reason, run.search_began) == ("time_limit", True)
    assert run.runtime_s == pytest.approx(clock.now_s, abs=KERNEL_S)


def test_a_plug_in_that_ignores_the_limit_is_ended_a_second_after_it(clock):
    class Deaf(ccttp.Algorithm):
        name: str = "deaf"

        def search(self, run):
            while clock.advance(0.1) < 100:
                run.offer(ccttp.Solution(tour=list(range(1, 31)), items=[]))

    run = ccttp.solve(SMALL, ccttp.RunSpec(algorithm=Deaf, time_limit_s=2)).statistics
    assert (run.runtime_s, run.stop_reason) == (pytest.approx(3.1, abs=0.11), "time_limit")


@pytest.mark.parametrize(
    ("name", "visit"), [("anneal", "all"), ("anneal", "packed"), ("ea", "all"), ("s5", "all"), ("c5", "all")]
)
def test_a_run_with_no_time_to_search_says_so(clock, name, visit):
    keys = {"algorithm": {"name": name}, "visit": visit, "scenarios": scenarios_of("history", SMALL)}
    result = ccttp.solve(SMALL, ccttp.RunSpec(**keys, time_limit_s=KERNEL_S / 2))
    assert (result.feasible, result.items) == (True, [])
    assert result.model_dump()["statistics"]["search_began"] is False
    assert result.warnings[0].startswith("The search had not begun")


@pytest.mark.parametrize("cities", [3, 30])
def test_a_search_that_finds_staying_at_home_best_does_not(clock, cities):
    instance = dataclasses.replace(ccttp.generate(cities), rent=1e6)
    result = ccttp.solve(instance, ccttp.RunSpec(visit="packed", time_limit_s=0.1))
    assert (result.items, result.warnings) == ([], [])
    assert "search_began" not in result.model_dump()["statistics"]


def test_an_experiment_and_a_comparison_of_its_runs_say_which_had_no_time(clock, tmp_path):
    spec = ccttp.ExperimentSpec(runs=2, time_limit_s=KERNEL_S / 2)
    for report in (ccttp.run_experiment([SMALL], spec, tmp_path), ccttp.compare([tmp_path / "runs.csv"])):
        assert report.cells[0].algorithms[0].unsearched == 2
        assert report.cells[0].notes[0].startswith("In 2 of the 2 runs of anneal the search had not begun")
    assert "the search had not begun" in (tmp_path / "report.md").read_text()
