"""What adding one item would do to a plan of one tour, with its city at the best place."""

import numpy as np

from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.distances import distances
from ccttp.model.problem import Problem
from ccttp.model.reports.answers import amount, change_of_objective
from ccttp.model.reports.route import city_name
from ccttp.model.schedule import Schedule
from ccttp.model.solution import Plan


class Additions:
    """An item takes O(cities + scenarios × stops with a pickup)."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        self._schedule = Schedule(problem, plan)
        self._trip = trip = self._schedule.trips[0]
        self._promise_with = problem.rule.with_one_more(plan.packed, problem.vehicle.limit)
        self._table = table = problem.scored_table
        # [scenario, stretch]
        self._loads = np.concatenate([trip.by_stretch(block).loads for block in table.blocks(trip.items)])
        self._stretches = np.searchsorted(trip.stretch_starts, np.arange(len(plan.tour)), side="right") - 1

    def outcome(self, item: int) -> dict[str, object]:
        problem = self._problem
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
                "text": f"It would break the promise, needing {amount(excess)} more capacity.",
            }
        fits = totals <= vehicle.limit
        time, after = self._best_place(item, fits)
        profit = self._trip.profit + problem.instance.profits[item]
        objective = problem.objective.value(profit, vehicle.rent * time, table.probability_of(fits))
        change = float(objective - (self._schedule.objective or 0.0))
        place = "" if after is None else f" at its best place, after {city_name(problem.instance, after)}"
        text = f"It fits, and would {change_of_objective(change)}{place if change else ''}."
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
