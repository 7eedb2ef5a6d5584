from collections import Counter
from statistics import NormalDist

import numpy as np
import pytest

import ccttp
from tests.solver import plain_fleet
from tests.solver.fleets import CITIES, fleet_of, is_site, on_street, street, windows
from tests.solver.rounds import KINDS, corner_shops

TWO_TRIPS = on_street(van=[[2, 3], [4]])


def trips_of(case):
    return [(case.vehicles[tour["vehicle"]], trip) for tour in case.tours for trip in tour["trips"]]


def faults_of(case):
    """Checks a case's evaluation, and gives the constraints that it breaks."""
    instance, spec, vehicles, tours, means = case
    evaluation = ccttp.evaluate(instance, case.solution, spec)
    days = plain_fleet.days_of(instance, vehicles, tours, means)
    stops = {city for _, trip in trips_of(case) for city in trip["stops"]}
    sites = {city for city in range(1, CITIES + 1) if is_site(case, city)}
    faults = {
        "after it closes": any(day.is_late for day in days),
        "more than its shift": any(day.overrun for day in days),
        "more than there is": not all(plain_fleet.fitting(vehicles, tours, means)),
        "is not visited": spec.visit == "all" and stops != sites,
    }
    assert {words: words in " ".join(evaluation.warnings) for words in faults} == faults
    assert evaluation.feasible == (not any(faults.values()))
    profit = sum(instance.profits[item - 1] for _, trip in trips_of(case) for item in trip["items"])
    objective = pytest.approx(profit - sum(day.cost for day in days))
    assert evaluation.objective == (None if faults["more than there is"] else objective)
    assert evaluation.distance == pytest.approx(sum(day.distance for day in days))
    for outcome, day in zip(evaluation.tours, days, strict=True):
        assert (outcome.distance, outcome.duration, outcome.cost) == pytest.approx(day[1:4])
    return [words for words, is_broken in faults.items() if is_broken] or ["none"]


def test_an_evaluation_is_what_driving_each_tour_gives():
    faults = Counter(fault for seed in range(200) for fault in faults_of(fleet_of(seed, is_on_time=seed % 2)))
    assert len(faults) == 5
    assert min(faults.values()) >= 20


@pytest.mark.parametrize("seed", range(45))
def test_a_route_has_every_visit_with_its_times_and_loads(seed):
    instance, spec, vehicles, tours, means = case = fleet_of(seed, KINDS[seed % len(KINDS)])
    stops, evaluation = (report(instance, case.solution, spec) for report in (ccttp.route, ccttp.evaluate))
    days = plain_fleet.days_of(instance, vehicles, tours, means)
    visits = [(tour, *each) for tour, day in zip(tours, days, strict=True) for each in enumerate(day.visits)]
    outcomes, load = {tour.vehicle: tour.trips for tour in evaluation.tours}, 0
    for stop, (tour, number, visit) in zip(stops.stops, visits, strict=True):
        assert (stop.vehicle, stop.stop, stop.city, stop.action, stop.trip) == (
            tour["vehicle"],
            number,
            *visit[:3],
        )
        assert (stop.leg, stop.arrival, stop.wait, stop.departure) == pytest.approx(visit[3:], abs=1e-9)
        items = tour["trips"][visit.trip - 1]["items"]
        assert stop.items == sorted(item for item in items if instance.item_cities[item - 1] == stop.city)
        load = 0 if visit.action == "start" else load + sum(means[item - 1] for item in stop.items)
        assert stop.expected_load == pytest.approx(load)
        if visit.action == "unload":
            outcome, load = outcomes[stop.vehicle][visit.trip - 1], 0
            assert stop.quantile_load == pytest.approx(outcome.quantile_load)
            assert stop.expected_load == pytest.approx(outcome.expected_load)
    assert (stops.objective, stops.feasible) == (evaluation.objective, evaluation.feasible)


