"""Flips a few items so that other scenarios fit. Every other step of the search keeps to one regime."""

import functools
import itertools

import numpy as np

from ccttp.anneal.course import Candidate, Course, best_of, offered
from ccttp.anneal.pricing import slopes_of
from ccttp.anneal.regimes import speeds_of
from ccttp.arrays import Floats, Longs
from ccttp.evaluation import objective_of
from ccttp.problem import Problem
from ccttp.run import Run

# Moves × scenarios in one step; the moves that are then scored exactly; and the steps.
_CELLS, _SCORED, _MOST_STEPS = 40_000, 8, 20
_MOST_FLIPS, _MOST_ITEMS = 5, 150
_MOST_LOADS = 1_000_000


def is_worth_crossing(problem: Problem) -> bool:
    """Not where the scenarios are in order, as each regime then has its turn; nor where a step takes long."""
    weights, instance = problem.weights, problem.instance
    if len(weights) * max(instance.city_count, instance.item_count) > _MOST_LOADS:
        return False
    return bool((np.diff(weights[np.argsort(weights.sum(axis=1))], axis=0) < 0).any())


def crossed(run: Run, course: Course, current: Candidate, capacity_costs: Floats) -> Candidate:
    """Climb from a feasible solution on the true objective, whichever scenarios then fit."""
    for _ in range(_MOST_STEPS):
        better = current
        for items in _likely_flips(course, current, capacity_costs):
            run.checkpoint()
            packed = current.packed.copy()
            packed[items] ^= True
            better = best_of(better, course.score(packed))
        if better is current:
            break
        current = offered(run, better)
    return current


def _likely_flips(course: Course, current: Candidate, capacity_costs: Floats) -> list[Longs]:
    """The moves that gain the most, by exact totals and each scenario's tangent of the rent."""
    problem, instance = course.problem, course.problem.instance
    packed, speeds = current.packed[course.items], speeds_of(problem)
    weights, profits = problem.weights.take(course.items, axis=1), instance.profits[course.items]
    loads, leg_rents = course.loads(weights, packed), instance.rent * course.legs
    rents = (leg_rents / np.maximum(speeds.greatest - speeds.slowdown * loads, speeds.least)).sum(axis=1)
    rates = slopes_of(speeds, leg_rents, loads)[0][:, ::-1].cumsum(axis=1)[:, ::-1]
    costs = rates.take(course.positions, axis=1) * weights

    signs = np.where(packed, -1.0, 1.0)
    gains = signs * (profits - np.einsum("s,sj", problem.probabilities, costs) - capacity_costs[course.items])
    doubtful = np.argsort(-gains)[:_MOST_ITEMS]
    moves = _moves(len(doubtful), max(_CELLS // len(weights), 2 * _SCORED))

    def changes(values: Floats) -> Floats:
        """From [..., item] to [move, ...]."""
        signed = (values[..., doubtful] * signs[doubtful]).T
        summed: Floats = np.concatenate([signed, np.zeros_like(signed[:1])])[moves].sum(axis=0)
        return summed

    chances = problem.probabilities * (current.totals + changes(weights) <= problem.safe_load_limit)
    fits = chances.sum(axis=1)
    objectives = objective_of(
        problem,
        profits[packed].sum() + changes(profits),
        (chances * np.maximum(rents + changes(costs), leg_rents.sum() / speeds.greatest)).sum(axis=1),
        np.maximum(fits, problem.least_probability),
    )
    likely = np.flatnonzero((fits >= problem.least_probability) & (objectives > current.objective))
    best = likely[np.argsort(-objectives[likely])[:_SCORED]]
    return [course.items[doubtful[move[move >= 0]]] for move in moves.T[best]]


@functools.lru_cache(maxsize=8)
def _moves(items: int, count: int) -> Longs:
    """[flip, move]: about `count` sets of items, padded with −1. The larger a set, the earlier its items."""
    moves: list[tuple[int, ...]] = []
    for size in range(1, _MOST_FLIPS + 1):
        sets = (
            (*others, last, *[-1] * (_MOST_FLIPS - size))
            for last in range(items)
            for others in itertools.combinations(range(last), size - 1)
        )
        moves += itertools.islice(sets, (count - len(moves)) // 2)
    return np.array(moves, dtype=np.int64).T.copy()
