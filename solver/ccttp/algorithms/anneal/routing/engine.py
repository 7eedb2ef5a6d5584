"""The routing search: successive halving over tours that are annealed."""

from functools import cached_property

from ccttp.algorithms.anneal.common.engine import Engine
from ccttp.algorithms.anneal.routing.operators import RoutingOperators


class RoutingEngine(Engine):
    supported_features = ("optional_stops", "one_way_distances", "pins")
    variant = "routing"

    @cached_property
    def operators(self) -> RoutingOperators:
        return RoutingOperators(self.run, self.clock)

    def call_slowest_kernels(self) -> None:
        start = self.operators.from_solution(self.run.problem.least_plan, self.regimes)
        self.operators.improve(start, 0, 1, self.run.rng)

    def call_other_kernels(self) -> None:
        self.operators.from_short_tour(self.regimes[0], 0, self.run.rng)