def test_a_tables_probabilities_are_those_of_the_scenarios_that_fit_or_are_on_time():
    uncertain = Counter()
    for seed in range(150):
        instance, spec, vehicles, tours, _ = case = fleet_of(seed, "explicit", is_on_time=True)
        evaluation, rows = ccttp.evaluate(instance, case.solution, spec), spec.scenarios.weights
        shares = np.array(spec.scenarios.probabilities)
        fits = np.array([plain_fleet.fitting(vehicles, tours, row) for row in rows], dtype=bool)
        days = [plain_fleet.days_of(instance, vehicles, tours, row) for row in rows]
        stated = [trip.feasible_probability for tour in evaluation.tours for trip in tour.trips]
        assert stated == pytest.approx(shares @ fits)
        assert evaluation.feasible_probability == pytest.approx(min(stated, default=1))
        assert evaluation.all_fit_probability == pytest.approx(shares @ fits.all(axis=1))
        on_time = shares @ [not any(day.is_late or day.overrun for day in each) for each in days]
        assert on_time == pytest.approx(
            1 if evaluation.on_time_probability is None else evaluation.on_time_probability
        )
        for outcome, all_fit, each in zip(evaluation.scenarios, fits.all(axis=1), days, strict=True):
            score = pytest.approx(evaluation.profit - sum(day.cost for day in each))
            assert (outcome.fits, outcome.score) == (all_fit, score if all_fit else None)
        uncertain.update(fit=evaluation.all_fit_probability < 0.99, time=int(on_time < 0.99))
    assert min(uncertain.values()) >= 3


@pytest.mark.parametrize("kind", KINDS)
def test_every_trip_must_keep_the_promise_by_itself(kind):
    verdicts = set()
    for seed in range(200, 216):
        instance, spec, *_ = case = fleet_of(seed, kind)
        evaluation = ccttp.evaluate(instance, case.solution, spec)
        trips = [(tour.capacity, trip) for tour in evaluation.tours for trip in tour.trips]
        broken = [trip.quantile_load > capacity for capacity, trip in trips]
        assert [trip.feasible_probability < spec.alpha - 1e-9 for _, trip in trips] == broken
        assert sum("below alpha =" in warning for warning in evaluation.warnings) == sum(broken)
        verdicts.update(broken)
    assert verdicts == {True, False}


def simulated_and_stated(distribution, alpha=0.6, **keys):
    instance = street(weights=[2, 2, 4], capacity=4.8)
    weights, vehicles = {"spread": [0.9, 0.9, 1.3], **distribution}, [{"name": "van", "max_trips": 2}]
    spec = ccttp.ProblemSpec(
        vehicles=vehicles, scenarios={"kind": "distribution", **weights, **keys}, alpha=alpha
    )
    risk = ccttp.check_risk(
        instance, TWO_TRIPS, ccttp.RiskSpec(**weights, vehicles=vehicles, seed=1, clip=False)
    )
    return risk.all_fit_probability, ccttp.evaluate(instance, TWO_TRIPS, spec)


@pytest.mark.parametrize("correlation", [0, 0.3, 0.9, 1])
@pytest.mark.parametrize("shape", ["normal", "uniform", "lognormal"])
def test_all_trips_fit_as_often_as_is_stated(shape, correlation):
    simulated, evaluation = simulated_and_stated({"distribution": shape, "correlation": correlation})
    assert evaluation.all_fit_probability == pytest.approx(simulated, abs=0.006)
    assert "All 2 trips fit on the same day with probability" in evaluation.promise.text


def test_alpha_does_not_change_how_often_all_trips_fit():
    simulated, evaluation = simulated_and_stated({"distribution": "uniform"}, alpha=1)
    assert evaluation.all_fit_probability == pytest.approx(simulated, abs=0.006)


@pytest.mark.parametrize("bound", ["chebyshev", "hoeffding"])
def test_a_bound_understates_how_often_all_trips_fit_and_says_so(bound):
    simulated, evaluation = simulated_and_stated({}, bound=bound)
    assert 0 < evaluation.all_fit_probability < min(simulated, evaluation.feasible_probability)
    assert "probability at least" in evaluation.promise.text


@pytest.mark.parametrize("assume", [None, "normal"])
@pytest.mark.parametrize("shared", [0, 0.9])
def test_a_long_history_shows_how_often_all_trips_fit(shared, assume):
    rng, instance = np.random.default_rng(0), street(capacity=5)
    days = 4 + shared * rng.normal(size=(50_000, 1)) + rng.normal(0, 0.8 - shared / 2, (50_000, 3))
    scenarios = {"kind": "history", "weights": days[:2000].clip(0), "assume": assume}
    spec = ccttp.ProblemSpec(vehicles=[{"name": "van", "max_trips": 3}], scenarios=scenarios)
    stated = ccttp.evaluate(instance, on_street(van=[[2], [3], [4]]), spec).all_fit_probability
    assert stated == pytest.approx((days <= 5).all(axis=1).mean(), abs=0.03)


