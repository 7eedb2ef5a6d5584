"""Calls every kernel once, so that none is compiled or loaded while a run's clock is running.

The two functions take about equally long to compile, and neither needs the other.
"""

import numpy as np

from ccttp.algorithms.anneal.kernels.ab_cycles import compare, new_differences
from ccttp.algorithms.anneal.kernels.edge_assembly import new_assembly
from ccttp.algorithms.anneal.kernels.kick_and_descend import SliceSettings, kick_and_descend
from ccttp.algorithms.anneal.kernels.move_filter import new_move_filter
from ccttp.algorithms.anneal.kernels.pace import Speeds
from ccttp.algorithms.anneal.kernels.priced_tour import PricedTour, new_priced_tour, pack_at_prices
from ccttp.algorithms.anneal.kernels.recombination import recombine
from ccttp.algorithms.anneal.operators import Operators
from ccttp.algorithms.anneal.regimes import regimes_of
from ccttp.algorithms.anneal.routing.operators import RouteOperators
from ccttp.algorithms.anneal.schedule import Clock, Stage
from ccttp.algorithms.compiled import needs_routing
from ccttp.compiling.randomness import new_stream
from ccttp.model.solution import Plan
from ccttp.search.state import RunState
from ccttp.tours.kernels.geometry import geometry_of
from ccttp.tours.kernels.lin_kernighan import Candidates, new_chain, path_of


def call_slowest_kernels(run: RunState) -> None:
    problem, cities = run.problem, run.problem.instance.city_count
    if needs_routing(problem.visit, problem.instance):
        routing, empty = (
            RouteOperators(run, Clock(run)),
            Plan(np.arange(cities, dtype=np.int32), problem.required),
        )
        routing.improve(routing.from_solution(empty, regimes_of(problem)), 0, 1, run.rng)
        return
    priced, stops, stream = _blank_tour(run), cities + 1, new_stream(run.rng)
    candidates = Candidates(np.zeros((stops, 1), dtype=np.int32), np.zeros((stops, 1)))
    state = candidates, path_of(priced.tour), new_chain(stops), new_move_filter(priced, 1)
    kick_and_descend(*state, stream, SliceSettings(0.0, 1.0, 1.0))
    recombine(*state, new_differences(stops), new_assembly(stops), stream, (0.0, 0.0))


def call_other_kernels(run: RunState) -> None:
    clock, regime = Clock(run), regimes_of(run.problem)[0]
    if needs_routing(run.problem.visit, run.problem.instance):
        RouteOperators(run, clock).from_short_tour(regime, 0, run.rng)
        return
    operators, priced = Operators(run, clock), _blank_tour(run)
    individual = operators.from_short_tour(regime, 0, run.rng)
    if len(run.problem.weights) > 1:
        operators.anneal_packing(individual, 0, run.rng)
    packing = operators.pack(individual.plan.tour, regime, 0)
    operators.anneal(packing, regime, Stage(clock, 0.0, 0.0, 1.0, 1.0), 0, run.rng)
    pack_at_prices(priced)
    compare(new_differences(len(priced.tour)), path_of(priced.tour), priced.tour)


def _blank_tour(run: RunState) -> PricedTour:
    """With arrays of the right types, and nothing to pick up. Making it needs no kernel."""
    instance = run.problem.instance
    geometry = geometry_of(instance.coordinates, instance.metric)
    first_pickups = np.zeros(instance.city_count + 1, dtype=np.int32)
    return new_priced_tour(geometry, Speeds(1.0, 1.0, 0.0), first_pickups, np.zeros((1, 4)), 0.0)
