"""Iterated local search on one priced tour, which changes by kicks or by the legs of another tour."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property

import numpy as np

from ccttp.algorithms.anneal.kernels.ab_cycles import CITIES, Differences, compare, new_differences
from ccttp.algorithms.anneal.kernels.edge_assembly import Assembly, new_assembly
from ccttp.algorithms.anneal.kernels.kick_and_descend import SliceSettings, kick_and_descend
from ccttp.algorithms.anneal.kernels.move_filter import new_move_filter
from ccttp.algorithms.anneal.kernels.move_log import new_move_log, replay
from ccttp.algorithms.anneal.kernels.priced_tour import PricedTour
from ccttp.algorithms.anneal.kernels.recombination import recombine
from ccttp.algorithms.anneal.schedule import WORK_S, Clock, Stage
from ccttp.algorithms.anneal.surrogate import STATE, Member, Surrogate, copy_of
from ccttp.algorithms.anneal.tuning import TUNING
from ccttp.compiling.randomness import new_stream
from ccttp.tours.kernels.lin_kernighan import MOVES, new_chain, path_of

_ITERATED, _EVOLUTION = TUNING.iterated_search, TUNING.evolution


class ThreadState:
    """One thread's copy of the tour."""

    def __init__(self, priced: PricedTour, rng: np.random.Generator, logs_moves: bool) -> None:
        self.priced = copy_of(priced)
        self.move_filter = new_move_filter(self.priced)
        self.path = path_of(priced.tour)
        self.chain = new_chain(len(priced.tour))
        self.stream = new_stream(rng)
        self.move_log = new_move_log(_ITERATED.move_log_size if logs_moves else 0)
        self._stops = np.arange(len(priced.tour), dtype=np.int32)

    def load(self, priced: PricedTour) -> None:
        for name in STATE:
            np.copyto(getattr(self.priced, name), getattr(priced, name))
        self.path.tour[:], self.path.positions[priced.tour] = priced.tour, self._stops


class IteratedSearch:
    """Several threads each kick their own copy for a moment. Then the first replays what the others found."""

    def __init__(self, surrogate: Surrogate, clock: Clock, rng: np.random.Generator, threads: int) -> None:
        self._surrogate, self._clock, self._run = surrogate, clock, surrogate.run
        self.threads = [ThreadState(surrogate.blank, rng, logs_moves=index > 0) for index in range(threads)]
        self._leader = self.threads[0]

    @cached_property
    def _scratch(self) -> tuple[Differences, Assembly]:
        stops = len(self._leader.path.tour)
        return new_differences(stops), new_assembly(stops)

    def load(self, member: Member) -> None:
        self._leader.load(member.priced)

    def reprice(self) -> None:
        self._surrogate.reprice(self._leader.priced)

    def member(self) -> Member:
        """The tour as it is now."""
        return Member(self._surrogate.value_of(self._leader.priced), copy_of(self._leader.priced))

    def cool(self, stage: Stage, pool: Executor, report: Callable[[], None]) -> None:
        """Kick until the stage ends, for one slice at least. Now and then it reprices and reports."""
        leader, *others = self.threads
        clock, pause_s = self._clock, _ITERATED.pricing_pause * self._surrogate.pricing_s
        base_s, city_s = _ITERATED.merge_interval_s
        round_s = base_s + city_s * len(leader.path.tour) if others else 0
        next_pricing_s = clock.now_s + pause_s
        while True:
            for thread in others:
                thread.load(leader.priced)
            round_end_s = min(clock.now_s + round_s, stage.end_s)
            futures = [pool.submit(self._kick, thread, stage, round_end_s) for thread in others]
            self._kick(leader, stage, round_end_s)
            for thread, future in zip(others, futures, strict=True):
                future.result()
                replay(thread.move_log, leader.path, leader.chain, leader.move_filter)
            self._run.checkpoint()
            if stage.is_over:
                return
            if next_pricing_s <= clock.now_s < stage.end_s - pause_s / 4:
                self.reprice()
                report()
                next_pricing_s = clock.now_s + pause_s

    def _kick(self, thread: ThreadState, stage: Stage, until_s: float) -> None:
        while True:
            work, temperature, _ = stage.next_slice()
            if len(self.threads) > 1:
                work = min(work, max((until_s - stage.clock.now_s) / WORK_S / 2, 5e4))
            settings = SliceSettings(work, temperature, self._surrogate.mean_leg)
            state = thread.path, thread.chain, thread.move_filter, thread.move_log, thread.stream
            stage.clock.count(kick_and_descend(self._surrogate.candidates, *state, settings))
            if stage.clock.now_s >= until_s or not self._run.goes_on():
                return

    def recombine(self, donors: list[Member], until_s: float) -> None:
        """Try each AB-cycle with each donor, while there is time."""
        thread, clock, unit = self._leader, self._clock, self._surrogate.leg_rent
        gains = -_EVOLUTION.repairable_loss * unit, _EVOLUTION.least_gain * unit
        taken, until_s = 0, until_s - self._surrogate.pricing_s
        for donor in donors:
            differences, assembly = self._scratch
            state = thread.path, thread.chain, thread.move_filter, differences, assembly, thread.stream
            compare(differences, thread.path, donor.priced.tour)
            while differences.counts[CITIES] and clock.now_s < until_s:
                taken += recombine(self._surrogate.candidates, *state, gains)
                clock.count(int(thread.chain.counters[MOVES]))
                self._run.checkpoint()
        if taken > _EVOLUTION.repricing_changes:
            self.reprice()
