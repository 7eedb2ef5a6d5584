"""Iterated local search on one priced tour, which changes by kicks or by the legs of another tour.

- Kicks move a short segment, splice a loop in elsewhere, or reconnect a few cuts. Wide ones reorder large
  parts of the tour, if an estimate in O(1) says that long legs would run earlier. The Metropolis rule accepts
  the result.
- A descent repairs the new legs by Lin-Kernighan, with only those of its moves that raise the objective. It
  also moves short strings between two passes through one place. Where the load hardly slows the thief, chains
  are deeper and the search is cooler.
- In recombination, each AB-cycle is exchanged alone, descended from, and kept if it gains.
- A changed tour is evaluated as segments of the old one. A long segment that hardly moves keeps its items.
  Any other is repacked at the prices of its new place, as CoCo (Namazi et al.) repacks a reversed segment.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.thief.kernels.ab_cycles import Differences, compare, new_differences
from ccttp.algorithms.anneal.thief.kernels.edge_assembly import Assembly, new_assembly
from ccttp.algorithms.anneal.thief.kernels.kick_and_descend import SliceSettings, kick_and_descend
from ccttp.algorithms.anneal.thief.kernels.move_filter import MoveFilter, new_move_filter
from ccttp.algorithms.anneal.thief.kernels.recombination import recombine
from ccttp.algorithms.anneal.thief.surrogate import Member, Surrogate, copy_of
from ccttp.algorithms.anneal.thief.tuning import EVOLUTION, ITERATED_SEARCH
from ccttp.compiling.randomness import new_stream
from ccttp.tours.kernels.lin_kernighan import Candidates, Chain, Path, new_chain, path_of


class IteratedSearch:
    """One thread's search, on its own copy of a member's priced tour."""

    def __init__(self, surrogate: Surrogate, clock: Clock, rng: np.random.Generator) -> None:
        self._surrogate, self._clock, self._run = surrogate, clock, surrogate.run
        self.priced = surrogate.blank
        self.path, self.stream = path_of(self.priced.tour), new_stream(rng)
        self._stops, self._chain = self.priced.tour.copy(), new_chain(len(self.priced.tour))
        is_like_tsp = surrogate.contrast < ITERATED_SEARCH.shortest_tour_contrast
        self._heat = ITERATED_SEARCH.shortest_tour_heat if is_like_tsp else 1.0
        self._filter = new_move_filter(self.priced, ITERATED_SEARCH.chain_moves[is_like_tsp])

    @property
    def _state(self) -> tuple[Candidates, Path, Chain, MoveFilter]:
        return self._surrogate.candidates, self.path, self._chain, self._filter._replace(priced=self.priced)

    @cached_property
    def _scratch(self) -> tuple[Differences, Assembly]:
        return new_differences(len(self._stops)), new_assembly(len(self._stops))

    def load(self, member: Member) -> None:
        self.priced = copy_of(member.priced)
        self.path.tour[:], self.path.positions[self.priced.tour] = self.priced.tour, self._stops

    def reprice(self) -> None:
        self._surrogate.reprice(self.priced)

    def member(self) -> Member:
        """A copy of the present tour, with its value."""
        return Member(self._surrogate.value_of(self.priced), copy_of(self.priced))

    def kick(self, work: float, temperature: float) -> None:
        settings = SliceSettings(work, self._heat * temperature, self._surrogate.mean_leg)
        self._clock.count(kick_and_descend(*self._state, self.stream, settings))
        self._run.checkpoint()

    def cool(self, stage: Stage, report: Callable[[], None]) -> None:
        """Kick until the stage ends, for one slice at least. Now and then, reprice and call `report`."""
        clock, pause_s = self._clock, ITERATED_SEARCH.pricing_pause * self._surrogate.pricing_s
        next_pricing_s = clock.now_s + pause_s
        while True:
            cooling = stage.next_slice()
            self.kick(cooling.work, cooling.first)
            if stage.is_over:
                return
            if next_pricing_s <= clock.now_s < stage.end_s - pause_s / 4:
                self.reprice()
                report()
                next_pricing_s = clock.now_s + pause_s

    def recombine(self, donors: list[Member], until_s: float) -> None:
        """Try each AB-cycle with each donor, while there is time."""
        clock, unit = self._clock, self._surrogate.leg_rent
        gains = -EVOLUTION.repairable_loss * unit, EVOLUTION.least_gain * unit
        taken, until_s = 0, until_s - self._surrogate.pricing_s
        for donor in donors:
            differences, assembly = self._scratch
            compare(differences, self.path, donor.priced.tour)
            while differences.counts.cities and clock.now_s < until_s:
                taken += recombine(*self._state, differences, assembly, self.stream, gains)
                clock.count(self._chain.counters.moves)
                self._run.checkpoint()
        if taken > EVOLUTION.repricing_changes:
            self.reprice()
