"""A user's own algorithm, through the public names alone."""

import itertools
import json
import subprocess
import sys
import threading
from typing import Literal

import numpy as np
import pytest
from pydantic import ValidationError

import ccttp
from ccttp.model.problem import Problem
from ccttp.search import run as run_module
from tests.solver.rounds import KINDS, scenarios_of

INSTANCE = ccttp.generate(12, items_per_city=2)
TOUR = list(range(1, 13))
SET_B = {"kind": "shifted", "set": "B"}


class Guess(ccttp.Algorithm):
    name: Literal["guess"] = "guess"
    share: float = 0.1

    def search(self, run):
        cities, items = run.instance.city_count, run.instance.item_count
        while run.goes_on():
            tour = [1, *(2 + run.rng.permutation(cities - 1))]
            packed = 1 + np.flatnonzero(run.rng.random(items) < self.share)
            run.offer(ccttp.Solution(tour=tour, items=packed))


def solved_by(search, **fields):
    class Own(ccttp.Algorithm):
        name: str = "own"

        def search(self, run):
            search(run)

    return ccttp.solve(INSTANCE, ccttp.RunSpec(algorithm=Own, **fields))


def test_it_repeats_from_its_seed_and_each_offer_is_an_iteration():
    spec = ccttp.RunSpec(algorithm=Guess(share=0.2), max_iterations=50, seed=1, time_limit_s=600)
    first, again = ccttp.solve(INSTANCE, spec), ccttp.solve(INSTANCE, spec)
    assert (first.tour, first.items) == (again.tour, again.items)
    run = first.statistics
    assert (run.iterations, run.evaluations, run.stop_reason) == (50, 50, "max_iterations")
    assert spec.model_dump()["algorithm"] == {"name": "guess", "share": 0.2}


def test_an_offer_is_scored_by_the_run_which_keeps_the_best_feasible_one():
    solutions = [ccttp.Solution(tour=TOUR, items=items) for items in ([22], [11], list(range(1, 23)), [1])]
    answers = []
    result = solved_by(lambda run: answers.extend(map(run.offer, solutions)), scenarios=SET_B)
    evaluations = [ccttp.evaluate(INSTANCE, each, ccttp.ProblemSpec(scenarios=SET_B)) for each in solutions]
    assert answers == pytest.approx([each.objective if each.feasible else None for each in evaluations])
    assert answers[2] is None
    assert result.objective == pytest.approx(max(filter(None, answers)))
    assert result.statistics.stop_reason == "finished"


def test_the_run_shows_its_problem_and_lets_nobody_change_it():
    start = ccttp.Solution(tour=TOUR, items=[3])

    def search(run):
        assert (run.alpha, run.objective, run.warm_start) == (0.9, "conditional", start)
        assert run.probabilities.tolist() == [0.1, 0.1, 0.2, 0.3, 0.3]
        assert run.weights[4].tolist() == (INSTANCE.weights + 20).tolist()
        run.offer(start)
        assert run.fraction_used == 0.25
        run.weights[:] = 0

    with pytest.raises(ValueError, match="read-only"):
        solved_by(
            search,
            scenarios=SET_B,
            alpha=0.9,
            objective="conditional",
            initial_solution=start,
            max_iterations=4,
        )


@pytest.mark.parametrize("kind", KINDS)
def test_under_nominal_the_run_shows_one_row_of_mean_weights(kind):
    keys, seen = {"scenarios": scenarios_of(kind, INSTANCE.weights, np.random.default_rng(0))}, []
    solved_by(lambda run: seen.extend([run.weights, run.probabilities]), **keys, objective="nominal")
    assert (seen[0].shape, seen[1].tolist()) == ((1, 22), [1])
    if kind == "shifted":
        assert seen[0][0, 0] == pytest.approx(INSTANCE.weights[0] + 8 * (-0.1 - 0.05 + 0.15 + 0.3))


