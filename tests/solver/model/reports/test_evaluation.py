import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ccttp
from ccttp import InputError, Instance, ProblemSpec, Solution, evaluate
from ccttp.model.problem import Problem
from tests.processes import ROOT
from tests.solver import plain
from tests.solver.public_data import public
from tests.solver.strategies import instances, random_tour, rngs, specs

# Out empty at speed 1, and back with the item.
SHUTTLE = Instance(
    coordinates=[[0, 0], [10, 0]],
    profits=[100],
    weights=[5],
    item_cities=[2],
    capacity=10,
    rent=2,
    min_speed=0.5,
)
TAKE_IT = Solution(tour=[1, 2], items=[1])


def explicit(probabilities, weights):
    return {"kind": "explicit", "probabilities": probabilities, "weights": [[weight] for weight in weights]}


@pytest.mark.parametrize(
    ("objective", "expected"), [("weighted", 40), ("conditional", 160 / 3), ("full_profit", 65)]
)
def test_each_objective_on_a_worked_example(objective, expected):
    spec = ProblemSpec(scenarios=explicit([0.5, 0.25, 0.25], [0, 10, 11]), alpha=0.75, objective=objective)
    evaluation = evaluate(SHUTTLE, TAKE_IT, spec)
    assert evaluation.objective == pytest.approx(expected)
    assert (evaluation.feasible, evaluation.feasible_probability) == (True, 0.75)
    outcomes = [(each.fits, each.travel_time, each.score) for each in evaluation.scenarios]
    assert outcomes == [(True, 20, 60), (True, 30, 40), (False, None, None)]


@given(st.data(), instances(), rngs)
def test_any_solution_scores_as_in_the_plain_model(data, instance, rng):
    spec = data.draw(specs(instance))
    tour, items = random_tour(instance, rng)[:-1], np.flatnonzero(rng.random(instance.item_count) < 0.4)
    evaluation = evaluate(instance, Solution(tour=(tour + 1).tolist(), items=(items + 1).tolist()), spec)
    expected = plain.objective(Problem.of(instance, spec), tour, items)
    assert (evaluation.objective if evaluation.feasible else -math.inf) == pytest.approx(expected)
    assert evaluation.distance == pytest.approx(sum(plain.legs(instance, tour)))


def test_probabilities_that_add_up_to_alpha_only_on_paper_are_feasible():
    scenarios = explicit([0.3, 0.3, 0.2, 0.1, 0.1], [1, 1, 1, 1, 11])
    assert evaluate(SHUTTLE, TAKE_IT, ProblemSpec(scenarios=scenarios, alpha=0.9)).feasible
    assert not evaluate(SHUTTLE, TAKE_IT, ProblemSpec(scenarios=scenarios, alpha=0.90001)).feasible


def test_weights_that_add_up_to_the_capacity_only_on_paper_fit():
    instance = Instance(
        coordinates=[[0, 0]], profits=[1, 1], weights=[0.1, 0.2], item_cities=[1, 1], capacity=0.3, rent=1
    )
    assert evaluate(instance, Solution(tour=[1], items=[1, 2])).feasible


def test_a_load_that_never_fits_has_no_objective_however_small_alpha_is():
    evaluation = evaluate(SHUTTLE, TAKE_IT, ProblemSpec(scenarios=explicit([1], [11]), alpha=1e-12))
    assert (evaluation.objective, evaluation.feasible) == (None, False)


@pytest.mark.parametrize(
    ("tour", "items", "message"),
    [
        ([], [], "solution.tour: city 1 is not visited"),
        ([1, 1, 2], [], "solution.tour: city 1 appears more than once"),
        ([1, 2, 2], [], "solution.tour: city 2 appears more than once"),
        ([2, 1], [], "solution.tour: must start at city 1"),
        ([0, 1], [], "solution.tour: there is no city 0"),
        ([1, 2], [2], "solution.items: there is no item 2"),
        ([1, 2], [1, 1], "solution.items: this row has a 0 or 1 for 2 items, but the instance has 1"),
    ],
)
def test_a_solution_of_another_instance_is_refused(tour, items, message):
    with pytest.raises(InputError, match=message):
        evaluate(SHUTTLE, Solution(tour=tour, items=items))


def test_published_solutions_have_their_published_values():
    rows = list(csv.DictReader((ROOT / "benchmarks/reference/solutions/values.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        instance = ccttp.read_instance(public(f"instances/{row['instance']}.ttp"))
        solution = ccttp.read_solution(public(f"solutions/{row['instance']}.txt"), instance)
        assert evaluate(instance, solution).objective == pytest.approx(float(row["objective"]), abs=1e-4)
