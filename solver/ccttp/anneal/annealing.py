"""Simulated annealing of one solution, on the exact objective."""

import math

import numpy as np

from ccttp.anneal.course import Candidate, Stock, best_of, offered
from ccttp.anneal.packing import Packing
from ccttp.anneal.regimes import outlook_of, speeds_of
from ccttp.anneal.schedule import Stage
from ccttp.arrays import Ints
from ccttp.kernels.anneal.metropolis import BEST, FLIP, MOVES, PENALTY, SHARES, Cooling, Walk, anneal
from ccttp.kernels.anneal.trip import Cargo, Trip
from ccttp.kernels.geometry import Geometry
from ccttp.kernels.lanes import WIDTH, in_lanes, new_rows
from ccttp.kernels.randomness import new_stream
from ccttp.kernels.tours.lin_kernighan import path_of
from ccttp.run import Run

_OFFER_INTERVAL_S = 0.2
_TINY = 1e-100


def cargo_of(stock: Stock, geometry: Geometry, start: Candidate) -> tuple[Cargo, float]:
    """The problem while just the scenarios fit that do for `start`, and the objective's factor there."""
    problem = stock.problem
    fits = start.totals <= problem.safe_load_limit
    outlook = outlook_of(problem, fits, start.totals)
    # Several scenarios always get whole rows, so that they all run the same compiled code.
    padding = ((0, WIDTH - len(outlook.rents) if len(fits) > 1 else 0), (0, 0))
    signs = (np.where(fits, 1.0, -1.0) * (problem.probabilities > 0))[:, np.newaxis]
    strains = in_lanes(signs * problem.weights)
    limits = in_lanes(signs * np.where(signs > 0, problem.safe_load_limit, problem.overflowing_load))
    by_item = strains.reshape(len(limits), len(stock.items), *strains.shape[1:]).swapaxes(0, 1)
    cargo = Cargo(
        geometry,
        speeds_of(problem),
        in_lanes(np.pad(outlook.rents[:, np.newaxis], padding)),
        problem.instance.profits.copy(),
        in_lanes(np.pad(outlook.weights, padding)),
        stock.cities,
        np.ascontiguousarray(by_item).reshape(strains.shape),
        limits,
    )
    return cargo, outlook.factor


def trip_of(cargo: Cargo, start: Candidate) -> Trip:
    """A trip whose sums are still to be loaded."""
    stops = len(start.tour)
    return Trip(
        *path_of(start.tour),
        start.packed.copy(),
        new_rows(stops, cargo.rents),
        np.zeros((stops, 4)),
        new_rows(3 * stops, cargo.rents),
        np.zeros_like(cargo.limits),
        np.zeros(8),
        np.zeros(stops, dtype=np.int32),
    )


def anneal_solution(
    run: Run,
    stock: Stock,
    geometry: Geometry,
    neighbours: Ints,
    packing: Packing,
    stage: Stage,
    rng: np.random.Generator,
    holds_items: bool = False,
) -> Candidate:
    """The best solution met. The stage's temperatures are in rents of a mean leg, travelled empty."""
    instance, best = run.problem.instance, packing.candidate
    cargo, factor = cargo_of(stock, geometry, best)
    trip = trip_of(cargo, best)
    mean_profit = max(float(instance.profits.mean()), _TINY)
    mean_weight = max(float(run.problem.weights[0].mean()), 1e-9 * instance.capacity)
    mean_ratio = mean_profit / mean_weight
    walk = Walk(
        neighbours,
        stock.starts,
        stock.items,
        instance.profits - packing.capacity_costs,
        new_stream(rng),
        np.zeros(instance.item_count + 2, dtype=np.int32),
        np.zeros_like(SHARES),
        np.array([mean_ratio / 2, mean_weight / 100, -np.inf, 0]),
        best.tour.copy(),
        best.packed.copy(),
    )
    if holds_items:
        # A kind of move that has spent more than its share never comes next.
        walk.spent[FLIP:] = np.inf
    leg_rent = float(cargo.rents.sum() * instance.legs(best.tour[:-1]).mean()) / instance.max_speed
    unit = max(leg_rent or mean_profit / 10, _TINY)
    # Where a city has many items, each is worth little beside a leg, and would flip at random.
    item_share = min(min(mean_profit / unit, 1) * math.sqrt(instance.city_count / instance.item_count), 1.0)

    scored, next_offer_s = best.objective / factor, 0.0
    while True:
        work, first, last = stage.next_slice()
        anneal(cargo, trip, walk, Cooling(first * unit, last * unit, item_share, work))
        walk.figures[PENALTY] = min(max(walk.figures[PENALTY], mean_ratio / 50), 1000 * mean_ratio)
        stage.clock.count(int(walk.figures[MOVES]))
        is_last = not run.goes_on() or stage.is_over
        if walk.figures[BEST] > scored and (is_last or stage.clock.now_s >= next_offer_s):
            scored, next_offer_s = walk.figures[BEST], stage.clock.now_s + _OFFER_INTERVAL_S
            best = offered(run, best_of(best, stock.along(walk.best_tour).score(walk.best_packed.copy())))
        if is_last:
            return best
