import json

import pytest

import ccttp
from ccttp.model.problem import Problem, shortfall
from tests.solver.fleets import fleet_of, on_street, street

VEHICLES = [
    {"name": "van", "max_trips": 2},
    {"name": "truck", "unload_at": ["Depot", "Tip"]},
    {"name": "cart", "returns": False, "max_trips": 2},
]
SPEC = ccttp.ProblemSpec(vehicles=VEHICLES)
# The depot is then a site like any other.
FROM_THE_TIP = [{"name": "van", "start": "Tip"}]


def tour(vehicle, *trips):
    keys = ("stops", "items", "unload_at")
    return {"vehicle": vehicle, "trips": [dict(zip(keys, trip, strict=False)) for trip in trips]}


@pytest.mark.parametrize(
    ("tours", "reason"),
    [
        ([tour("bus", ([2], [1]))], "there is no vehicle 'bus'; there are 'van', 'truck', 'cart'"),
        ([tour("van", ([2], [1])), tour("van", ([3], [2]))], "van has more than one tour"),
        ([tour("van", ([2], [1])), tour("cart", ([2], []))], "city 2 appears more than once"),
        ([tour("van", ([2], [1, 1]))], "item 1 appears more than once"),
        ([tour("van", ([6], [1]))], "there is no city 6"),
        ([tour("van", ([2], [4]))], "there is no item 4"),
        ([tour("van", ([2, 5], [1]))], r"city 5 \(Tip\) is a start, an end or a place to unload"),
        ([tour("van", ([2], [1, 2]), ([3], []))], "item 2 is in city 3, where its trip does not stop"),
        ([tour("van", ([2, 3], [1]))], "nothing is taken in city 3"),
        ([tour("van", ([2], [1], 5))], "trip 1 of van needs `unload_at` 1"),
        ([tour("truck", ([2], [1]))], "trip 1 of truck needs `unload_at` 1 or 5"),
        ([tour("cart", ([2], [1], 1))], "trip 1 of cart ends at its last stop"),
    ],
)
def test_tours_that_are_not_of_the_problem_are_refused(tours, reason):
    with pytest.raises(ccttp.InputError, match=f"solution.tours: {reason}"):
        ccttp.evaluate(street(), ccttp.Solution(tours=tours), SPEC)


def test_a_trip_needs_a_stop_and_a_solution_must_agree_with_its_tours():
    with pytest.raises(ValueError, match="at least 1 item"):
        ccttp.Solution(tours=[tour("van", ([], []))])
    with pytest.raises(ValueError, match="differ from `tours`"):
        ccttp.Solution(tours=[tour("van", ([2], [1]))], tour=[1, 3])


def test_only_a_fleet_takes_tours_and_no_other_problem_takes_its_tour_for_one_vehicles():
    solution = on_street(van=[[2], [3, 4]])
    with pytest.raises(ccttp.InputError, match="only a problem with vehicles has `tours`"):
        ccttp.evaluate(street(), solution)
    with pytest.raises(ccttp.InputError, match="city 1 appears more than once"):
        ccttp.evaluate(street(), ccttp.Solution(tour=solution.tour, items=solution.items))


def test_a_solution_without_tours_is_one_trip_of_the_first_vehicle():
    plain = ccttp.evaluate(street(), ccttp.Solution(tour=[1, 3, 2], items=[1, 2]), SPEC)
    assert plain == ccttp.evaluate(street(), on_street(van=[[3, 2]]), SPEC)


def test_a_warm_start_loses_the_stops_trips_and_tours_that_take_nothing():
    tours = [tour("van", ([4], [])), tour("cart", ([2], [1]), ([3], []))]
    plan = Problem.of(street(), SPEC).plan(ccttp.Solution(tours=tours), trims=True)
    assert plan.solution(street().item_cities) == on_street(cart=[[2]])


@pytest.mark.parametrize("seed", range(30))
def test_an_evaluation_can_be_given_back_as_its_solution(seed):
    instance, spec, *_ = case = fleet_of(seed)
    evaluation = ccttp.evaluate(instance, case.solution, spec)
    for given in (evaluation, json.loads(evaluation.model_dump_json()), evaluation.solution.model_dump()):
        assert ccttp.evaluate(instance, ccttp.Solution.model_validate(given), spec) == evaluation


def test_city_1_may_be_the_last_stop():
    solution = ccttp.Solution(tours=[tour("van", ([2, 1], [1, 3]))])
    assert ccttp.Solution.model_validate(solution.model_dump()) == solution


def test_city_1_is_no_stop_where_nothing_is_taken():
    solution = ccttp.Solution(tours=[tour("van", ([1, 2], [1]))])
    with pytest.raises(ccttp.InputError, match="nothing is taken in city 1"):
        ccttp.evaluate(street(), solution, ccttp.ProblemSpec(vehicles=FROM_THE_TIP))


def test_city_1_must_be_visited_like_any_site_under_visit_all():
    spec, solution = ccttp.ProblemSpec(vehicles=FROM_THE_TIP, visit="all"), on_street(van=[[2, 3, 4]])
    assert ccttp.evaluate(street(capacity=12), solution, spec).warnings == ["City 1 (Depot) is not visited."]
    problem = Problem.of(street(), spec)
    assert shortfall(problem, problem.least_plan) == 4
