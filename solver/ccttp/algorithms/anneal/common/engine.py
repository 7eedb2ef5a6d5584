"""The course of a heuristic search: a first solution, the choice of regimes, and successive halving.

With `patience_s` a search plans to have cooled by the time that its patience would end. If a gain has put
that time off, it then starts anew, with its best solution as a warm start.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from typing import ClassVar

from ccttp.algorithms.anneal.common.clock import Clock
from ccttp.algorithms.anneal.common.halving import Halving
from ccttp.algorithms.anneal.common.individuals import Individual, IndividualOperators, in_regimes
from ccttp.algorithms.anneal.common.regimes import regimes_of
from ccttp.algorithms.anneal.common.tuning import HALVING
from ccttp.model.solution import Plan
from ccttp.search.state import RunState


class Engine(ABC):
    """The search of one run. A subclass supplies the operators that start and improve a solution."""

    supported_features: ClassVar[Collection[str]]
    # A key of `Anneal.variants`, if the engine's kernels do not depend on the number of scenarios.
    variant: ClassVar[str | None] = None

    def __init__(self, run: RunState) -> None:
        self.run, self.clock, self.regimes = run, Clock(run), regimes_of(run.problem)
        self.pool = ThreadPoolExecutor(run.budget.threads, "ccttp")

    @property
    @abstractmethod
    def operators(self) -> IndividualOperators: ...

    @abstractmethod
    def call_slowest_kernels(self) -> None:
        """Call the kernels that take longest to compile. `call_other_kernels` calls all the rest."""

    @abstractmethod
    def call_other_kernels(self) -> None: ...

    def search(self) -> None:
        with self.pool:
            try:
                self._search_from(self.run.warm_start)
                while self.clock.plan_on() and self.run.goes_on():
                    self._search_from(self.run.best)
                self.clock.finish()
            finally:
                # However this thread leaves, the others must not search on.
                self.run.stop_reason = self.run.stop_reason or "stopped"

    def improve(self, halving: Halving, firsts: list[Individual], given: list[Individual]) -> None:
        """Use the rest of the clock's time, starting from the first solutions and any warm start."""
        size = halving.size_for(self.clock.left_s)
        least = 1 if self.run.problem.vehicle.rent > 0 else HALVING.rentless_regimes
        firsts = firsts[: max(size // HALVING.other_regime_every, least)]
        halving.search(firsts + given + halving.starts(max(size - len(firsts), 0), halving.poor_share))

    def _search_from(self, start: Plan | None) -> None:
        firsts = self._first_individuals()
        given = [self.operators.from_solution(start, self.regimes)] if start else []
        self.improve(Halving(self.run, self.clock, self.pool, self.operators, self.regimes), firsts, given)

    def _first_individuals(self) -> list[Individual]:
        """One tour packed for each plausible regime, best first. Drops the others from `self.regimes`."""
        operators, instance = self.operators, self.run.problem.instance
        seconds = max(self.clock.left_s, 0)
        first = operators.first(self.regimes[0], self.run.rng)
        trials = in_regimes(operators, first, self.regimes, seconds, at_least=1)
        # The smaller the instance, the more a tour that suits a regime can make up for.
        profit = instance.profits[trials[0].plan.packed].sum()
        least = trials[0].plan.objective - HALVING.regime_lag * profit / math.sqrt(instance.city_count)
        plausible = [trial for trial in trials if trial.plan.objective >= least]
        self.regimes = [trial.regime for trial in plausible]
        return plausible
