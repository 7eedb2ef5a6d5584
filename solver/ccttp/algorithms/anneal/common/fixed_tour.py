"""A tour with the items along it, and the exact value of a packing on it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Flags, Floats, Ints, Longs
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan
from ccttp.model.travel import loads_along, travel
from ccttp.search.state import RunState


class ScoredPlan(NamedTuple):
    """A solution as arrays, with its exact objective, which is −∞ if the solution is infeasible."""

    objective: float
    tour: Ints  # from the depot, 0, to the depot's copy, n
    packed: Flags
    totals: Floats  # [scenario]: the packed weight
    load: float = 0.0  # by the problem's margin or rule, if it has one


def steering_profits(problem: Problem) -> Floats:
    """The profits, raised for required items and lowered for excluded ones by more than any price."""
    instance = problem.instance
    if not problem.has_pins:
        return instance.profits
    length = float(instance.legs(np.arange(instance.city_count, dtype=np.int32)).sum())
    stake = float(instance.profits.sum()) + instance.rent * length / instance.min_speed + 1e-100
    pinned = problem.required.astype(np.float64) - problem.excluded
    return instance.profits + 100 * stake * pinned


class ItemsByCity:
    """The items grouped by city, so that they can be listed along any tour in O(n + m)."""

    def __init__(self, run: RunState) -> None:
        self.run = run
        self.problem = problem = run.problem
        self.cities = problem.instance.item_cities - np.int32(1)
        self.items = np.argsort(self.cities, kind="stable").astype(np.int32)
        self.counts = np.bincount(self.cities, minlength=problem.instance.city_count + 1)
        self.starts = np.append(0, self.counts.cumsum()).astype(np.int32)
        self.profits = steering_profits(problem)

    def along(self, tour: Ints) -> "FixedTour":
        counts = self.counts[tour[:-1]]
        starts = np.append(0, counts.cumsum())
        positions = np.repeat(np.arange(len(counts)), counts)
        items = self.items[(self.starts[tour[:-1]] - starts[:-1])[positions] + np.arange(len(positions))]
        legs = self.problem.instance.legs(tour[:-1])
        return FixedTour(
            self.run,
            self.profits,
            tour.copy(),
            legs,
            starts.astype(np.int32),
            items.astype(np.int64),
            positions,
        )


@dataclass(frozen=True, eq=False)
class FixedTour:
    run: RunState
    profits: Floats  # [item]: from `steering_profits`
    tour: Ints
    legs: Floats
    starts: Ints  # [position]: the index in `items` of that stop's first item
    items: Longs  # in the tour's order
    positions: Longs  # the position on the tour of each of `items`

    @property
    def problem(self) -> Problem:
        return self.run.problem

    def score(self, packed: Flags) -> ScoredPlan:
        """Score a packing exactly on this tour, in O(n + m) and O(scenarios) for each packed item."""
        problem, limit = self.problem, self.problem.vehicle.safe_limit
        taken = np.flatnonzero(packed[self.items])
        items, travelled = self.items[taken], np.append(0, self.legs.cumsum())
        lengths = np.diff(travelled[np.concatenate([[0], self.positions[taken], [-1]])])
        loads, times = travel(problem.vehicle.speeds, lengths, problem.weights.take(items, axis=1))
        totals, objective = loads[:, -1].copy(), -np.inf
        times, shares = times.sum(axis=1)[totals <= limit], problem.probabilities[totals <= limit]
        if (fit := float(shares.sum())) >= problem.rule.least_probability and problem.keeps_pins(packed):
            if problem.objective.at_means and len(totals) > 1:
                times, shares = (
                    travel(problem.vehicle.speeds, lengths, problem.means[items]).times.sum(),
                    np.ones(1),
                )
            rent = problem.vehicle.rent * float((shares * times).sum())
            objective = problem.objective.value(float(problem.instance.profits[items].sum()), rent, fit)
        load = self.run.gauge.load(packed, self.run.would_be_best(objective))
        return ScoredPlan(objective if load <= limit else -np.inf, self.tour, packed, totals, load)

    def loads(self, weights: Floats, packed: Flags) -> Floats:
        """The load on each leg [lane, position]. `weights` and `packed` list items in the tour's order."""
        return loads_along(weights * packed, self.starts[1:])


def best_of(*plans: ScoredPlan) -> ScoredPlan:
    return max(plans, key=lambda plan: plan.objective)


def offered(run: RunState, plan: ScoredPlan) -> ScoredPlan:
    run.offer(Plan(plan.tour, plan.packed), plan.objective)
    return plan
