import numpy as np
import pytest

import ccttp
from ccttp.model import constraints
from ccttp.model.constraints import feasible_objective
from ccttp.model.constraints.violation import Violation
from ccttp.model.problem import Problem
from ccttp.model.reports.evaluation import evaluate_plan
from tests.solver.rounds import corner_shops, every_kind, round_of


def test_an_evaluation_gives_each_violation_as_a_warning():
    spec = ccttp.ProblemSpec(required_items=[3])
    found = ccttp.evaluate(corner_shops(), ccttp.Solution(tour=[1, 2, 3, 4], items=[1, 2, 4]), spec)
    assert found.warnings == [
        "Item 3 (tins) is required, but left.",
        "The load fits with probability 0, below alpha = 0.8; it needs a capacity of 11, which is 1 more "
        "than there is.",
    ]


def test_a_mean_load_that_does_not_fit_is_named():
    table = {"kind": "explicit", "probabilities": [0.9, 0.1], "weights": [[1] * 4, [101] * 4]}
    spec = ccttp.ProblemSpec(scenarios=table, objective="nominal")
    found = ccttp.evaluate(corner_shops(), ccttp.Solution(tour=[1, 2, 3, 4], items=[1]), spec)
    assert found.warnings == ["The mean load of 11 does not fit in the capacity of 10."]


@every_kind
def test_an_offer_is_judged_as_an_evaluation_is(kind, objective):
    instance, solution, spec = round_of(kind, objective, "all")
    problem, verdicts = Problem.of(instance, spec), set()
    for count in range(11):
        plan = problem.plan(solution)._replace(packed=np.arange(10) < count)
        found = evaluate_plan(problem, plan)
        assert feasible_objective(problem, plan) == (found.objective if found.feasible else None)
        verdicts.add(found.feasible)
    assert verdicts == {True, False}


class Late(Violation):
    reason = "the vehicle is back late"


def test_a_constraint_on_the_tour_reaches_evaluations_routes_and_warm_starts(monkeypatch):
    def lateness(schedule):
        if schedule.trips[0].by_leg(schedule.problem.expected_weights).times.sum() > 8:
            yield Late()

    monkeypatch.setattr(constraints, "CONSTRAINTS", (*constraints.CONSTRAINTS, lateness))
    short, long = (ccttp.Solution(tour=tour, items=[]) for tour in ([1, 2, 3, 4], [1, 3, 2, 4]))
    assert [ccttp.route(corner_shops(), each).feasible for each in (short, long)] == [True, False]
    assert ccttp.evaluate(corner_shops(), long).warnings == ["The vehicle is back late."]
    with pytest.raises(ccttp.InputError, match="initial_solution: the vehicle is back late"):
        ccttp.solve(corner_shops(), ccttp.RunSpec(initial_solution=long))
