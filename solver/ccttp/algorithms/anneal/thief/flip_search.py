"""Hill climbing by flips of a few items, across regimes. Every other step of the search keeps to one.

Where the scenarios have no order, far more sets can fit than there are regimes. So a rung ends with a climb
on the true objective, whichever scenarios then fit.
"""

import functools
import itertools

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import FixedTour, ScoredPlan, best_of, offered
from ccttp.algorithms.anneal.thief.pricing import slopes_of
from ccttp.algorithms.anneal.thief.tuning import PACKING
from ccttp.model.arrays import Floats, Longs
from ccttp.model.problem import Problem
from ccttp.search.state import RunState


def is_worth_climbing(problem: Problem) -> bool:
    """Whether a step is quick, and the regimes may miss something: under a margin or unordered scenarios."""
    weights, instance = problem.weights, problem.instance
    if len(weights) * max(instance.city_count, instance.item_count) > PACKING.climbing_loads:
        return False
    return problem.rule.margin is not None or bool(
        (np.diff(weights[np.argsort(weights.sum(axis=1))], axis=0) < 0).any()
    )


def climb_by_flips(
    run: RunState, fixed_tour: FixedTour, current: ScoredPlan, capacity_costs: Floats
) -> ScoredPlan:
    """Climb from a feasible solution on the true objective, whichever scenarios then fit."""
    for _ in range(PACKING.climbing_steps):
        better = current
        for items in _likely_flips(fixed_tour, current, capacity_costs):
            run.checkpoint()
            packed = current.packed.copy()
            packed[items] ^= True
            better = best_of(better, fixed_tour.score(packed))
        if better is current:
            break
        current = offered(run, better)
    return current


def _likely_flips(fixed_tour: FixedTour, current: ScoredPlan, capacity_costs: Floats) -> list[Longs]:
    """The sets of items whose flips seem to gain the most, by exact totals and the tangents of the rents."""
    problem, instance = fixed_tour.problem, fixed_tour.problem.instance
    packed, speeds = current.packed[fixed_tour.items], problem.vehicle.speeds
    weights, profits = problem.weights.take(fixed_tour.items, axis=1), instance.profits[fixed_tour.items]
    shares, carried = (
        problem.scored_table.probabilities,
        problem.scored_table.weights.take(fixed_tour.items, axis=1),
    )
    loads, leg_rents = fixed_tour.loads(carried, packed), instance.rent * fixed_tour.legs
    rents = (leg_rents / speeds.at(loads)).sum(axis=1)
    rates = slopes_of(speeds, leg_rents, loads)[0][:, ::-1].cumsum(axis=1)[:, ::-1]
    costs = rates.take(fixed_tour.positions, axis=1) * carried

    signs = np.where(packed, -1.0, 1.0)
    gains = signs * (profits - np.einsum("s,sj", shares, costs) - capacity_costs[fixed_tour.items])
    free = np.flatnonzero(~(problem.required | problem.excluded)[fixed_tour.items])
    marginal = free[np.argsort(-gains[free])[: PACKING.climbing_items]]
    moves = _moves(len(marginal), max(PACKING.climbing_cells // len(weights), 2 * PACKING.climbing_scored))

    def changes(values: Floats) -> Floats:
        """What each move adds to the sum of `values` over the packed items: [..., item] to [move, ...]."""
        signed = (values[..., marginal] * signs[marginal]).T
        summed: Floats = np.concatenate([signed, np.zeros_like(signed[:1])])[moves].sum(axis=0)
        return summed

    chances = problem.probabilities * (current.totals + changes(weights) <= problem.vehicle.safe_limit)
    fits = chances.sum(axis=1)
    if margin := fixed_tour.run.gauge.margin:
        sums = margin.sums(current.packed) + changes(margin.moments[fixed_tour.items].T)
        fits *= margin.through(current.packed, current.load).loads(sums) <= problem.vehicle.safe_limit
    chances = shares if problem.objective.at_means else chances
    objectives = problem.objective.value(
        profits[packed].sum() + changes(profits),
        (chances * np.maximum(rents + changes(costs), leg_rents.sum() / speeds.greatest)).sum(axis=1),
        np.maximum(fits, problem.rule.least_probability),
    )
    likely = np.flatnonzero((fits >= problem.rule.least_probability) & (objectives > current.objective))
    best = likely[np.argsort(-objectives[likely])[: PACKING.climbing_scored]]
    return [fixed_tour.items[marginal[move[move >= 0]]] for move in moves.T[best]]


@functools.lru_cache(maxsize=8)
def _moves(items: int, count: int) -> Longs:
    """[flip, move]: about `count` sets of items, padded with −1. The larger a set, the earlier its items."""
    moves: list[tuple[int, ...]] = []
    for size in range(1, PACKING.climbing_flips + 1):
        sets = (
            (*others, last, *[-1] * (PACKING.climbing_flips - size))
            for last in range(items)
            for others in itertools.combinations(range(last), size - 1)
        )
        moves += itertools.islice(sets, (count - len(moves)) // 2)
    return np.array(moves, dtype=np.int64).T.copy()