def test_a_short_tour_is_a_shortest_one_of_few_cities():
    instance, tours = ccttp.generate(8), []

    class Tours(Guess):
        def search(self, run):
            tours.append(run.short_tour())

    ccttp.solve(instance, ccttp.RunSpec(algorithm=Tours, seed=1))
    shortest = min(instance.legs(np.array([0, *rest])).sum() for rest in itertools.permutations(range(1, 8)))
    assert ccttp.evaluate(instance, ccttp.Solution(tour=tours[0], items=[])).distance == shortest


def test_what_is_no_solution_is_refused_by_name():
    with pytest.raises(ccttp.InputError, match=r"offer\.tour: there is no city 0"):
        solved_by(lambda run: run.offer(ccttp.Solution(tour=np.arange(12), items=[])))
    with pytest.raises(TypeError, match=r"takes a ccttp\.Solution"):
        solved_by(lambda run: run.offer((TOUR, [])))


def test_a_search_that_never_asks_whether_to_go_on_is_ended_all_the_same(monkeypatch):
    def search(run):
        while True:
            try:
                run.offer(ccttp.Solution(tour=TOUR, items=[]))
            except Exception:
                continue

    monkeypatch.setattr(run_module, "_GRACE_S", 0.01)
    assert solved_by(search, time_limit_s=0.01).statistics.stop_reason == "time_limit"


def test_it_can_be_stopped():
    stop = threading.Event()
    spec = ccttp.RunSpec(algorithm=Guess, time_limit_s=600)
    result = ccttp.solve(INSTANCE, spec, on_progress=lambda _: stop.set(), stop=stop)
    assert result.statistics.stop_reason == "stopped"


def test_a_problem_is_built_once_for_a_run(monkeypatch):
    built, build = [], Problem.of.__func__
    monkeypatch.setattr(Problem, "of", classmethod(lambda *given: built.append(given[1]) or build(*given)))
    ccttp.solve(INSTANCE, ccttp.RunSpec(scenarios=SET_B, max_iterations=1))
    assert built.count(INSTANCE) == 1


def test_it_cannot_pass_for_a_built_in_algorithm():
    class Impostor(Guess):
        name: str = "anneal"

    with pytest.raises(ValidationError, match="name of a built-in algorithm"):
        ccttp.RunSpec(algorithm=Impostor())


EXPERIMENT = """
import json, sys, ccttp

class Empty(ccttp.Algorithm):
    name: str = "empty"
    fails: bool = False

    def search(self, run):
        if self.fails:
            sys.exit("no luck")
        run.offer(ccttp.Solution(tour=[1, *(2 + run.rng.permutation(5))], items=[]))

if __name__ == "__main__":
    for runs in (2, 3):
        spec = ccttp.ExperimentSpec(algorithms=[Empty(), Empty(fails=True)], runs=runs, seed=1)
        report = ccttp.run_experiment([ccttp.generate(6)], spec, "results", workers=2)
        print(json.dumps({each.label: each.values for each in report.cells[0].algorithms}))
"""


@pytest.mark.parametrize("command", [["script.py"], ["-c", EXPERIMENT]], ids=["script", "no file"])
def test_an_experiment_runs_it_in_other_processes_and_is_continued(tmp_path, command):
    (tmp_path / "script.py").write_text(EXPERIMENT)
    output = subprocess.check_output([sys.executable, *command], cwd=tmp_path, text=True)
    first, more = map(json.loads, output.splitlines())
    assert (len(more["empty"]), more["empty"][:2], more["empty fails=true"]) == (3, first["empty"], [])
    assert (tmp_path / "results/runs.csv").read_text().count("SystemExit: no luck") == 3


def test_a_folder_is_not_continued_with_other_parameters(tmp_path):
    def run(share):
        spec = ccttp.ExperimentSpec(algorithms=[Guess(share=share)], runs=1, max_iterations=1)
        ccttp.run_experiment([INSTANCE], spec, tmp_path)

    run(0.1)
    with pytest.raises(ccttp.InputError, match="differs in algorithms"):
        run(0.2)
