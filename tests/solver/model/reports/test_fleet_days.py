import dataclasses
from statistics import NormalDist

import numpy as np
import pytest

import ccttp
from tests.solver import plain_fleet
from tests.solver.fleets import ITEMS, fleet_of, on_street, street
from tests.solver.rounds import corner_shops

NORMAL = {"distribution": "normal", "spread": 1, "seed": 1}


@pytest.mark.parametrize("seed", range(40))
def test_a_fleets_risk_is_what_driving_each_day_gives(seed):
    instance, spec, vehicles, tours, _ = case = fleet_of(seed, is_on_time=seed % 4 > 0)
    rows = instance.weights * np.random.default_rng(seed).uniform(0.5, 1.7, (30, ITEMS))
    risk = ccttp.check_risk(instance, case.solution, ccttp.RiskSpec(weights=rows, vehicles=spec.vehicles))
    trips = [
        (tour["vehicle"], number, trip) for tour in tours for number, trip in enumerate(tour["trips"], 1)
    ]
    fits = np.array([plain_fleet.fitting(vehicles, tours, row) for row in rows], dtype=bool)
    days = [plain_fleet.days_of(instance, vehicles, tours, row) for row in rows]
    profit = sum(instance.profits[item - 1] for _, _, trip in trips for item in trip["items"])
    scores = np.array([profit - sum(day.cost for day in each) for each in days])[fits.all(axis=1)]
    assert [(each.vehicle, each.trip) for each in risk.trips] == [each[:2] for each in trips]
    assert [each.feasible_probability for each in risk.trips] == pytest.approx(fits.mean(axis=0))
    assert risk.feasible_probability == pytest.approx(fits.mean(axis=0).min(initial=1))
    assert risk.all_fit_probability == pytest.approx(len(scores) / 30)
    assert risk.weighted_score == pytest.approx(scores.sum() / 30)
    assert (risk.score and risk.score.mean) == (pytest.approx(scores.mean()) if len(scores) else None)
    late = [any(day.is_late or day.overrun for day in each) for each in days]
    assert risk.on_time_probability == pytest.approx(1 - np.mean(late))
    worst = [
        (vehicles[name].capacity, pytest.approx(np.mean([plain_fleet.load_of(trip, row) for row in rows])))
        for (name, _, trip), each in zip(trips, risk.trips, strict=True)
        if each.feasible_interval == risk.feasible_interval
    ]
    assert not trips or (risk.capacity, risk.weight.mean) in worst


def test_drawn_weights_give_each_trip_its_true_probability_and_the_weight_of_the_worst():
    vehicles = [{"name": "van", "capacity": 10}, {"name": "cart", "capacity": 4.5}]
    spec = ccttp.RiskSpec(**NORMAL, vehicles=vehicles, samples=400_000, confidence=0.999)
    risk = ccttp.check_risk(street(), on_street(van=[[2, 3]], cart=[[4]]), spec)
    van, cart = NormalDist(8, 2**0.5).cdf(10), NormalDist(4, 1).cdf(4.5)
    for trip, truth in zip(risk.trips, (van, cart), strict=True):
        assert trip.feasible_interval[0] < truth < trip.feasible_interval[1] < truth + 0.01
    assert risk.all_fit_probability == pytest.approx(van * cart, abs=0.003)
    assert (risk.capacity, risk.feasible_probability) == (4.5, risk.trips[1].feasible_probability)
    assert risk.weight.mean == pytest.approx(4, abs=0.01)


def test_the_weight_is_that_of_the_same_draws_as_the_probability():
    for seed in range(20):
        spec = ccttp.RiskSpec(**NORMAL | {"seed": seed}, vehicles=[{"name": "van", "capacity": 4}], samples=1)
        risk = ccttp.check_risk(street(), on_street(van=[[2]]), spec)
        assert risk.feasible_probability == (risk.weight.mean <= 4)


def test_the_specs_vehicles_replace_the_instances():
    instance = dataclasses.replace(street(), vehicles=[{"name": "van", "capacity": 7}])
    own = ccttp.check_risk(instance, on_street(van=[[2]]), ccttp.RiskSpec(**NORMAL, samples=9))
    spec = ccttp.RiskSpec(**NORMAL, samples=9, vehicles=[{"name": "van"}])
    assert (own.capacity, ccttp.check_risk(instance, on_street(van=[[2]]), spec).capacity) == (7, 10)


def test_a_result_of_serve_all_alone_needs_no_vehicles():
    solution = on_street(**{"vehicle 1": [[2, 3, 4]]})
    risk = ccttp.check_risk(street(capacity=99), solution, ccttp.RiskSpec(**NORMAL, samples=9))
    assert (risk.all_fit_probability, risk.score.mean) == (1, 240)


def test_tours_of_vehicles_that_are_not_given_are_refused():
    with pytest.raises(ccttp.InputError, match="there is no vehicle 'van'"):
        ccttp.check_risk(street(), on_street(van=[[2]]), ccttp.RiskSpec(**NORMAL))


def test_a_fleet_that_stays_at_home_always_fits():
    spec = ccttp.RiskSpec(**NORMAL, samples=9, vehicles=[{}])
    risk = ccttp.check_risk(street(), on_street(), spec)
    assert (risk.feasible_probability, risk.all_fit_probability, risk.trips, risk.score.mean) == (1, 1, [], 0)


def test_other_problems_have_none_of_a_fleets_keys():
    spec = ccttp.RiskSpec(**NORMAL, samples=9)
    risk = ccttp.check_risk(corner_shops(), ccttp.Solution(tour=[1, 2, 3, 4], items=[1]), spec)
    assert not {"all_fit_probability", "on_time_probability", "trips"} & risk.model_dump().keys()
    assert "vehicles" not in spec.model_dump()
