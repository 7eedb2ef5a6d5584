import json
import math
import pickle

import numpy as np
import pytest

import ccttp
from ccttp.model.problem import Problem
from ccttp.model.spec import with_defaults_for
from tests.solver.fleets import street


def problem_of(*vehicles, instance=None, **keys):
    return Problem.of(instance or street(), ccttp.ProblemSpec(vehicles=list(vehicles), **keys))


def test_vehicles_are_numbered_unless_a_name_is_ones_own():
    fleet = problem_of({"name": "van", "count": 2}, {"name": "cart"}, {}, {"name": "van"}).fleet
    assert list(fleet.type_of) == ["van 1", "van 2", "cart", "vehicle 1", "van 3"]


def test_a_place_is_found_by_its_name_in_any_case_or_by_its_number():
    [kind] = problem_of({"start": " tip", "end": "1", "unload_at": ["MOOR", 4, 5]}).fleet.types
    assert (kind.start, kind.end, kind.unload_at) == (4, 0, (3, 4))


@pytest.mark.parametrize(
    ("vehicles", "message"),
    [
        (
            [{"name": "van", "start": "Tipp"}],
            r"vehicles\[0\].start: for van, .* no place 'Tipp'; is it 'Tip'",
        ),
        ([{}, {"name": "van", "end": 6}], r"vehicles\[1\].end: for van, there is no place 6: .* 5 cities"),
        ([{"unload_at": ["Tip", "Quay"]}], "unload_at: for vehicle 1, there is no place 'Quay'"),
        ([{"name": "van", "min_speed": 2}], "min_speed: for van, it must be from a billionth"),
        ([{"name": "van", "count": 2}, {"name": "van 2"}], "two vehicles would both be called 'van 2'"),
        ([{"count": 10_000}, {}], "there may be 10,000 vehicles in all, not 10,001"),
    ],
)
def test_a_vehicle_that_does_not_suit_the_instance_is_refused_by_name(vehicles, message):
    with pytest.raises(ccttp.InputError, match=message):
        problem_of(*vehicles)


def test_a_name_that_several_cities_have_is_refused():
    with pytest.raises(ccttp.InputError, match="several cities are called 'a'"):
        problem_of({"end": "a"}, instance=street(city_names=tuple("abcdA")))


@pytest.mark.parametrize(
    "keys",
    [
        {"count": 0},
        {"count": 10_001},
        {"max_trips": 0},
        {"max_trips": 1001},
        {"unload_at": []},
        {"unload_at": [1] * 101},
        {"capacity": 0},
        {"max_duration": math.inf},
        {"fixed_cost": -1},
        {"start": 0},
        {"shift": 8},
        {"end": 1, "returns": False},
    ],
)
def test_a_vehicle_beyond_the_limits_is_refused_in_a_spec_and_in_an_instance(keys):
    with pytest.raises(ValueError, match=next(iter(keys))):
        ccttp.ProblemSpec(vehicles=[keys])
    with pytest.raises(ccttp.InputError, match=f"vehicles: .*{next(iter(keys))}"):
        street(vehicles=[keys])


def test_the_kinds_of_vehicle_are_limited():
    assert len(problem_of(*[{}] * 200).fleet.types) == 200
    with pytest.raises(ValueError, match="at most 200"):
        ccttp.ProblemSpec(vehicles=[{}] * 201)
    with pytest.raises(ccttp.InputError, match="200 kinds of vehicle, not 201"):
        street(vehicles=[{}] * 201)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"time_windows": [(0, 9), (0, 9), (8, 7), (0, 9), (0, 9)]},
            r"city 3 \(Kirk\) closes at 7, before it opens at 8",
        ),
        ({"time_windows": [(-1, 9)] * 5}, r"city 1 \(Depot\) must have an opening time from 0"),
        ({"time_windows": [(0, 9)] * 4}, "an opening and a closing time for each of 5 cities"),
        ({"service_times": [0, -1, 0, 0, 0]}, r"city 2 \(Mill\) must have a service time from 0"),
        ({"service_times": [0, math.inf, 0, 0, 0]}, r"city 2 \(Mill\) must have a service time from 0"),
    ],
)
def test_a_bad_time_is_refused_with_its_site(keys, message):
    with pytest.raises(ccttp.InputError, match=message):
        street(**keys)


def test_times_that_say_nothing_make_no_fleet():
    instance = street(service_times=np.zeros(5), time_windows=[(math.nan, math.inf)] * 5)
    assert Problem.of(instance, ccttp.ProblemSpec()).fleet is None


def test_an_item_at_a_place_to_unload_is_left_under_serve_all_and_cannot_be_required():
    assert problem_of({"unload_at": "Moor"}, serve_all=True, excluded_items=[1]).required.tolist() == [
        0,
        1,
        0,
    ]
    with pytest.raises(ccttp.InputError, match=r"item 3 is in city 4 \(Moor\), which is a start, an end or"):
        problem_of({"unload_at": "Moor"}, required_items=[3])


def test_other_objectives_are_refused_only_where_they_would_differ():
    assert problem_of({}, objective="weighted").objective.name == "weighted"
    with pytest.raises(ccttp.InputError, match="only the objective `nominal`"):
        problem_of({}, objective="weighted", scenarios={"kind": "shifted", "set": "A"})


@pytest.mark.parametrize(
    ("changes", "keys", "expected"),
    [
        ({}, {}, ("weighted", "all")),
        ({}, {"vehicles": [{}]}, ("nominal", "packed")),
        ({}, {"vehicles": [{}], "visit": "all", "objective": "conditional"}, ("conditional", "all")),
        ({}, {"serve_all": True}, ("nominal", "all")),
        ({"service_times": [1] * 5}, {}, ("nominal", "all")),
        ({"vehicles": [{}]}, {}, ("nominal", "packed")),
        ({"vehicles": [{}]}, {"visit": "all"}, ("nominal", "all")),
    ],
)
def test_a_fleets_defaults_outlast_a_dump(changes, keys, expected):
    instance, spec = street(**changes), ccttp.RunSpec(**keys)
    settled = with_defaults_for(instance, spec)
    for each in (
        spec,
        pickle.loads(pickle.dumps(settled)),
        ccttp.RunSpec.model_validate_json(settled.model_dump_json()),
        ccttp.RunSpec.model_validate(json.loads(settled.model_dump_json(exclude_unset=True))),
    ):
        problem = Problem.of(instance, each)
        assert (problem.objective.name, problem.visit) == expected


def test_a_spec_without_a_fleet_dumps_none_of_its_keys():
    assert ccttp.ProblemSpec().model_dump().keys() == {"scenarios", "alpha", "objective"}
