"""Simulated annealing of one solution, on the exact objective.

Where a single item matters, the price rule is too coarse. The moves here are 2-opt, Or-opt, exchanging two
segments, and flipping one item or two.

The capacity is soft, at a penalty that keeps about half of the states feasible. Scenarios lie side by side in
eight vector lanes. Where there are more, those with like totals share a lane for the rent; whether each one
fits is always exact. Where a margin must fit, annealing keeps the margin's three sums.
"""

import math

import numpy as np

from ccttp.algorithms.anneal.common.annealing import anneal
from ccttp.algorithms.anneal.common.clock import Stage
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity, ScoredPlan, best_of, offered
from ccttp.algorithms.anneal.common.kernels.cooling import Best, Cooling
from ccttp.algorithms.anneal.common.regimes import needed, objective_within
from ccttp.algorithms.anneal.common.tuning import HALVING
from ccttp.algorithms.anneal.thief.kernels.annealing_state import (
    AnnealingProblem,
    AnnealingState,
    Figures,
    Prefix,
)
from ccttp.algorithms.anneal.thief.kernels.metropolis import FLIP, SHARES, Penalty, Sampler, anneal_thief
from ccttp.algorithms.anneal.thief.packing import Packing
from ccttp.algorithms.anneal.thief.tuning import ANNEALING
from ccttp.algorithms.kernels.margin import Moments
from ccttp.compiling.lanes import WIDTH, in_lanes, new_rows
from ccttp.compiling.randomness import new_stream
from ccttp.compiling.records import Rows
from ccttp.model.arrays import Ints
from ccttp.search.state import RunState
from ccttp.tours.kernels.geometry import Geometry
from ccttp.tours.kernels.lin_kernighan import path_of

_TINY = 1e-100


def annealing_problem_of(
    by_city: ItemsByCity, geometry: Geometry, start: ScoredPlan
) -> tuple[AnnealingProblem, float]:
    """The kernel's problem, where the scenarios that `start` needs must fit, and the objective's factor."""
    problem, margin = by_city.problem, by_city.run.gauge.margin
    fits = needed(problem, start.totals)
    within = objective_within(problem, fits, start.totals)
    # Several scenarios always get whole rows, so that they all run the same compiled code.
    padding = ((0, WIDTH - len(within.rents) if len(fits) > 1 else 0), (0, 0))
    others = 0.0 if problem.objective.at_means else -1.0
    signs = (np.where(fits, 1.0, others) * (problem.probabilities > 0))[:, np.newaxis]
    constraints = in_lanes(signs * problem.weights)
    limits = in_lanes(signs * np.where(signs > 0, problem.vehicle.safe_limit, problem.vehicle.sure_overflow))
    by_item = constraints.reshape(len(limits), len(by_city.items), *constraints.shape[1:]).swapaxes(0, 1)
    compiled = AnnealingProblem(
        geometry,
        problem.vehicle.speeds,
        in_lanes(np.pad(within.rents[:, np.newaxis], padding)),
        by_city.profits.copy(),
        in_lanes(np.pad(within.weights, padding)),
        by_city.cities,
        np.ascontiguousarray(by_item).reshape(constraints.shape),
        limits,
        margin is not None,
        Rows(Moments, margin.moments if margin else 0),
        margin.through(start.packed, start.load).deviations if margin else 0.0,
        problem.vehicle.safe_limit,
    )
    return compiled, within.factor


def annealing_state_of(problem: AnnealingProblem, start: ScoredPlan) -> AnnealingState:
    """The kernel's state for `start`. Its sums are unset until `reload` is called."""
    stops = len(start.tour)
    return AnnealingState(
        *path_of(start.tour),
        start.packed.copy(),
        new_rows(stops, problem.rents),
        Rows(Prefix, stops),
        new_rows(stops, problem.rents),
        new_rows(stops, problem.rents),
        new_rows(stops, problem.rents),
        np.zeros_like(problem.limits),
        Moments(),
        Figures(),
        np.zeros(stops, dtype=np.int32),
    )


def anneal_solution(
    run: RunState,
    by_city: ItemsByCity,
    geometry: Geometry,
    neighbours: Ints,
    packing: Packing,
    stage: Stage,
    rng: np.random.Generator,
    holds_items: bool = False,
) -> tuple[ScoredPlan, ScoredPlan]:
    """Anneal for a stage. Returns the best solution, and the best by the margin, which the rule may refuse.

    The stage's temperatures are in rents of a mean leg, travelled empty.
    """
    instance = run.problem.instance
    best = latest = packing.plan
    problem, factor = annealing_problem_of(by_city, geometry, best)
    state = annealing_state_of(problem, best)
    mean_profit = max(float(instance.profits.mean()), _TINY)
    mean_weight = max(float(run.problem.weights[0].mean()), 1e-9 * instance.capacity)
    mean_ratio = mean_profit / mean_weight
    first_penalty, least_penalty, most_penalty = ANNEALING.penalty
    sampler = Sampler(
        neighbours,
        new_stream(rng),
        np.zeros(instance.item_count + 2, dtype=np.int32),
        np.zeros_like(SHARES),
        Penalty(rate=mean_ratio / first_penalty, least_excess=mean_weight / ANNEALING.least_excess),
        Best(value=-np.inf),
        best.tour.copy(),
        best.packed.copy(),
    )
    if holds_items:
        # A kind of move that has spent more than its share never comes next.
        sampler.spent[FLIP:] = np.inf
    leg_rent = float(problem.rents.sum() * instance.legs(best.tour[:-1]).mean()) / instance.max_speed
    unit = max(leg_rent or mean_profit / ANNEALING.rentless_unit, _TINY)
    # Where a city has many items, each is worth little beside a leg, and would flip at random.
    item_share = min(min(mean_profit / unit, 1) * math.sqrt(instance.city_count / instance.item_count), 1.0)

    def make_moves(cooling: Cooling) -> int:
        moves, penalty = anneal_thief(problem, state, sampler, cooling, item_share), sampler.penalty
        penalty.rate = min(max(penalty.rate, mean_ratio / least_penalty), most_penalty * mean_ratio)
        return moves

    def offer() -> bool:
        nonlocal best, latest
        latest = by_city.along(sampler.best_tour).score(sampler.best_packed.copy())
        best = offered(run, best_of(best, latest))
        return True

    value = best.objective / factor + float((by_city.profits - instance.profits)[best.packed].sum())
    anneal(stage, unit, sampler.best, make_moves, offer, HALVING.offer_interval_s, value)
    return best, latest
