"""The kernels' running figures, against a fleet's day in plain Python."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numba import njit

import ccttp
from ccttp.algorithms.anneal.common.kernels.cooling import Cooling
from ccttp.algorithms.anneal.routing.kernels.fitting import fits
from ccttp.algorithms.anneal.routing.kernels.metropolis import SITE
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.scripts import one_trip, plan_of, script_of, steps_of
from ccttp.algorithms.anneal.routing.search import RoutingSearch
from ccttp.model.problem import Problem
from ccttp.model.reports.evaluation import evaluate_plan
from tests.solver import plain_fleet
from tests.solver.fleets import fleet_of
from tests.solver.rounds import scenarios_of
from tests.solver.strategies import run_of

seeds = st.integers(0, 10**6)


def search_of(problem, script=None, packed=None):
    """A search that has built the script's plan, or that has yet to insert every site."""
    model = RoutingModel(run_of(problem))
    compiled = model.compiled(problem.means, 1.0, problem.rule.least_probability, 0.0)
    script = steps_of(SITE, np.flatnonzero(model.is_open)) if script is None else script
    packed = np.zeros(problem.instance.item_count, bool) if packed is None else packed
    search = RoutingSearch(model, compiled, script, packed, np.random.default_rng(0))
    limits = model.limits[0], min(model.vehicles[0].max_duration, 1e9)
    for price, limit in zip((search.state.load_price, search.state.time_price), limits, strict=True):
        price.limit, price.step, price.slope = limit, 0.1, 0.01
    search.advance(Cooling(0.0, 0.0, 0.0), 1.0)
    return model, search


def plainly(case, model, found):
    """The tours of what a search has found, their days, and their value."""
    solution = plan_of(model, found.script, found.packed).solution(case.instance.item_cities)
    tours = solution.model_dump()["tours"]
    days = plain_fleet.days_of(case.instance, case.vehicles, tours, case.means)
    return tours, days, case.instance.profits[found.packed].sum() - sum(day.cost for day in days)


@settings(max_examples=150)
@given(seeds, st.sampled_from([1e-9, 10.0, 1e4]))
def test_after_many_changes_kept_and_undone_the_figures_are_those_of_the_plan(seed, temperature):
    case = fleet_of(seed)
    model, search = search_of(Problem.of(case.instance, case.spec))
    for _ in range(3):
        search.advance(Cooling(temperature, temperature, 3e4), 10.0)
        present = search.present()
        tours, days, value = plainly(case, model, present)
        if all(plain_fleet.fitting(case.vehicles, tours, case.means)):
            assert present.value == pytest.approx(value, abs=1e-6)
        else:
            assert model.is_priced
        assert not any(day.is_late for day in days)
        loads = [plain_fleet.load_of(trip, case.means) for tour in tours for trip in tour["trips"]]
        in_use = search.state.trips.array["stops"] > 0
        assert sorted(search.state.loads.array["mean"][in_use]) == pytest.approx(sorted(loads), abs=1e-6)
        assert search.state.spare.min() >= 0
        assert (model.counts - search.state.spare).sum() == len(tours)


@settings(max_examples=150)
@given(seeds)
def test_the_best_plan_keeps_every_limit_and_has_the_value_that_is_stated(seed):
    case = fleet_of(seed)
    model, search = search_of(Problem.of(case.instance, case.spec))
    search.advance(Cooling(100.0, 1.0, 1e5), 10.0)
    tours, days, value = plainly(case, model, search.best())
    assert search.best().value == pytest.approx(value, abs=1e-6)
    assert all(plain_fleet.fitting(case.vehicles, tours, case.means))
    assert not any(day.is_late or day.overrun for day in days)


@settings(max_examples=40)
@given(seeds, st.sampled_from([1.0, 30.0]))
def test_a_lone_trip_keeps_its_figures_while_it_is_reversed_and_repacked(seed, temperature):
    instance = dataclasses.replace(ccttp.generate(30, items_per_city=3, seed=seed), rent=0.3)
    spec = ccttp.ProblemSpec(vehicles=[ccttp.Vehicle(capacity=instance.weights.sum(), end=30)])
    model, search = search_of(problem := Problem.of(instance, spec))
    for _ in range(3):
        search.advance(Cooling(10 * temperature, temperature, 1e5), 10.0)
        present = search.present()
        evaluation = evaluate_plan(problem, plan_of(model, present.script, present.packed))
        assert present.value == pytest.approx(evaluation.objective)
        assert search.state.tours[0].distance == pytest.approx(evaluation.distance)


@given(seeds)
def test_a_script_builds_the_plan_that_it_spells(seed):
    case = fleet_of(seed, is_on_time=True)
    problem = Problem.of(case.instance, case.spec)
    plan = problem.plan(case.solution)
    model, search = search_of(problem, script_of(RoutingModel(run_of(problem)), plan), plan.packed)
    tours, _, value = plainly(case, model, search.present())
    days = plain_fleet.days_of(case.instance, case.vehicles, case.tours, case.means)
    assert value == pytest.approx(case.instance.profits[plan.packed].sum() - sum(day.cost for day in days))
    stops = [sorted(trip["stops"] for tour in each for trip in tour["trips"]) for each in (tours, case.tours)]
    assert stops[0] == stops[1]


@njit(_nrt=False, error_model="numpy")
def fits_with(problem, state, item):
    return fits(problem, state, 0, 0, item)


@pytest.mark.parametrize("kind", ["certain", "explicit", "shifted", "sampled", "normal", "chebyshev"])
def test_a_trip_fits_just_when_the_models_rule_says_so(kind):
    rng, verdicts = np.random.default_rng(0), set()
    for _ in range(15):
        weights = rng.uniform(10, 60, 30)
        instance = ccttp.Instance(
            coordinates=rng.random((31, 2)),
            profits=np.ones(30),
            weights=weights,
            item_cities=range(2, 32),
            capacity=weights[:4].sum() + rng.uniform(20, 90),
            rent=1,
        )
        scenarios = scenarios_of(kind, weights, rng)
        spec = ccttp.ProblemSpec(vehicles=[ccttp.Vehicle(count=2)], scenarios=scenarios, alpha=0.8)
        problem = Problem.of(instance, spec)
        _, search = search_of(problem, one_trip(0, 0, np.arange(1, 5)), np.arange(30) < 4)
        for item in range(4, 30):
            packed = np.append(search.present().packed[:item], np.arange(item, 30) == item)
            trip = {
                "stops": (np.flatnonzero(packed) + 2).tolist(),
                "items": (np.flatnonzero(packed) + 1).tolist(),
            }
            solution = ccttp.Solution(tours=[{"vehicle": problem.fleet.types[0].names[0], "trips": [trip]}])
            verdicts.add(verdict := ccttp.evaluate(instance, solution, spec).feasible)
            assert fits_with(search.problem, search.state, item) == verdict
    assert verdicts == {True, False}
