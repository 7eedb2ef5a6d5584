"""A plan as it is driven: what is taken where, and its loads, times and objective under any weights."""

from functools import cached_property

import numpy as np

from ccttp.model.arrays import Floats
from ccttp.model.fitting.rule import Assessment
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan
from ccttp.model.table import ScenarioTable
from ccttp.model.travel import Travel, travel


class Trip:
    """A plan on the road. Stops count from 0. A stretch runs from one stop with a pickup to the next.

    Only `legs`, `on_board` and `by_leg` cost O(cities); a scenario costs O(packed items).
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, instance = problem, plan, problem.instance
        items, stop_of = plan.packed.nonzero()[0], np.empty(instance.city_count, dtype=np.int64)
        stop_of[plan.tour] = np.arange(len(plan.tour))
        stops = stop_of[instance.item_cities[items] - 1]
        self.profit = float(instance.profits[items].sum())
        self.items = items[stops.argsort(kind="stable")]  # in the order in which they are taken
        self.legs = instance.legs(plan.tour)  # [stop]: the distance to the next
        self.taken = np.bincount(stops, minlength=len(plan.tour))  # [stop]: how many items are taken there
        self.on_board = self.taken.cumsum()  # [stop]: how many are on board on leaving it
        starts_stretch = self.taken > 0
        starts_stretch[0] = True
        self.stretch_starts = starts_stretch.nonzero()[0]

    def by_leg(self, weights: Floats) -> Travel:
        """The load and the time on each leg, from a weight for each of the instance's items."""
        return travel(self.problem.vehicle.speeds, self.legs, weights[self.items], self.on_board)

    def by_stretch(self, weights: Floats) -> Travel:
        """The load and the time on each stretch, from `weights` [scenario, item] ordered as `items`."""
        return travel(self.problem.vehicle.speeds, self._lengths, weights, self.on_board[self.stretch_starts])

    def times(self, table: ScenarioTable) -> Floats:
        """How long the trip takes in each scenario. The time is meaningless where the load overflows."""
        return np.concatenate([self.by_stretch(each).times.sum(axis=1) for each in table.blocks(self.items)])

    @cached_property
    def objective(self) -> float | None:
        """The plan's objective, or None if the load fits in none of the scenarios that are scored."""
        table, vehicle = self.problem.scored_table, self.problem.vehicle
        fits = table.totals(self.plan.packed) <= vehicle.limit
        if not (fit := table.probability_of(fits)):
            return None
        time = float((table.probabilities * self.times(table))[fits].sum())
        return self.problem.objective.value(self.profit, vehicle.rent * time, fit)

    @cached_property
    def assessment(self) -> Assessment:
        return self.problem.rule.assess(self.plan.packed, self.problem.vehicle.limit)

    @cached_property
    def _lengths(self) -> Floats:
        return np.add.reduceat(self.legs, self.stretch_starts)
