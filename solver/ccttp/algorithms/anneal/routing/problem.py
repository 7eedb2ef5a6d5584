"""A problem as the routing kernels take it: one expected weight for each item, and a margin for the load."""

from functools import cached_property

import numpy as np

from ccttp.algorithms.anneal.common.regimes import RegimeObjective
from ccttp.algorithms.anneal.routing.kernels.linked_tour import RoutingProblem
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.algorithms.kernels.margin import Moments
from ccttp.compiling.records import Rows
from ccttp.model.arrays import Floats
from ccttp.model.distances import distances, two_way
from ccttp.model.fitting.factor_model import Sums, fitted
from ccttp.model.fitting.margin import MEAN, Margin
from ccttp.search.state import RunState
from ccttp.tours.kernels.geometry import Geometry, geometry_of
from ccttp.tours.neighbours import candidates_of


class RoutingModel:
    """The neighbours, distances, weights and margin that all tours of a run share."""

    def __init__(self, run: RunState) -> None:
        problem, instance = run.problem, run.problem.instance
        self._run, cities = run, instance.city_count
        self.metric = two_way(instance.metric)
        self.candidates = candidates_of(
            instance.coordinates, self.metric, *ROUTING.neighbours, run.checkpoint
        )
        self.item_cities = instance.item_cities - np.int32(1)
        # A weight far above the capacity overflows like any other, and would swamp the running sums.
        self._heaviest = 4 * instance.capacity
        listed = problem.listed_table
        count = len(listed.weights) if len(listed.weights) > 1 else 0
        self.rows: Floats = np.minimum(listed.weights[:count].T, self._heaviest, order="C")
        self.probabilities = listed.probabilities[:count].copy()
        self.margin = self._margin()

        free = np.flatnonzero(~(problem.required | problem.excluded))
        self.city_items = free[np.argsort(self.item_cities[free], kind="stable")].astype(np.int32)
        self.item_starts = np.append(0, np.bincount(self.item_cities[free], minlength=cities + 1).cumsum())
        self.is_optional = np.full(cities + 1, problem.visit == "packed")
        self.is_optional[[0, cities, *self.item_cities[problem.required]]] = False

    def compiled(self, within: RegimeObjective) -> RoutingProblem:
        problem = self._run.problem
        return RoutingProblem(
            *self._distances,
            problem.vehicle.speeds,
            float(within.rents.sum()),
            # Running sums drift, and what is found is scored afresh anyway.
            problem.vehicle.limit * (1 + 1e-10),
            not problem.instance.symmetric,
            self.candidates.cities,
            self.is_optional,
            self.item_starts.astype(np.int32),
            self.city_items,
            self.item_cities,
            problem.instance.profits.copy(),
            np.minimum(np.einsum("l,lj", within.shares, within.weights), self._heaviest),
            Rows(Moments, self.margin.moments),
        )

    @cached_property
    def _distances(self) -> tuple[Geometry, Floats]:
        instance = self._run.problem.instance
        geometry, cities = geometry_of(instance.coordinates, instance.metric), instance.city_count
        if not isinstance(instance.metric, str):
            return geometry, geometry.table
        if cities > ROUTING.most_tabulated_cities:
            return geometry, np.empty(0)
        stops = (np.arange(cities + 1) % cities).astype(np.int32)
        rows = []
        for origins in np.array_split(stops, 1 + cities**2 // 100_000):
            pairs = np.repeat(origins, len(stops)), np.tile(stops, len(origins))
            rows.append(distances(instance.coordinates, instance.metric, *pairs))
            self._run.checkpoint()
        return geometry, np.concatenate(rows)

    def _margin(self) -> Margin:
        """The rule's margin; else one fitted to the scenarios, whose k is set later; else the means."""
        problem = self._run.problem
        if problem.rule.margin:
            margin = problem.rule.margin
        elif len(self.probabilities):
            centres = self.rows.mean(axis=1)
            margin = fitted(
                centres, Sums.of(self.rows.T - centres, np.ones(self.rows.T.shape, np.bool_)), 1.0
            )
            margin.moments[:, MEAN] = problem.means
        else:
            margin = Margin.at_means(problem.means)
        most = 1e3 * self._heaviest
        return margin._replace(moments=np.minimum(margin.moments, [most, most**2, most]))
