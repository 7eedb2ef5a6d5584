"""A population of tours that shrinks as time passes.

A child starts as a new short tour, or as a copy of a member. It is heated and cooled by iterated local
search, takes what it can from other members, and then replaces its parent or the worst. The population
shrinks to one as the time runs out. More time buys more members and more children.

Each thread breeds children of its own and never waits for another, and recombination adds up their gains.
"""

import threading
from concurrent.futures import Executor
from functools import partial

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.common.individuals import Individual, in_regimes, ranked
from ccttp.algorithms.anneal.common.regimes import Regime
from ccttp.algorithms.anneal.thief.iterated_search import IteratedSearch
from ccttp.algorithms.anneal.thief.operators import Operators
from ccttp.algorithms.anneal.thief.population import Population
from ccttp.algorithms.anneal.thief.schedule import EvolutionSchedule
from ccttp.algorithms.anneal.thief.surrogate import Member
from ccttp.algorithms.anneal.thief.tuning import EVOLUTION
from ccttp.model.arrays import Ints
from ccttp.search.state import RunState
from ccttp.tours.construction import reversed_tour


class Evolution:
    def __init__(
        self,
        run: RunState,
        clock: Clock,
        pool: Executor,
        operators: Operators,
        schedule: EvolutionSchedule,
        best: Individual,
    ) -> None:
        self._run, self._clock, self._pool, self._operators, self._schedule = (
            run,
            clock,
            pool,
            operators,
            schedule,
        )
        self.best = best
        self._surrogate = operators.surrogate_near(self.best)
        self._population = Population(EVOLUTION.twin_tolerance * self._surrogate.leg_rent)
        self._lock = threading.Lock()
        self._unstarted: list[Ints | None] = []
        self._put_off_offer()

    def evolve(self, greedy: Ints, given: Ints | None, regimes: list[Regime]) -> list[Ints]:
        """Evolve from `greedy`, any `given` tour and new ones, and return the last tours, best first."""
        schedule, self._given = self._schedule, given
        firsts = (
            [greedy]
            if given is None
            else [given, greedy][: max(round(schedule.size), 2 * (schedule.children > 1), 1)]
        )
        self._unstarted = [*firsts, *[None] * (round(schedule.size) - len(firsts))]
        for end_s in schedule.epoch_ends_s:
            rngs = self._run.rng.spawn(schedule.threads)
            futures = [self._pool.submit(self._breed, end_s, rng) for rng in rngs[1:]]
            self._breed(end_s, rngs[0])
            for future in futures:
                future.result()
            tours = [self._surrogate.tour_of(member.priced) for member in self._population.members]
            if end_s < schedule.end_s:
                self._renew_surrogate(tours, regimes)
        return tours

    def _renew_surrogate(self, tours: list[Ints], regimes: list[Regime]) -> None:
        # On a large instance, two surrogates at once would be the peak of the run's memory.
        del self._surrogate, self._population
        leader, seconds = (
            self._operators.packed(tours[0], self.best, 0),
            self._clock.now_s - self._schedule.start_s,
        )
        self.best = ranked([self.best, *in_regimes(self._operators, leader, regimes, seconds)])[0]
        self._surrogate = self._operators.surrogate_near(self.best)
        self._population = Population(EVOLUTION.twin_tolerance * self._surrogate.leg_rent)
        for tour in tours:
            self._population.admit(self._surrogate.member_for(tour))

    def _breed(self, until_s: float, rng: np.random.Generator) -> None:
        clock, schedule, population = self._clock, self._schedule, self._population
        search = IteratedSearch(self._surrogate, clock, rng)
        is_last = False
        while not is_last and (clock.now_s < until_s or not population.members):
            parent = self._begin_child(search, rng)
            children_left = max(round((until_s - clock.now_s) / schedule.child_s), 1)
            end_s, is_last = clock.now_s + (until_s - clock.now_s) / children_left, children_left == 1
            is_alone = not population.members and schedule.threads == 1
            if is_last and not is_alone:
                end_s -= EVOLUTION.closing_pricings * self._surrogate.pricing_s
            search.cool(
                Stage(clock, clock.now_s, end_s, *schedule.temperatures), partial(self._offer, search)
            )
            if not (is_last and is_alone):
                search.reprice()
            self._recombine(search, parent, until_s, rng)
            population.shrink(schedule.size_at(clock.now_s))
            self._offer()

    def _begin_child(self, search: IteratedSearch, rng: np.random.Generator) -> Member | None:
        """Load a random parent into `search` and return it; or, to fill the population, load a new tour."""
        with self._lock:
            is_new = bool(self._unstarted) or not self._population.members
            tour = self._unstarted.pop(0) if self._unstarted else None
        if not is_new:
            parent = self._population.draw(rng)
            search.load(parent)
            return parent
        if tour is None or tour is not self._given:
            tour = self._operators.short_tour(tour, self._schedule.tour_s, rng)
        ways = map(self._surrogate.member_for, (tour, reversed_tour(tour)))
        search.load(max(ways, key=lambda member: member.value))
        return None

    def _recombine(
        self, search: IteratedSearch, parent: Member | None, until_s: float, rng: np.random.Generator
    ) -> None:
        """Recombine the child with some members and with its parent, and then admit it to the population."""
        population, parents = self._population, [parent] if parent else []
        known = population.members
        others = [member for member in known if member is not parent]
        donors = [others[index] for index in rng.permutation(len(others))[: EVOLUTION.donors]]
        search.recombine(donors + parents, until_s)
        # Other threads end their children at about the same time, and their gains add to this one's.
        newcomers = [member for member in population.members if all(member is not old for old in known)]
        search.recombine(newcomers[: EVOLUTION.donors], until_s)
        population.admit(search.member(), parent if rng.random() < EVOLUTION.crowding else None)

    def _put_off_offer(self) -> None:
        now_s, pause_s = self._clock.now_s, EVOLUTION.offer_pause * self._operators.packing_s
        self._next_offer_s = now_s + max(min(now_s / 4, 1.0), pause_s)

    def _offer(self, search: IteratedSearch | None = None) -> None:
        """Now and then, pack the best tour exactly and offer it to the run, in case the run is stopped."""
        if self._next_offer_s <= self._clock.now_s < self._schedule.end_s - 3 * self._operators.packing_s:
            self._put_off_offer()
            members = [*self._population.members[:1], *([search.member()] if search else [])]
            tour = self._surrogate.tour_of(max(members, key=lambda member: member.value).priced)
            packed = self._operators.packed(tour, self.best, 0)
            self.best = ranked([self.best, packed])[0]
