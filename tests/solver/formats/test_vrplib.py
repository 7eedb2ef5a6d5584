import csv

import pytest

import ccttp
from ccttp import InputError, Vehicle
from ccttp.hosting.files import kind_of
from tests.solver.public_data import public

VRP = """NAME : square
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
4 1 3
DEMAND_SECTION
1 0
2 4
3 5
4 7
DEPOT_SECTION
1
-1
EOF
"""
SOL = "Route #1: 1 2\nRoute #2: 3\nCost 18\n"


def having(more, text=VRP, **options):
    return ccttp.parse_instance(text.replace("EOF", more), **options)


def scored(instance, text=SOL):
    evaluation = ccttp.evaluate(instance, ccttp.parse_solution(text, instance))
    return pytest.approx(evaluation.objective), evaluation.feasible


def test_every_client_is_required_and_the_cost_is_the_distance():
    vrp = having("")
    assert (vrp.name, vrp.capacity, vrp.weights.tolist(), vrp.warnings) == ("square", 10, [4, 5, 7], ())
    assert (vrp.required_items, vrp.vehicles) == ((1, 2, 3), (Vehicle(count=3, distance_cost=1),))
    assert (scored(vrp), scored(vrp, "Route #1: 1 2")) == ((-18, True), (-12, False))
    assert kind_of(VRP) == "instance"


@pytest.mark.parametrize(("rounding", "cost"), [("nearest", 18), ("dimacs", 18.2), ("none", 12 + 40**0.5)])
def test_the_rounding_is_an_option(rounding, cost):
    assert scored(having("", rounding=rounding)) == (-cost, True)


def test_a_client_with_a_prize_is_optional():
    vrp = having("PRIZE_SECTION\n1 0\n2 0\n3 20\n4 1")
    assert (vrp.required_items, scored(vrp, "Route #1: 1 2")) == ((1,), (8, True))


def test_vehicles_leave_when_the_depot_opens_and_spend_the_service_time():
    windows = "\nTIME_WINDOW_SECTION\n1 10 26\n2 0 99\n3 0 99\n4 0 99"
    assert [scored(having(f"SERVICE_TIME: {time}{windows}"))[1] for time in (2, 2.1)] == [True, False]


@pytest.mark.parametrize("key", ["VEHICLES_MAX_DURATION", "DISTANCE", "VEHICLES_MAX_DISTANCE"])
def test_a_route_may_be_limited(key):
    assert [scored(having(f"{key}: {limit}"))[1] for limit in (12, 11)] == [True, False]


def test_like_vehicles_are_one_kind_and_a_route_keeps_its_vehicle():
    mixed = "CAPACITY_SECTION\n1 7\n2 7\n3 9\nVEHICLES_FIXED_COST_SECTION\n1 5\n2 5\n3 100"
    text = VRP.replace("CAPACITY : 10", "VEHICLES : 3")
    vrp = having(mixed, text)
    assert [(each.count, each.capacity, each.fixed_cost) for each in vrp.vehicles] == [(2, 7, 5), (1, 9, 100)]
    assert scored(vrp, "Route #1: 3\nRoute #2:\nRoute #3: 1 2") == (-123, True)
    assert not ccttp.evaluate(vrp, ccttp.parse_solution(SOL, vrp)).feasible
    assert scored(having(mixed, text, capacity=9, max_speed=0.5)) == (-28, True)


def test_a_vehicle_may_reload_at_the_depot():
    reloads, route = "VEHICLES: 1\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n", "Route #1: 1 2 0 3"
    assert scored(having(f"{reloads}RELEASE_TIME_SECTION\n1 0\n2 0\n3 0\n4 0"), route) == (-18, True)
    assert not scored(having(f"{reloads}VEHICLES_MAX_RELOADS: 0"), route)[1]


def test_vehicles_may_have_depots_of_their_own():
    text = VRP.replace("2 4\n", "2 0\n").replace("-1", "2")
    vrp = having("VEHICLES_DEPOT_SECTION\n1 1\n2 2", text)
    assert scored(vrp, "Route #1: 3\nRoute #2: 2") == (-14, True)


def test_distances_may_be_a_matrix_and_routes_open():
    text = VRP.replace("EUC_2D", "EXPLICIT").replace("CVRP", "OVRP")
    vrp = having("EDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1\n2 3\n4 5 6", text)
    assert scored(vrp) == (-8, True)


def test_a_solution_needs_no_instance():
    vrp = having("")
    assert ccttp.evaluate(vrp, ccttp.parse_solution(SOL)).objective == -18


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EOF", "RELEASE_TIME_SECTION\n1 0\n2 5", "line 21: ccttp cannot honour a RELEASE_TIME_SECTION"),
        ("EOF", "BACKHAUL_SECTION\n2 5", "line 20: ccttp cannot honour a BACKHAUL_SECTION"),
        ("EOF", "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2", "line 19: .* VEHICLES_ALLOWED_CLIENTS_SECTION"),
        ("EOF", "SERVICE_TIME: 1\nVEHICLES_MAX_DISTANCE: 9", "line 20: VEHICLES_MAX_DISTANCE cannot be"),
        ("EOF", "VEHICLES_DEPOT_SECTION\n1 3", "line 20: VEHICLES_DEPOT names city 3"),
        ("EOF", "VEHICLES: 2\nVEHICLES_FIXED_COST_SECTION\n1 3", "line 21: .* no row for vehicle 2 of 2"),
        ("4 7\n", "", "line 14: the DEMAND_SECTION ends with no row for city 4"),
        ("4 7", "3 7", "line 15: city 3 is also on line 14"),
        ("4 7", "4 -7", "line 15: city 4 must have a demand from 0"),
        ("4 7", "4 7 2", "line 15: .* expected just its demand"),
        ("1 0\n2 4", "1 3\n2 4", "line 12: city 1 is a depot"),
        ("-1", "9", "line 18: a depot must be a city from 1 to 4"),
        (": 10", ": 0", "line 5: CAPACITY must be above 0"),
        ("CAPACITY : 10\n", "", "the header ends with no CAPACITY"),
        ("EUC_2D", "MAN_2D", "line 4: EDGE_WEIGHT_TYPE 'MAN_2D' is not one of"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        ccttp.parse_instance(VRP.replace(old, new))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #1: 4", "line 1: there is no client 4"),
        ("Route #1: 1\nRoute #4: 2", "line 2: this route is for vehicle 4, but there are 3"),
        ("Route #1: 1\nRoute #1: 2", "line 2: route 1 was already given"),
        ("Route #1: 1\n2 3", "line 2: expected a route"),
        ("Route #1: one", "line 1: 'one' is not the number of a client"),
    ],
)
def test_a_faulty_solution_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        ccttp.parse_solution(text, having(""))


@pytest.mark.parametrize(
    ("family", "rounding", "scale"),
    [("CVRP", None, 1), ("VRPTW", "dimacs", 1), ("PCVRPTW", "dimacs", 1), ("HFVRP", "none", 100)],
)
def test_published_solutions_have_the_best_known_costs(family, rounding, scale):
    costs = dict(csv.reader(public("fleets/best_known.csv").read_text().splitlines()))
    for path in public(f"fleets/{family}").glob("*.vrp"):
        vrp = ccttp.read_instance(path, rounding=rounding)
        evaluation = ccttp.evaluate(vrp, ccttp.read_solution(path.with_suffix(".sol"), vrp))
        cost = (vrp.profits.sum() - evaluation.objective) / scale
        assert evaluation.feasible
        assert cost == pytest.approx(float(costs[f"{family}/{path.stem}"]), rel=1e-6)
