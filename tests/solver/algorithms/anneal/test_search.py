import itertools
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ccttp
from ccttp import RunSpec, generate, read_instance, solve
from ccttp.algorithms.anneal.common.clock import Clock
from ccttp.algorithms.anneal.parameters import Anneal
from ccttp.algorithms.anneal.routing.engine import RoutingEngine
from ccttp.algorithms.anneal.search import engine_for
from ccttp.algorithms.anneal.thief import operators
from ccttp.algorithms.anneal.thief.engine import ThiefEngine
from ccttp.model.features import FEATURES
from ccttp.model.problem import Problem
from ccttp.solving.solve import start_run
from tests.solver import plain
from tests.solver.public_data import public
from tests.solver.strategies import instances, seeded, specs

tiny = instances(cities=(1, 5), items=(1, 5))


def optimum(instance, spec):
    problem = Problem.of(instance, spec)
    return max(
        plain.objective(problem, [0, *rest], np.flatnonzero(packed))
        for rest in itertools.permutations(range(1, instance.city_count))
        for packed in itertools.product([False, True], repeat=instance.item_count)
    )


def moves(count, **fields):
    return RunSpec(**{"max_iterations": count, "time_limit_s": 600, "seed": 1} | fields)


@settings(max_examples=60)
@given(st.data(), tiny)
def test_a_tiny_problem_is_solved_to_optimality(data, instance):
    spec = data.draw(specs(instance))
    result = solve(instance, RunSpec(**dict(spec)))
    assert result.statistics.stop_reason == "optimal"
    assert result.objective == pytest.approx(optimum(instance, spec))


@pytest.mark.parametrize("seed", range(40))
def test_the_heuristic_search_also_equals_enumeration(seed):
    instance, spec = seeded(seed, cities=(1, 5), items=(1, 5))
    run = start_run(instance, moves(1_000_000, **dict(spec), seed=0))
    engine_for(run.problem)(run).search()
    assert run.result().objective == pytest.approx(optimum(instance, spec))


def test_it_beats_packing_onto_short_tours():
    instance = generate(150, item_type="bounded-strongly-corr", capacity_class=1)
    baseline = solve(instance, moves(30, algorithm={"name": "c5"}))
    assert solve(instance, moves(5_000_000)).objective > 1.01 * baseline.objective


def test_a_run_of_many_rounds_repeats_from_its_seed():
    instance, spec = generate(30), moves(8_000_000, scenarios={"kind": "shifted", "set": "C"})
    first, again = solve(instance, spec), solve(instance, spec)
    assert (first.tour, first.items) == (again.tour, again.items)
    assert [point[1:] for point in first.trace] == [point[1:] for point in again.trace]


@pytest.mark.parametrize("scenarios", [None, {"kind": "shifted", "set": "A"}])
def test_an_evolution_repeats_from_its_seed(scenarios):
    instance, spec = generate(150, items_per_city=5), moves(3_000_000, scenarios=scenarios)
    first, again = solve(instance, spec), solve(instance, spec)
    assert (first.tour, first.items) == (again.tour, again.items)
    assert [point[1:] for point in first.trace] == [point[1:] for point in again.trace]


@pytest.mark.parametrize("count", [1, 200_000])
def test_a_short_run_ends_no_worse_than_its_warm_start(count):
    instance = generate(150, items_per_city=5)
    start = solve(instance, moves(2_000_000))
    warm = moves(count, initial_solution={"tour": start.tour, "items": start.items})
    assert solve(instance, warm).objective >= start.objective


def test_it_lets_scenarios_overflow_only_where_that_pays():
    instance, scenarios = generate(100, capacity_class=1), {"kind": "shifted", "set": "C"}
    fits = {
        objective: solve(
            instance, moves(2_000_000, scenarios=scenarios, objective=objective)
        ).feasible_probability
        for objective in ("weighted", "conditional", "full_profit")
    }
    assert fits == pytest.approx({"weighted": 1, "conditional": 0.8, "full_profit": 0.8})


def test_a_thousand_scenarios_get_a_load_near_the_chance_constraint():
    scenarios = {"kind": "sampled", "distribution": "uniform", "spread": 50, "count": 1000, "seed": 1}
    spec = moves(1_000_000, scenarios=scenarios, alpha=0.7, objective="full_profit")
    assert 0.7 - 1e-9 <= solve(generate(60, capacity_class=1), spec).feasible_probability < 0.75


@pytest.mark.parametrize("cities", [40, 600])
def test_threads_improve_on_the_first_tour_and_end_with_the_run(cities):
    instance, before = generate(cities), threading.active_count()
    result = solve(instance, moves(6_000_000, threads=3))
    assert result.objective > solve(instance, moves(1)).objective
    assert threading.active_count() == before


def test_an_error_in_the_callback_stops_every_thread():
    def fail(progress):
        if progress.iterations:
            raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        solve(generate(200), RunSpec(time_limit_s=600, threads=2), on_progress=fail)
    assert threading.active_count() == before


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_few_cities_keep_an_optimum_that_warm_annealing_drifts_away_from(seed):
    instance = read_instance(public("small/eil51_n12_m55_multiple-strongly-corr_06.ttp"))
    assert solve(instance, moves(25_000_000, seed=seed)).objective == pytest.approx(10908.790, abs=1e-3)


def test_a_large_problem_climbs_and_sets_aside_no_time_for_annealing(monkeypatch):
    scenarios = {"kind": "distribution", "distribution": "normal", "spread": 0.3, "relative": True}
    instance, spec = generate(900), moves(2_000_000, scenarios=scenarios, objective="nominal")
    run = start_run(instance, spec)
    steps = operators.Operators(run, Clock(run))
    assert steps.improving_s(1) == pytest.approx(4 * steps.packing_s)

    climbs, climb = [], operators.climb_by_flips
    monkeypatch.setattr(operators, "climb_by_flips", lambda *given: climbs.append(1) or climb(*given))
    solve(instance, spec)
    assert climbs


@pytest.mark.parametrize(("cities", "visit"), [(30, "all"), (150, "all"), (150, "packed")])
@pytest.mark.parametrize("count", [1, 100_000])
def test_it_reports_the_moves_that_it_examined_and_not_those_that_it_planned(
    cities, visit, count, monkeypatch
):
    ccttp.compile_kernels()
    made, note = [], Clock.count
    monkeypatch.setattr(Clock, "count", lambda clock, moves: made.append(moves) or note(clock, moves))
    run = solve(generate(cities), moves(count, visit=visit)).statistics
    assert (run.iterations, run.evaluations, run.stop_reason) == (sum(made), sum(made), "max_iterations")
    assert sum(made) != count


def test_each_problem_gets_the_first_engine_that_supports_it():
    instance = generate(20)
    specs = ({}, {"required_items": [1]}, {"visit": "packed"})
    chosen = [engine_for(Problem.of(instance, RunSpec(**keys))) for keys in specs]
    assert chosen == [ThiefEngine, ThiefEngine, RoutingEngine]
    assert set(Anneal.supported_features) == set(RoutingEngine.supported_features) == set(FEATURES)
