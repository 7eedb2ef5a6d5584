"""The thief's search: evolution where there are many cities, and then successive halving.

The first solution is a packed greedy tour, so that there soon is an answer. Halving anneals the evolved tours
and new, poor ones. With few cities, or with no rent, there is no evolution.
"""

from functools import cached_property

import numpy as np

from ccttp.algorithms.anneal.common.clock import Stage
from ccttp.algorithms.anneal.common.engine import Engine
from ccttp.algorithms.anneal.common.halving import Halving
from ccttp.algorithms.anneal.common.individuals import Individual, ranked
from ccttp.algorithms.anneal.thief.evolution import Evolution
from ccttp.algorithms.anneal.thief.kernels.ab_cycles import compare, new_differences
from ccttp.algorithms.anneal.thief.kernels.edge_assembly import new_assembly
from ccttp.algorithms.anneal.thief.kernels.kick_and_descend import SliceSettings, kick_and_descend
from ccttp.algorithms.anneal.thief.kernels.move_filter import new_move_filter
from ccttp.algorithms.anneal.thief.kernels.priced_tour import (
    Pickup,
    PricedTour,
    new_priced_tour,
    pack_at_prices,
)
from ccttp.algorithms.anneal.thief.kernels.recombination import recombine
from ccttp.algorithms.anneal.thief.operators import Operators
from ccttp.algorithms.anneal.thief.schedule import core_seconds, evolution_schedule_of
from ccttp.algorithms.anneal.thief.tuning import RUNGS
from ccttp.compiling.randomness import new_stream
from ccttp.compiling.records import Rows
from ccttp.model.vehicle import Speeds
from ccttp.tours.kernels.geometry import geometry_of
from ccttp.tours.kernels.lin_kernighan import Candidates, new_chain, path_of


class ThiefEngine(Engine):
    supported_features = ("pins",)

    @cached_property
    def operators(self) -> Operators:
        return Operators(self.run, self.clock)

    def improve(self, halving: Halving, firsts: list[Individual], given: list[Individual]) -> None:
        seconds = self.clock.left_s
        if (halving_s := self.operators.improving_s(seconds)) >= seconds:
            return super().improve(halving, firsts, given)
        size = halving.size_for(halving_s)
        poor = int(size * halving.poor_share)
        evolved = self._evolved(firsts[0], given, halving_s, size - poor)
        if halving_s:
            halving.search(evolved + halving.starts(poor, 1))

    def _evolved(
        self, first: Individual, given: list[Individual], spared_s: float, count: int
    ) -> list[Individual]:
        """The best `count` individuals of an evolution that ends `spared_s` before the clock does."""
        run, clock, operators = self.run, self.clock, self.operators
        core_s = 0 if spared_s else core_seconds(run.problem.instance, clock.left_s)
        end_s = clock.end_s - spared_s - RUNGS.packing_reserve * (count * operators.packing_s + core_s)
        schedule = evolution_schedule_of(run, clock.now_s, end_s, count)
        evolution = Evolution(run, clock, self.pool, operators, schedule, ranked([first, *given])[0])
        tours = evolution.evolve(first.plan.tour, given[0].plan.tour if given else None, self.regimes)
        best = evolution.best
        del evolution  # to free its memory for the packings
        return ranked([best, *(operators.packed(tour, best, core_s) for tour in tours[:count])])[:count]

    def call_slowest_kernels(self) -> None:
        priced, stream = self._blank_tour(), new_stream(self.run.rng)
        stops = len(priced.tour)
        candidates = Candidates(np.zeros((stops, 1), dtype=np.int32), np.zeros((stops, 1)))
        state = candidates, path_of(priced.tour), new_chain(stops), new_move_filter(priced, 1)
        kick_and_descend(*state, stream, SliceSettings(0.0, 1.0, 1.0))
        recombine(*state, new_differences(stops), new_assembly(stops), stream, (0.0, 0.0))

    def call_other_kernels(self) -> None:
        operators, priced, regime, rng = self.operators, self._blank_tour(), self.regimes[0], self.run.rng
        individual = operators.from_short_tour(regime, 0, rng)
        if len(self.run.problem.weights) > 1:
            operators.anneal_packing(individual, 0, rng)
        packing = operators.pack(individual.plan.tour, regime, 0)
        operators.anneal(packing, regime, Stage(self.clock, 0.0, 0.0, 1.0, 1.0), 0, rng)
        pack_at_prices(priced)
        compare(new_differences(len(priced.tour)), path_of(priced.tour), priced.tour)

    def _blank_tour(self) -> PricedTour:
        """A priced tour with arrays of the right types, and nothing to pick up. Making it calls no kernel."""
        instance = self.run.problem.instance
        geometry = geometry_of(instance.coordinates, instance.metric)
        first_pickups = np.zeros(instance.city_count + 1, dtype=np.int32)
        return new_priced_tour(geometry, Speeds(1.0, 1.0, 0.0), first_pickups, Rows(Pickup, 1), 0.0)
