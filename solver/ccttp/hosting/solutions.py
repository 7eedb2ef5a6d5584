"""Showing a solution: figures for drawing it, the formats of its route, and why items are left out."""

from collections.abc import Iterator

import numpy as np

from ccttp.formats.route import ROUTE_FORMATS, RouteFormat, check_format
from ccttp.model.arrays import Floats, Longs
from ccttp.model.instance import Instance
from ccttp.model.problem import Problem
from ccttp.model.projection import on_map
from ccttp.model.reports.left_out import LeftOutItem, left_out
from ccttp.model.reports.route import Stop, stops_of
from ccttp.model.result import Evaluation
from ccttp.model.schedule import Schedule
from ccttp.model.solution import Solution
from ccttp.model.spec import ProblemSpec

__all__ = ["ROUTE_FORMATS", "RouteFormat", "Stop", "TourFigures", "check_format", "left_out_after"]


class TourFigures:
    """The numbers behind a picture of an evaluated solution. Cities, stops and scenarios count from 0."""

    def __init__(self, instance: Instance, spec: ProblemSpec, evaluation: Evaluation) -> None:
        problem, points = Problem.of(instance, spec), on_map(instance)
        plan = problem.plan(evaluation.solution)
        self._schedule = Schedule(problem, plan)
        self._trip, self._table = self._schedule.trips[0], problem.listed_table

        # [stop]: its x and y on a map, how many items are taken there, and the expected load on leaving it.
        self.points: Floats = points[plan.tour]
        self.taken: Longs = self._trip.taken
        self.expected_loads: Floats = self._trip.by_leg(problem.expected_weights).loads
        # The distance from the start to each stop, and last to the return.
        self.travelled: Floats = np.append(0, self._trip.legs.cumsum())
        # The cities that are not on the tour, and their x and y.
        self.unvisited: Longs = np.setdiff1d(np.arange(instance.city_count), plan.tour)
        self.unvisited_points: Floats = points[self.unvisited]

    def loads(self, scenario: int) -> Floats:
        """The load in one scenario on leaving each stop, and last on the return."""
        loads = self._trip.by_leg(self._table.weights[scenario]).loads
        return np.append(loads, loads[-1])

    def scenarios(self, most: int) -> list[int]:
        """At most `most` scenarios, spread evenly from the lightest final load to the heaviest."""
        totals = self._table.totals(self._trip.plan.packed)
        by_load: list[int] = np.argsort(totals, kind="stable").tolist()
        return [by_load[index] for index in _spread(len(by_load), most)]

    def load_changes(self, most: int) -> Longs:
        """The start, the stops where something is taken, and the return, thinned evenly to `most`."""
        stops: Longs = np.union1d([0, len(self.taken)], np.flatnonzero(self.taken))
        return stops[_spread(len(stops), most)]

    def stops(self) -> Iterator[Stop]:
        """The rows of the route, each made when it is asked for."""
        return stops_of(self._schedule)


def left_out_after(
    instance: Instance, solution: Solution, spec: ProblemSpec, item: int
) -> Iterator[LeftOutItem]:
    """The entries of `why_not` for the items numbered above `item`, each worked out when it is asked for."""
    problem = Problem.of(instance, spec)
    return left_out(problem, problem.plan(solution), range(item + 1, instance.item_count + 1))


def _spread(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    return [round(index) for index in np.linspace(0, count - 1, min(count, most))]
