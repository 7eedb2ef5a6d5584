import dataclasses

import pytest

import ccttp

INSTANCE = ccttp.Instance(
    coordinates=[[0, 0], [0, 3], [4, 0], [4, 3]],
    profits=[50, 60, 70],
    weights=[30, 40, 50],
    item_cities=[2, 3, 4],
    capacity=100,
    rent=1,
    min_speed=1,
)


def evaluation(tour, items, instance=INSTANCE, **keys):
    return ccttp.evaluate(instance, ccttp.Solution(tour=tour, items=items), ccttp.ProblemSpec(**keys))


def test_under_packed_a_tour_holds_just_the_stops_that_give_something():
    assert evaluation([1, 2, 3], [1, 2], visit="packed").objective == 110 - 12
    assert evaluation([1], [], visit="packed").objective == 0


@pytest.mark.parametrize(
    ("tour", "visit", "message"),
    [
        ([1, 2], "all", "city 3 is not visited$"),
        ([1], "packed", "city 2 is not visited, though an item is taken there"),
        ([2], "packed", "city 1 is not visited$"),
        ([1, 2, 4], "packed", "nothing is taken in city 4"),
    ],
)
def test_other_tours_are_refused(tour, visit, message):
    with pytest.raises(ccttp.InputError, match=message):
        evaluation(tour, [1], visit=visit)


def test_a_solution_that_breaks_a_pin_of_the_spec_or_the_instance_is_infeasible():
    instance = dataclasses.replace(INSTANCE, excluded_items=(1,))
    found = evaluation([1, 2, 3, 4], [1], instance, required_items=[2, 3])
    assert not found.feasible
    assert found.warnings == [
        "Item 2 is required, but left, as are 1 more.",
        "Item 1 is excluded, but packed.",
    ]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"required_items": [1, 2, 3]}, "required_items: these alone .* capacity of 120, which is 20 more"),
        ({"required_items": [4]}, "required_items: there is no item 4"),
        ({"required_items": [1], "excluded_items": [1]}, "item 1 is also required"),
        (
            {"excluded_items": [1], "initial_solution": {"tour": [1, 2, 3, 4], "items": [1]}},
            "item 1 is excluded",
        ),
        (
            {"visit": "packed", "algorithm": {"name": "s5"}},
            "s5 cannot solve a problem with optional stops",
        ),
        (
            {"excluded_items": [1], "algorithm": {"name": "ea"}},
            "ea cannot solve a problem with required or excluded items",
        ),
    ],
)
def test_a_run_that_cannot_keep_its_pins_or_its_visits_says_why(keys, message):
    with pytest.raises(ccttp.InputError, match=message):
        ccttp.solve(INSTANCE, ccttp.RunSpec(**keys))


def test_a_spec_without_the_newer_keys_is_written_as_it_always_was():
    assert set(ccttp.ProblemSpec().model_dump()) == {"scenarios", "alpha", "objective"}
