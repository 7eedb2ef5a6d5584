"""The routing search: successive halving over plans that are annealed."""

from functools import cached_property

from ccttp.algorithms.anneal.common.engine import Engine
from ccttp.algorithms.anneal.common.regimes import Regime
from ccttp.algorithms.anneal.routing.operators import RoutingOperators
from ccttp.search.short_tours import load_tour_kernels
from ccttp.search.state import RunState


class RoutingEngine(Engine):
    supported_features = ("optional_stops", "one_way_distances", "pins", "fleet")
    variant = "routing"

    def __init__(self, run: RunState) -> None:
        super().__init__(run)
        if run.problem.fleet or run.problem.objective.at_means:
            # The kernels count the scenarios that fit, whichever they are.
            self.regimes = [Regime(run.problem.rule.least_probability)]

    @cached_property
    def operators(self) -> RoutingOperators:
        return RoutingOperators(self.run, self.clock)

    def call_slowest_kernels(self) -> None:
        self.operators.from_solution(self.run.problem.least_plan, self.regimes)

    def call_other_kernels(self) -> None:
        load_tour_kernels()
