"""A problem: an instance under a spec."""

import contextlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.errors import InputError
from ccttp.model.fitting.counting import CountingRule
from ccttp.model.fitting.margin import Margin
from ccttp.model.fitting.rule import Rule
from ccttp.model.instance import Instance, flags_of
from ccttp.model.objectives import OBJECTIVES, Objective
from ccttp.model.pins import item_numbers
from ccttp.model.scenarios.base import Uncertainty
from ccttp.model.solution import Plan, Solution
from ccttp.model.spec import ProblemSpec, Visit
from ccttp.model.table import ScenarioTable, equally_likely
from ccttp.model.vehicle import Vehicle


@dataclass(frozen=True, eq=False)
class Problem:
    """An instance under a spec. Its table of scenarios gives the objective, and its rule says what fits."""

    instance: Instance
    uncertainty: Uncertainty
    alpha: float
    objective: Objective
    visit: Visit = "all"

    @classmethod
    def of(cls, instance: Instance, spec: ProblemSpec) -> Self:
        """Build the problem, adding the spec's pins to the instance. Raises InputError if the two clash."""
        if spec.required_items or spec.excluded_items:
            required = item_numbers(instance, spec.required_items, "required_items")
            excluded = item_numbers(instance, spec.excluded_items, "excluded_items")
            instance = replace(
                instance,
                required_items=(*instance.required_items, *required),
                excluded_items=(*instance.excluded_items, *excluded),
            )
        objective = OBJECTIVES[spec.objective]
        if spec.scenarios is None:
            instance.require_weights()
            uncertainty = _certain(instance, spec.alpha)
        else:
            uncertainty = spec.scenarios.lay_out(instance, spec.alpha, objective.at_means)
        return cls(instance, uncertainty, spec.alpha, objective, spec.visit)

    @classmethod
    def bare(cls, instance: Instance, visit: Visit = "all") -> Self:
        """A problem for driving a solution under other weights, so the instance need not have its own."""
        return cls(instance, _certain(instance, 1), 1, OBJECTIVES["weighted"], visit)

    @cached_property
    def vehicle(self) -> Vehicle:
        instance = self.instance
        return Vehicle(instance.capacity, instance.min_speed, instance.max_speed, instance.rent)

    @property
    def rule(self) -> Rule:
        return self.uncertainty.rule

    @property
    def probabilities(self) -> Floats:
        """The probability of each scenario in the table that searches work with."""
        return self.uncertainty.table.probabilities

    @property
    def weights(self) -> Floats:
        """The weights in the table that searches work with, indexed [scenario, item]."""
        return self.uncertainty.table.weights

    @cached_property
    def required(self) -> Flags:
        return flags_of(self.instance.required_items, self.instance.item_count)

    @cached_property
    def excluded(self) -> Flags:
        return flags_of(self.instance.excluded_items, self.instance.item_count)

    @property
    def has_pins(self) -> bool:
        return bool(self.instance.required_items or self.instance.excluded_items)

    def keeps_pins(self, packed: Flags) -> bool:
        return not self.has_pins or bool(packed[self.required].all() and not packed[self.excluded].any())

    @property
    def least_plan(self) -> Plan:
        """The plan that takes only the required items, in city order. If it is infeasible, all plans are."""
        return self.trimmed(Plan(np.arange(self.instance.city_count, dtype=np.int32), self.required.copy()))

    def trimmed(self, plan: Plan) -> Plan:
        """The plan without the cities that `visit: packed` skips, where nothing is taken."""
        return plan._replace(tour=plan.tour[self._visited(plan.packed)[plan.tour]])

    def _visited(self, packed: Flags) -> Flags:
        visited = np.full(self.instance.city_count, self.visit == "all")
        if self.visit == "packed":
            visited[0] = visited[self.instance.item_cities[packed] - 1] = True
        return visited

    @cached_property
    def listed_table(self) -> ScenarioTable:
        """The scenarios that a result lists."""
        return self.uncertainty.listed() if self.uncertainty.listed else self.uncertainty.table

    @cached_property
    def scored_table(self) -> ScenarioTable:
        """The scenarios that the objective is taken over."""
        return equally_likely(self.means[np.newaxis]) if self.objective.at_means else self.uncertainty.table

    @property
    def expected_weights(self) -> Floats:
        return self.means if self.uncertainty.true_means is None else self.uncertainty.true_means

    @cached_property
    def means(self) -> Floats:
        """Each item's mean weight over the table's scenarios."""
        is_single = len(self.weights) == 1
        return np.asarray(
            self.weights[0] if is_single else np.einsum("s,sj", self.probabilities, self.weights)
        )

    @cached_property
    def margin(self) -> Margin | None:
        """The margin that searches keep to: the rule's, or else under `nominal` the mean load, or None."""
        if not self.rule.margin and self.objective.at_means and len(self.weights) > 1:
            return Margin.at_means(self.means)
        return self.rule.margin

    @property
    def is_classical(self) -> bool:
        """Whether each item has one weight, which both slows the thief and fills the knapsack."""
        return len(self.weights) == 1 and not self.margin

    def plan(self, solution: Solution, field: str = "solution", *, trims: bool = False) -> Plan:
        """The solution as a plan. Raises InputError, naming `field`, if it is no solution of this problem.

        With `trims`, a stop where nothing is taken is left out under `visit: packed`, and not refused.
        """
        tour = _indices(solution.tour, self.instance.city_count, "city", f"{field}.tour")
        packed = np.zeros(self.instance.item_count, dtype=np.bool_)
        numbers = solution.item_numbers(self.instance.item_cities, f"{field}.items")
        packed[_indices(numbers, len(packed), "item", f"{field}.items")] = True
        visited = self._visited(packed)
        if np.count_nonzero(visited[tour]) < np.count_nonzero(visited):
            missing = np.setdiff1d(np.flatnonzero(visited), tour)[0] + 1
            why = ", though an item is taken there" if self.visit == "packed" and missing > 1 else ""
            raise InputError(f"city {missing} is not visited{why}", field=f"{field}.tour")
        if tour[0] != 0:
            raise InputError(f"must start at city 1, not {tour[0] + 1}", field=f"{field}.tour")
        for city in tour[~visited[tour]][: 0 if trims else 1]:
            reason = f"nothing is taken in city {city + 1}, so under `visit: packed` it is not visited"
            raise InputError(reason, field=f"{field}.tour")
        return Plan(tour[visited[tour]], packed)


def _certain(instance: Instance, alpha: float) -> Uncertainty:
    table = equally_likely(instance.weights[np.newaxis])
    return Uncertainty(table, CountingRule(table, alpha))


def plan_as_given(instance: Instance, solution: Solution) -> Plan:
    """The solution as a plan, with no spec: it may visit all cities, or just those where it takes items."""
    try:
        return Problem.bare(instance).plan(solution)
    except InputError:
        with contextlib.suppress(InputError):
            return Problem.bare(instance, "packed").plan(solution)
        raise


def _indices(numbers: list[int], count: int, noun: str, field: str) -> Ints:
    """Distinct numbers from 1 to `count`, as indices from 0."""
    for number in (min(numbers), max(numbers)) if numbers else ():
        if not 1 <= number <= count:
            raise InputError(f"there is no {noun} {number}: the instance has {count}, from 1", field=field)
    indices = np.array(numbers, dtype=np.int32) - np.int32(1)
    repeated = np.flatnonzero(np.bincount(indices) > 1)
    if repeated.size:
        raise InputError(f"{noun} {repeated[0] + 1} appears more than once", field=field)
    return indices
