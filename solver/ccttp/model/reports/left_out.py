"""Why not? What would come of adding each item that a solution leaves out."""

from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.base import Report
from ccttp.model.distances import distances
from ccttp.model.errors import InputError
from ccttp.model.instance import Instance
from ccttp.model.problem import Problem
from ccttp.model.reports.route import city_name, item_name
from ccttp.model.schedule import Schedule
from ccttp.model.solution import Plan, Solution
from ccttp.model.spec import ProblemSpec


class LeftOutItem(Report):
    """An item that a solution leaves out, and what adding it would do if nothing else were given up."""

    item: int
    name: str
    city: int
    city_name: str
    profit: float
    reason: Literal["excluded", "promise", "objective"] = Field(
        description="The item is `excluded`, would break the `promise`, or fits and alters the `objective`."
    )
    feasible_probability: float | None = Field(
        default=None, description="For `promise`: the probability of fitting with the item added."
    )
    excess: float | None = Field(default=None, description="For `promise`: the extra capacity needed.")
    change: float | None = Field(
        default=None, description="For `objective`: the gain or loss, with the item's city at its best place."
    )
    after: int | None = Field(
        default=None, description="The city just before the best place. Null for an item in city 1."
    )
    text: str = Field(description="The reason and its figures, as a sentence.")


def why_not(
    instance: Instance,
    solution: Solution,
    spec: ProblemSpec | None = None,
    *,
    items: Iterable[int] | None = None,
) -> list[LeftOutItem]:
    """Say what adding each left-out item would do. `items` limits the answer to those item numbers."""
    problem = Problem.of(instance, spec or ProblemSpec())
    return list(left_out(problem, problem.plan(solution), items))


def left_out(problem: Problem, plan: Plan, items: Iterable[int] | None = None) -> Iterator[LeftOutItem]:
    """Yield the entries of `why_not` one by one, each in O(cities + scenarios × stops with a pickup)."""
    additions, count = _Additions(problem, plan), problem.instance.item_count
    for number in range(1, count + 1) if items is None else items:
        if number not in range(1, count + 1):
            raise InputError(f"there is no item {number}: there are {count}, from 1", field="items")
        if not plan.packed[int(number) - 1]:
            yield additions.of(int(number) - 1)


class _Additions:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self._schedule = Schedule(problem, plan)
        self._trip = trip = self._schedule.trips[0]
        self._promise_with = problem.rule.with_one_more(plan.packed, problem.vehicle.limit)
        self._table = table = problem.scored_table
        # [scenario, stretch]
        self._loads = np.concatenate([trip.by_stretch(block).loads for block in table.blocks(trip.items)])
        self._stretches = np.searchsorted(trip.stretch_starts, np.arange(len(plan.tour)), side="right") - 1

    def of(self, item: int) -> LeftOutItem:
        instance = self._problem.instance
        city = int(instance.item_cities[item])
        return LeftOutItem.model_validate(
            {
                "item": item + 1,
                "name": item_name(instance, item + 1),
                "city": city,
                "city_name": city_name(instance, city),
                "profit": instance.profits[item],
                **self._outcome(item),
            }
        )

    def _outcome(self, item: int) -> dict[str, object]:
        problem = self._problem
        if problem.excluded[item]:
            return {"reason": "excluded", "text": "It is excluded."}
        vehicle, table = problem.vehicle, self._table
        totals = np.where(table.probabilities > 0, self._loads[:, -1] + table.weights[:, item], np.inf)
        probability, load = self._promise_with(item)
        # If none of the scored scenarios fits there is no objective, even where the promise holds.
        if (needed := max(load, float(totals.min()))) > vehicle.limit:
            excess = needed - vehicle.capacity
            return {
                "reason": "promise",
                "feasible_probability": probability,
                "excess": excess,
                "text": f"It would break the promise, needing {_amount(excess)} more capacity.",
            }
        fits = totals <= vehicle.limit
        time, after = self._best_place(item, fits)
        profit = self._trip.profit + problem.instance.profits[item]
        objective = problem.objective.value(profit, vehicle.rent * time, table.probability_of(fits))
        change = float(objective - (self._schedule.objective or 0.0))
        place = "" if after is None else f" at its best place, after {city_name(problem.instance, after)}"
        effect = f"{'raise' if change > 0 else 'lower'} the objective by {_amount(abs(change))}"
        text = f"It fits, and would {effect}{place}." if change else "It fits, and would change nothing."
        return {"reason": "objective", "change": change, "after": after, "text": text}

    def _best_place(self, item: int, fits: Flags) -> tuple[float, int | None]:
        """With the item added: the least Σ P_s·T_s over `fits`, and the city to visit just before its own.

        If the item's city is on the tour already, it may move, along with what is taken there.
        """
        city, stretches = int(self._problem.instance.item_cities[item]) - 1, self._stretches
        tour, legs = self._plan.tour, self._trip.legs
        loads, added = self._loads[fits], self._table.weights[fits, item, np.newaxis]
        if city == 0:
            return float((legs * self._paces(loads + added, fits)[stretches]).sum()), None
        here = np.flatnonzero(tour == city)
        for stop in here.tolist():
            taken = loads[:, [stretches[stop]]] - loads[:, [stretches[stop - 1]]]
            loads[:, stretches[stop] :] -= taken
            tour, legs, added = np.delete(tour, stop), np.delete(legs, stop), added + taken
            legs[stop - 1] = self._distances(tour[[stop - 1]], tour[[stop % len(tour)]])[0]
            stretches = np.delete(stretches, stop)
        before, after = (self._paces(each, fits)[stretches] for each in (loads, loads + added))
        there = self._distances(tour, np.array([city], dtype=np.int32))
        onward = self._distances(np.array([city], dtype=np.int32), np.roll(tour, -1))
        times = there * before + onward * after
        times[1:] += (legs * before).cumsum()[:-1]
        times[:-1] += (legs * after)[::-1].cumsum()[::-1][1:]
        best = int(np.argmin(times))
        if len(here) and times[here[0] - 1] <= times[best] * (1 + 1e-12):
            best = int(here[0]) - 1
        return float(times[best]), int(tour[best]) + 1

    def _paces(self, loads: Floats, fits: Flags) -> Floats:
        """Each stretch's time for a unit of distance, as Σ P_s·pace over the scenarios that fit."""
        paces: Floats = np.einsum(
            "s,si", self._table.probabilities[fits], 1 / self._problem.vehicle.speeds.at(loads)
        )
        return paces

    def _distances(self, origins: Ints, destinations: Ints) -> Floats:
        instance = self._problem.instance
        return distances(instance.coordinates, instance.metric, origins, destinations)


def _amount(value: float) -> str:
    return f"{value:,.2f}" if value >= 1 else f"{value:.3g}"
