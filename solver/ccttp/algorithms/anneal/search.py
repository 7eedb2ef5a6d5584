"""The course of a run: a first solution, the choice of regimes, evolution, and successive halving.

The first solution is a packed greedy tour, so that there soon is an answer. Halving anneals the evolved tours
and new, poor ones, each round cooler. With few cities, or with no rent, there is no evolution before it.

With `patience_s` the search plans to have cooled by the time that its patience would end. After a gain it
starts anew, with its best solution as a member, as a warm start is.
"""

import math
from concurrent.futures import Executor, ThreadPoolExecutor

from ccttp.algorithms.anneal.enumeration import enumerate_solutions, is_tiny
from ccttp.algorithms.anneal.evolution import Evolution
from ccttp.algorithms.anneal.halving import Halving
from ccttp.algorithms.anneal.individuals import Individual, IndividualOperators, in_regimes, ranked
from ccttp.algorithms.anneal.operators import Operators
from ccttp.algorithms.anneal.regimes import regimes_of
from ccttp.algorithms.anneal.routing.operators import RouteOperators
from ccttp.algorithms.anneal.schedule import Clock, core_seconds, evolution_plan_of
from ccttp.algorithms.anneal.tuning import TUNING
from ccttp.algorithms.compiled import needs_routing
from ccttp.model.solution import Plan
from ccttp.search.state import RunState

_HALVING, _STARTS = TUNING.halving, TUNING.starts


def search(run: RunState) -> None:
    instance = run.problem.instance
    if is_tiny(run):
        enumerate_solutions(run)
    elif instance.rent == 0 and not instance.item_count:
        run.stop_reason = "optimal"
    else:
        search_heuristically(run)


def search_heuristically(run: RunState) -> None:
    clock = Clock(run)
    with ThreadPoolExecutor(run.budget.threads, "ccttp") as pool:
        try:
            course = _Course(run, clock, pool)
            course.search(run.warm_start)
            while clock.plan_on() and run.goes_on():
                course.search(run.best)
            clock.finish()
        finally:
            # However this thread leaves, the others must not search on.
            run.stop_reason = run.stop_reason or "stopped"


class _Course:
    def __init__(self, run: RunState, clock: Clock, pool: Executor) -> None:
        self._run, self._clock, self._pool = run, clock, pool
        is_routed = needs_routing(run.problem.visit, run.problem.instance)
        self._operators: IndividualOperators = (RouteOperators if is_routed else Operators)(run, clock)
        self._regimes = regimes_of(run.problem)

    def search(self, start: Plan | None) -> None:
        """Until the clock's end."""
        clock, operators, instance = self._clock, self._operators, self._run.problem.instance
        firsts = self._first_individuals()
        given = [operators.from_solution(start, self._regimes)] if start else []
        halving = Halving(self._run, clock, self._pool, operators, self._regimes)
        seconds = clock.end_s - clock.now_s
        poor_share = min(_STARTS.poor_cities / instance.city_count, _STARTS.most_poor_share)
        if isinstance(operators, Operators) and (halving_s := operators.improving_s(seconds)) < seconds:
            size = halving.size_for(halving_s)
            poor = int(size * poor_share)
            evolved = self._evolved(operators, firsts[0], given, halving_s, size - poor)
            if halving_s:
                halving.search(evolved + halving.starts(poor, 1))
            return
        size = halving.size_for(seconds)
        firsts = firsts[
            : max(size // _HALVING.other_regime_every, 1 if instance.rent > 0 else _HALVING.rentless_regimes)
        ]
        halving.search(firsts + given + halving.starts(max(size - len(firsts), 0), poor_share))

    def _first_individuals(self) -> list[Individual]:
        """One tour in each plausible regime, ranked. The other regimes are given up."""
        operators, instance = self._operators, self._run.problem.instance
        seconds = max(self._clock.end_s - self._clock.now_s, 0)
        first = operators.first(self._regimes[0], self._run.rng)
        trials = in_regimes(operators, first, self._regimes, seconds, at_least=1)
        # The smaller the instance, the more a tour that suits a regime can make up for.
        profit = instance.profits[trials[0].plan.packed].sum()
        least = trials[0].plan.objective - _HALVING.regime_margin * profit / math.sqrt(instance.city_count)
        plausible = [trial for trial in trials if trial.plan.objective >= least]
        self._regimes = [trial.regime for trial in plausible]
        return plausible

    def _evolved(
        self, operators: Operators, first: Individual, given: list[Individual], spared_s: float, count: int
    ) -> list[Individual]:
        """Up to so many of the best, in time to leave some seconds."""
        run, clock = self._run, self._clock
        core_s = 0 if spared_s else core_seconds(run.problem.instance, clock.end_s - clock.now_s)
        end_s = (
            clock.end_s - spared_s - TUNING.rounds.packing_reserve * (count * operators.packing_s + core_s)
        )
        plan = evolution_plan_of(run, clock.now_s, end_s, count)
        evolution = Evolution(run, clock, self._pool, operators, plan, ranked([first, *given])[0])
        tours = evolution.evolve(first.plan.tour, given[0].plan.tour if given else None, self._regimes)
        best = evolution.best
        del evolution  # its memory, for the packings
        return ranked([best, *(operators.packed(tour, best, core_s) for tour in tours[:count])])[:count]
