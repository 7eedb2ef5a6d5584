import dataclasses

import pytest

import ccttp
from ccttp.model.problem import Problem
from ccttp.model.reports.evaluation import evaluate_plan
from tests.solver.rounds import KINDS, corner_shops, every_kind, round_of


def with_item(problem, solution, item):
    """Its evaluation at each place of its city, by the city before."""
    city = int(problem.instance.item_cities[item - 1])
    rest = [each for each in solution.tour if each != city]
    tours = {each: [*rest[: stop + 1], city, *rest[stop + 1 :]] for stop, each in enumerate(rest)}
    return {
        after: evaluate_plan(problem, problem.plan(ccttp.Solution(tour=tour, items=[*solution.items, item])))
        for after, tour in ({None: solution.tour} if city == 1 else tours).items()
    }


@every_kind
@pytest.mark.parametrize("visit", ["all", "packed"])
def test_each_answer_is_what_evaluating_every_place_gives(kind, objective, visit):
    instance, solution, spec = round_of(kind, objective, visit)
    before, answers = ccttp.evaluate(instance, solution, spec), ccttp.why_not(instance, solution, spec)
    assert sorted([*(each.item for each in answers), *solution.items]) == list(range(1, 11))
    problem = Problem.of(instance, spec)
    for answer in answers:
        places = with_item(problem, solution, answer.item)
        best = max(places.values(), key=lambda each: each.objective or 0)
        assert answer.reason == ("objective" if best.feasible else "promise")
        if best.feasible:
            assert answer.change == pytest.approx(best.objective - before.objective)
            assert places[answer.after].objective == pytest.approx(best.objective)
        else:
            assert answer.excess == pytest.approx(best.promise.load - instance.capacity)
            assert answer.feasible_probability == pytest.approx(best.feasible_probability)


@pytest.mark.parametrize("kind", KINDS)
def test_those_rounds_meet_both_reasons(kind):
    rounds = (round_of(kind, objective, "packed") for objective in ("nominal", "weighted", "conditional"))
    assert {each.reason for given in rounds for each in ccttp.why_not(*given)} == {"promise", "objective"}


def test_the_answers_are_in_words_and_name_the_place():
    spec = ccttp.ProblemSpec(visit="packed", excluded_items=[1])
    answers = ccttp.why_not(
        corner_shops(capacity=8, min_speed=2), ccttp.Solution(tour=[1, 2], items=[2]), spec
    )
    assert [(each.name, each.city_name, each.text) for each in answers] == [
        ("glass", "Mill", "It is excluded."),
        ("tins", "Kirk", "It fits, and would lower the objective by 1.00 at its best place, after Depot."),
        ("oil", "Moor", "It would break the promise, needing 1.00 more capacity."),
    ]


def test_the_excess_is_also_enough_for_a_mean_load_above_the_quantile():
    table = {"kind": "explicit", "probabilities": [0.5, 0.5], "weights": [[1] * 4, [1, 1, 1, 41]]}
    spec = ccttp.ProblemSpec(scenarios=table, alpha=0.5, objective="nominal", visit="packed")
    instance = corner_shops()
    [answer] = ccttp.why_not(instance, ccttp.Solution(tour=[1], items=[]), spec, items=[4])
    larger = dataclasses.replace(instance, capacity=instance.capacity + answer.excess)
    assert answer.excess == 11
    assert ccttp.evaluate(larger, ccttp.Solution(tour=[1, 4], items=[4]), spec).feasible


def test_only_items_that_exist_can_be_asked_about():
    solution = ccttp.Solution(tour=[1, 2, 3, 4], items=[2])
    assert [each.item for each in ccttp.why_not(corner_shops(), solution, items=[4, 2, 1])] == [4, 1]
    with pytest.raises(ccttp.InputError, match="items: there is no item 0"):
        ccttp.why_not(corner_shops(), solution, items=[0])