def test_a_history_errs_on_the_safe_side_about_all_trips_fitting():
    def stated(seed):
        scenarios = {"kind": "history", "weights": np.random.default_rng(seed).uniform(3.2, 5.2, (100, 3))}
        spec = ccttp.ProblemSpec(vehicles=[{"name": "van", "max_trips": 3}], scenarios=scenarios)
        return ccttp.evaluate(street(capacity=5), on_street(van=[[2], [3], [4]]), spec).all_fit_probability

    assert 0.06 < 0.9**3 - np.mean([stated(seed) for seed in range(30)]) < 0.12


@pytest.mark.parametrize("assume", [None, "normal"])
def test_light_trips_all_fit_as_surely_as_one_however_short_the_history(assume):
    rows = np.random.default_rng(0).uniform(3, 5, (20, 3))
    scenarios = {"kind": "history", "weights": rows, "assume": assume}
    spec = ccttp.ProblemSpec(vehicles=[{"name": "van", "max_trips": 3}], scenarios=scenarios)
    evaluation = ccttp.evaluate(street(capacity=99), on_street(van=[[2], [3], [4]]), spec)
    assert evaluation.all_fit_probability == pytest.approx(evaluation.feasible_probability)


def test_a_load_that_slows_the_vehicle_gives_the_probability_of_being_on_time():
    # The way back takes 10 / (1 − load / 20), so the shift is kept up to a load of 5.
    scenarios = {"kind": "distribution", "distribution": "normal", "spread": 1}
    van = {"name": "van", "max_duration": 10 + 10 / 0.75}

    def on_time(instance, vehicle, scenarios):
        spec = ccttp.ProblemSpec(vehicles=[vehicle], scenarios=scenarios)
        return ccttp.evaluate(instance, on_street(van=[[2]]), spec).model_dump().get("on_time_probability")

    truth = pytest.approx(NormalDist(4, 1).cdf(5), abs=0.015)
    assert on_time(street(min_speed=0.5), van, scenarios) == truth
    closing = street(min_speed=0.5, time_windows=windows(Depot=van["max_duration"]))
    assert on_time(closing, {"name": "van"}, scenarios) == truth
    assert on_time(street(), van, scenarios) is None
    assert on_time(street(min_speed=0.5), van, None) is None
    assert on_time(street(min_speed=0.5), {"name": "van"}, scenarios) is None


def test_the_mean_load_must_fit_even_where_the_promise_holds():
    scenarios = {"kind": "explicit", "probabilities": [0.9, 0.1], "weights": [[4, 4, 4], [94, 4, 4]]}
    spec = ccttp.ProblemSpec(vehicles=[{"name": "van"}], scenarios=scenarios)
    evaluation = ccttp.evaluate(street(), on_street(van=[[2]]), spec)
    assert evaluation.warnings == ["The mean load of van of 13 does not fit in the capacity of 10."]


def test_too_many_trips_and_items_left_under_serve_all_are_violations():
    spec = ccttp.ProblemSpec(vehicles=[{"name": "van"}], serve_all=True)
    evaluation = ccttp.evaluate(street(item_names=("glass", "tins", "oil")), on_street(van=[[2], [3]]), spec)
    assert (evaluation.feasible, evaluation.unserved, evaluation.unserved_names) == (False, [3], ["oil"])
    assert evaluation.warnings == [
        "Item 3 (oil) is required, but left.",
        "The tour of van has 2 trips, but may have 1.",
    ]


def test_times_that_are_equal_on_paper_are_in_time():
    instance = street(
        coordinates=np.zeros((5, 2)),
        service_times=[9, 0.1, 0.2, 0, 9],
        capacity=12,
        time_windows=windows(Moor=0.3),
    )
    spec = ccttp.ProblemSpec(vehicles=[{"name": "van", "max_duration": 0.3}])
    assert ccttp.evaluate(instance, on_street(van=[[2, 3, 4]]), spec).feasible


def test_other_problems_have_none_of_a_fleets_keys():
    solution = ccttp.Solution(tour=[1, 2, 3, 4], items=[1])
    keys = ccttp.evaluate(corner_shops(), solution).model_dump().keys()
    assert not {"tours", "all_fit_probability", "on_time_probability", "unserved", "unserved_names"} & keys
    assert (
        not {"vehicle", "trip", "action"} & ccttp.route(corner_shops(), solution).stops[0].model_dump().keys()
    )
    assert solution.model_dump().keys() == {"tour", "items"}
