import numpy as np
import pytest

import ccttp
from ccttp.model.problem import Problem
from ccttp.model.reports.evaluation import evaluate_plan
from tests.solver import plain
from tests.solver.rounds import corner_shops, every_kind, round_of

PACKED = ccttp.ProblemSpec(visit="packed")


def taken_up_to(stops, last):
    return [item for stop in stops[: last + 1] for item in stop.items]


def test_a_route_has_the_figures_worked_out_by_hand():
    stops = ccttp.route(corner_shops(), ccttp.Solution(tour=[1, 2, 3], items=[1, 2, 3]), PACKED).stops
    assert [(each.stop, each.name, each.x, each.y, each.take, each.leg) for each in stops] == [
        (0, "Depot", 0, 0, [], 0),
        (1, "Mill", 3, 0, ["glass", "paper"], 3),
        (2, "Kirk", 3, 4, ["tins"], 4),
        (3, "Depot", 0, 0, [], 5),
    ]
    assert [each.expected_load for each in stops] == [each.quantile_load for each in stops] == [0, 5, 6, 6]
    assert [each.arrival for each in stops] == pytest.approx(np.cumsum([0, 3 / 2, 4 / 1.5, 5 / 1.4]))


@every_kind
@pytest.mark.parametrize("visit", ["all", "packed"])
def test_each_quantile_is_the_promised_load_of_what_was_taken_so_far(kind, objective, visit):
    instance, solution, spec = round_of(kind, objective, visit)
    stops, evaluation = ccttp.route(instance, solution, spec).stops, ccttp.evaluate(instance, solution, spec)
    assert stops[-1].quantile_load == evaluation.promise.load
    assert [stop.city for stop in stops] == [*solution.tour, 1]
    assert [stop.leg for stop in stops[1:]] == pytest.approx(
        plain.legs(instance, np.array(solution.tour) - 1)
    )
    anywhere = Problem.of(instance, spec.model_copy(update={"visit": "all"}))
    for stop in stops:
        so_far = ccttp.Solution(tour=list(range(1, 7)), items=taken_up_to(stops, stop.stop))
        assert stop.quantile_load == pytest.approx(
            evaluate_plan(anywhere, anywhere.plan(so_far)).promise.load
        )
        assert not stop.interpolated
    if objective == "nominal":
        assert evaluation.profit - instance.rent * stops[-1].arrival == pytest.approx(evaluation.objective)


def test_a_distributions_expected_load_is_not_that_of_its_sample():
    instance, solution, spec = round_of("lognormal", "weighted", "all")
    true_mean = sum(instance.weights[item - 1] for item in solution.items)
    assert ccttp.route(instance, solution, spec).stops[-1].expected_load == pytest.approx(true_mean)


def test_a_long_route_under_a_slow_rule_marks_the_quantiles_that_it_estimates():
    instance, solution, spec = round_of("lognormal", "nominal", "packed", cities=600, items=600)
    stops, rule = ccttp.route(instance, solution, spec).stops, Problem.of(instance, spec).rule
    estimated = [stop for stop in stops if stop.interpolated]
    assert len(estimated) > 100
    assert not stops[1].interpolated and not stops[-1].interpolated
    for stop in estimated[::10]:
        packed = np.isin(np.arange(1, 601), taken_up_to(stops, stop.stop))
        assert stop.quantile_load == pytest.approx(rule.load(packed), rel=5e-4)


@pytest.mark.parametrize("kind", ["certain", "history", "lognormal"])
def test_staying_at_home_is_a_start_and_a_return(kind):
    instance, _, spec = round_of(kind, "nominal", "packed")
    stops = ccttp.route(instance, ccttp.Solution(tour=[1], items=[]), spec).stops
    assert [(each.name, each.leg, each.arrival, each.quantile_load) for each in stops] == [
        ("City 1", 0, 0, 0)
    ] * 2


def test_an_expected_load_that_overflows_is_driven_at_the_least_speed():
    solution = ccttp.Solution(tour=[1, 2], items=[1, 2])
    route = ccttp.route(corner_shops(capacity=1), solution, PACKED)
    assert (route.feasible, route.stops[-1].arrival) == (False, 3 / 2 + 3 / 1)


def test_coordinates_that_were_made_up_for_a_matrix_are_not_given_out():
    matrix = np.random.default_rng(0).uniform(1, 9, (4, 4))
    made_up = corner_shops(coordinates=[], distance_matrix=matrix, edge_weight_type="EXPLICIT")
    for instance in (made_up, ccttp.parse_instance(ccttp.format_instance(made_up))):
        stop = ccttp.route(instance, ccttp.Solution(tour=[1, 2], items=[1]), PACKED).stops[1]
        assert (stop.x, stop.latitude, stop.leg) == (None, None, matrix[0, 1])


def test_degrees_and_minutes_are_given_as_decimal_degrees():
    instance = corner_shops(edge_weight_type="GEO", coordinates=[[53.30, -1.45]] * 4)
    stop = ccttp.route(instance, ccttp.Solution(tour=[1], items=[]), PACKED).stops[0]
    assert (stop.latitude, stop.longitude, stop.x) == (pytest.approx(53.5), pytest.approx(-1.75), None)
