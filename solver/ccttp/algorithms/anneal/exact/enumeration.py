"""Solves a tiny problem by trying every tour with every packing."""

import itertools
import math

import numpy as np

from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.distances import distances
from ccttp.model.solution import Plan
from ccttp.search.state import RunState

SUPPORTED_FEATURES = ("optional_stops", "one_way_distances", "pins")
_MOST_CITIES, _MOST_ITEMS = 7, 14
_MOST_LOADS = 3_000_000
# A rule can differ much from its margin on a few items, so its problems get a limit that grows with the time.
_MOST_LOADS_PER_S, _MOST_PICKUPS = 40_000_000, 8_000_000


def is_tiny(run: RunState) -> bool:
    problem = run.problem
    cities, items = problem.instance.city_count, problem.instance.item_count
    if cities > _MOST_CITIES or items > _MOST_ITEMS:
        return False
    most, cases = float(_MOST_LOADS), (1 << items) * len(problem.weights)
    if problem.rule.margin and cities * cases <= _MOST_PICKUPS:
        most = max(most, _MOST_LOADS_PER_S * min(run.budget.time_limit_s, 10))
    return math.factorial(cities) * cases <= most


def enumerate_solutions(run: RunState) -> None:
    """Offer the run an optimal solution, and end it as `optimal`."""
    problem, instance = run.problem, run.problem.instance
    packings = (np.arange(2**instance.item_count)[:, np.newaxis] >> np.arange(instance.item_count)) & 1 == 1
    packings = packings[
        packings[:, problem.required].all(axis=1) & ~packings[:, problem.excluded].any(axis=1)
    ]
    vehicle, margin, (_, weights, _) = problem.vehicle, problem.rule.margin, problem.scored_table
    counted, scored = (
        table.probabilities * (np.einsum("kj,sj->ks", packings, table.weights) <= vehicle.safe_limit)
        for table in (problem.uncertainty.table, problem.scored_table)
    )
    feasible = (counted.sum(axis=1) >= problem.rule.least_probability) & scored.any(axis=1)
    packings, probabilities = packings[feasible], scored[feasible]
    is_in_city = instance.item_cities - 1 == np.arange(instance.city_count)[:, np.newaxis]
    pickups = np.array([np.einsum("kj,sj->ks", packings[:, here], weights[:, here]) for here in is_in_city])
    profits, fits = (packings * instance.profits).sum(axis=1), probabilities.sum(axis=1)

    visited = np.array([packings[:, here].any(axis=1) | (problem.visit == "all") for here in is_in_city])
    visited[0] = True
    cities = instance.city_count
    origins, destinations = np.divmod(np.arange(cities**2, dtype=np.int32), np.int32(cities))
    between = distances(instance.coordinates, instance.metric, origins, destinations).reshape(cities, cities)

    tours = [np.array([0, *rest], np.int32) for rest in itertools.permutations(range(1, instance.city_count))]
    best, best_tours = np.full(len(packings), -np.inf), np.zeros(len(packings), dtype=np.int64)
    for index, tour in enumerate(tours):
        run.checkpoint()
        speeds = vehicle.speeds.at(pickups[tour].cumsum(axis=0))
        rents = vehicle.rent * np.einsum(
            "ck,cks,ks->k", _legs(between, tour, visited), 1 / speeds, probabilities
        )
        objectives = problem.objective.value(profits, rents, fits)
        best_tours[objectives > best] = index
        best = np.maximum(best, objectives)
        run.count(evaluations=len(packings))
        if not margin:
            run.offer(problem.trimmed(Plan(tour, packings[np.argmax(objectives)])), float(objectives.max()))
    if margin:
        # A rule may be slow, so packings are offered best first, starting with those that the margin admits.
        order = np.argsort(-best, kind="stable")
        loads = margin.loads(np.einsum("kj,jm->km", packings, margin.moments))
        for ranked in (order[loads[order] <= vehicle.safe_limit], order):
            for packing in ranked:
                run.checkpoint()
                plan = problem.trimmed(Plan(tours[best_tours[packing]], packings[packing]))
                if run.offer(plan, float(best[packing])):
                    break
    run.stop_reason = "optimal"


def _legs(between: Floats, tour: Ints, visited: Flags) -> Floats:
    """[position, packing]: the leg to the next `visited` [city, packing] city, or 0 from an unvisited one."""
    legs, following = np.zeros(visited.shape), np.zeros(visited.shape[1], dtype=np.int64)
    for position, city in reversed(list(enumerate(tour))):
        legs[position] = between[city, following] * visited[city]
        following[visited[city]] = city
    return legs
