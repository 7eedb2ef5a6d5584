"""A fleet's day, through `solve`."""

import dataclasses

import numpy as np
import pytest

import ccttp
from ccttp.algorithms.anneal.routing.sharing import SharedSearch
from tests.solver import plain_fleet
from tests.solver.fleets import fleet_of, street, windows
from tests.solver.rounds import KINDS, scenarios_of

QUICK = {"max_iterations": 100_000, "time_limit_s": 600, "seed": 1}


def town(sites, seed=0):
    rng = np.random.default_rng(seed)
    return ccttp.Instance(
        coordinates=rng.uniform(0, 100, (sites + 1, 2)),
        edge_weight_type="EXACT_2D",
        profits=np.zeros(sites),
        weights=rng.uniform(10, 40, sites),
        item_cities=range(2, sites + 2),
        capacity=200,
        rent=1,
        min_speed=1,
    )


def solve(instance, **keys):
    return ccttp.solve(instance, ccttp.RunSpec(**QUICK | keys))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_a_mixed_day_can_be_driven_and_has_the_value_that_is_stated(kind, seed):
    case = fleet_of(seed + 3 * KINDS.index(kind), kind)
    result = solve(case.instance, vehicles=case.spec.vehicles, scenarios=case.spec.scenarios)
    tours = result.solution.model_dump()["tours"]
    days = plain_fleet.days_of(case.instance, case.vehicles, tours, case.means)
    profit = sum(case.instance.profits[item - 1] for item in result.items)
    assert result.feasible
    assert not any(day.is_late or day.overrun for day in days)
    assert result.objective == pytest.approx(profit - sum(day.cost for day in days))


@pytest.mark.parametrize("kind", KINDS)
def test_every_trip_keeps_the_promise_and_the_trips_are_well_filled(kind):
    instance = town(60)
    scenarios = scenarios_of(kind, instance.weights, np.random.default_rng(0))
    vehicles = [ccttp.Vehicle(count=4, max_trips=15)]
    result = solve(instance, vehicles=vehicles, scenarios=scenarios, alpha=0.9, serve_all=True)
    trips = [trip for tour in result.tours for trip in tour.trips]
    assert result.feasible
    assert sorted(result.items) == list(range(1, 61))
    assert min(trip.feasible_probability for trip in trips) >= 0.9 - 1e-9
    assert len(trips) < 1.8 * instance.weights.sum() / instance.capacity


def test_a_full_truck_unloads_at_the_tip_and_goes_on():
    truck = ccttp.Vehicle(max_trips=2, unload_at=["Tip"], unload_time=5)
    result = solve(street(), vehicles=[truck], serve_all=True)
    assert [trip.stops for trip in result.tours[0].trips] == [[2, 3], [4]]
    assert result.objective == pytest.approx(300 - (40 + 5 + 20 + 5 + 40))


def test_a_window_turns_the_tour_round():
    instance = street(capacity=20, service_times=[0, 9, 9, 9, 0], time_windows=windows(Moor=31, Kirk=50))
    assert solve(instance, vehicles=[ccttp.Vehicle()]).tours[0].trips[0].stops == [4, 3, 2]


def test_if_not_all_can_be_served_the_most_are():
    result = solve(street(weights=[9, 5, 5]), vehicles=[ccttp.Vehicle()], serve_all=True)
    assert (result.feasible, result.items, result.unserved) == (False, [2, 3], [1])


@pytest.mark.parametrize("seed", range(5))
def test_a_rich_load_that_just_overflows_does_not_hide_the_best_that_fits(seed):
    instance = street(weights=[11, 10, 7], profits=[49, 690, 125], capacity=20, required_items=[1])
    assert solve(instance, vehicles=[ccttp.Vehicle(max_duration=150)], seed=seed).items == [1, 3]


def test_a_site_that_must_be_visited_gives_nothing_if_its_load_would_make_the_vehicle_late():
    items = {"weights": [9, 1, 1], "profits": [1, 50, 50]}
    instance = street(**items, capacity=11, min_speed=0.1, rent=0, time_windows=windows(Mill=10))
    result = solve(instance, vehicles=[ccttp.Vehicle(count=2, max_duration=100, fixed_cost=20)], visit="all")
    assert (result.feasible, len(result.tours), result.items) == (True, 1, [2, 3])


def test_a_one_way_ring_is_found_among_prohibitive_distances():
    order, matrix = np.append(0, 1 + np.random.default_rng(0).permutation(24)), np.full((25, 25), 99999.0)
    matrix[order, np.roll(order, -1)] = 4
    np.fill_diagonal(matrix, 0)
    changes = {"distance_matrix": matrix, "edge_weight_type": "EXPLICIT", "capacity": 1000}
    instance = dataclasses.replace(town(24), profits=np.full(24, 30), **changes)
    assert solve(instance, visit="packed").objective == 620
    assert solve(instance, vehicles=[ccttp.Vehicle(count=2)]).objective == 620


def test_a_seed_repeats_and_a_warm_start_is_never_lost():
    instance, keys = town(80), {"vehicles": [ccttp.Vehicle(count=20)], "serve_all": True}
    first, again = solve(instance, **keys), solve(instance, **keys)
    assert first.solution == again.solution
    resumed = solve(instance, **keys, initial_solution=first.solution, max_iterations=1, seed=2)
    assert resumed.objective >= first.objective > solve(instance, **keys, max_iterations=1, seed=2).objective


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_share_a_large_plan_and_keep_to_the_vehicles_that_there_are(threads, monkeypatch):
    divisions, divide = [], SharedSearch._divide
    monkeypatch.setattr(SharedSearch, "_divide", lambda *args: divisions.append(divide(*args)))
    instance = town(400)
    keys = {"vehicles": [ccttp.Vehicle(count=28), ccttp.Vehicle(count=20, capacity=300)], "serve_all": True}
    result = solve(instance, **keys, threads=threads, max_iterations=2_000_000)
    assert len(divisions) > 1
    assert result.feasible
    assert result.objective > 0.97 * solve(instance, **keys, max_iterations=1).objective
