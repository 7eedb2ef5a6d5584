"""What can be done to one contender of the race: start it, and give it a turn."""

from concurrent.futures import Executor
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ccttp.anneal.annealing import anneal_solution
from ccttp.anneal.course import Candidate, Stock, best_of
from ccttp.anneal.crossing import crossed, is_worth_crossing
from ccttp.anneal.offers import Offers
from ccttp.anneal.packing import Packing, pack
from ccttp.anneal.regimes import Regime
from ccttp.anneal.routing import Routing
from ccttp.anneal.schedule import Clock, Stage, plan_turn
from ccttp.arrays import Floats, Ints
from ccttp.distances import in_plane
from ccttp.problem import Plan
from ccttp.run import Run
from ccttp.tours.builder import TourBuilder
from ccttp.tours.construction import greedy_tour, reversed_tour
from ccttp.tours.neighbours import candidates_of

_KICK_S = 5e-5
# Up to this many cities a rough start is a random tour, and beyond it ever more rarely.
_SHUFFLED_CITIES = 20
# From this many cities on, a first answer does not wait for Lin-Kernighan.
_SLOW_CITIES = 5000
_NEIGHBOURS, _PER_QUADRANT = 14, 2


class Contender(NamedTuple):
    candidate: Candidate
    regime: Regime
    capacity_costs: Floats  # from its last packing


class Workshop:
    def __init__(self, run: Run, clock: Clock, pool: Executor) -> None:
        self._run, self._clock, self._pool = run, clock, pool
        self._instance = run.problem.instance
        self._stock = Stock(run.problem)
        self._offers: Offers | None = None
        self._crosses = is_worth_crossing(run.problem)
        # What a packing takes, its dynamic programs apart: a guess, until the clock may tell.
        one_s = 1.5e-3 + 4e-7 * self._instance.city_count + 2e-7 * self._instance.item_count
        is_single = len(run.problem.weights) == 1
        self.packing_s = one_s if is_single else 4 * one_s + 6e-8 * run.problem.weights.size

    @cached_property
    def _builder(self) -> TourBuilder:
        return TourBuilder(self._instance.coordinates, self._instance.metric, self._run.checkpoint)

    @cached_property
    def _neighbours(self) -> Ints:
        coordinates, metric = self._instance.coordinates, self._instance.metric
        return candidates_of(coordinates, metric, _NEIGHBOURS, _PER_QUADRANT, self._run.checkpoint).cities

    def _offers_for(self, contender: Contender) -> Offers:
        """With one scenario they never change."""
        if self._offers is None or len(self._run.problem.weights) > 1:
            packing = Packing(contender.candidate, contender.capacity_costs)
            offers = self._offers = Offers(self._run, self._stock, packing)
            return offers
        return self._offers

    def pack(self, tour: Ints, regime: Regime, seconds: float, start: Candidate | None = None) -> Packing:
        return pack(self._run, self._stock.along(tour), regime, seconds, start)

    def enter(self, tour: Ints, regime: Regime) -> Contender:
        started_s = self._clock.now_s
        candidate, capacity_costs = self.pack(tour, regime, 0)
        if self._clock.is_real:
            self.packing_s = (self.packing_s + self._clock.now_s - started_s) / 2
        return Contender(candidate, regime, capacity_costs)

    def start_short(
        self, regime: Regime, seconds: float, rng: np.random.Generator, is_first: bool = False
    ) -> Contender:
        """From a short tour, with as many kicks as about these seconds allow, in its better direction."""
        clock, cities = self._clock, self._instance.city_count
        tour = self._greedy(0.1, rng)
        if is_first and cities > _SLOW_CITIES:
            self.enter(tour, regime)
        kicks = int(min(seconds / _KICK_S, cities)) if cities > 4 else 0
        shortening = self._builder.start(tour, rng)
        while shortening.advance(kicks):
            self._run.checkpoint()
            if clock.is_real and clock.now_s > clock.end_s - 3 * self.packing_s:
                break
        ways = (self.enter(way, regime) for way in (shortening.tour, reversed_tour(shortening.tour)))
        return max(ways, key=lambda contender: contender.candidate.objective)

    def start_rough(self, regime: Regime, rng: np.random.Generator) -> Contender:
        """From a poor tour in either direction. The short tours of a small instance are all alike."""
        cities = self._instance.city_count
        if rng.random() < _SHUFFLED_CITIES / cities:
            return self.enter(np.array([0, *rng.permutation(range(1, cities)), cities], np.int32), regime)
        tour = self._greedy(2.0, rng)
        return self.enter(reversed_tour(tour) if rng.random() < 0.5 else tour, regime)

    def resume(self, plan: Plan, regimes: list[Regime]) -> Contender:
        """From a given solution, in the regime that is nearest to it."""
        problem = self._run.problem
        candidate = self._stock.along(np.append(plan.tour, np.int32(len(plan.tour)))).score(plan.packed)
        fit = problem.probabilities[candidate.totals <= problem.load_limit].sum()
        regime = min(regimes, key=lambda regime: abs(regime.level - fit))
        candidate, capacity_costs = self.pack(candidate.tour, regime, 0, candidate)
        return Contender(candidate, regime, capacity_costs)

    def turn(
        self, contender: Contender, seconds: float, heat: float, rng: np.random.Generator, threads: int
    ) -> Contender:
        """Route, pack, anneal, settle and cross. The contender comes back no worse."""
        clock, (best, regime, _) = self._clock, contender
        plan = plan_turn(self._instance, seconds, heat, threads, rng)
        crossing_s = 2 * self.packing_s if self._crosses and seconds > 10 * self.packing_s else 0
        end_s = clock.now_s + seconds - 1.3 * (self.packing_s + plan.core_s) - crossing_s
        settling_s = plan.settling_share * (end_s - clock.now_s)
        if settling_s > 0:
            end_s -= settling_s + self.packing_s + plan.core_s
        tour = best.tour
        if plan.annealing_share < 1:
            routing_end_s = end_s - plan.annealing_share * (end_s - clock.now_s)
            stage = Stage(clock, clock.now_s, routing_end_s, *plan.routing_temperatures)
            tour, best = self.route(contender, stage, rng, threads)
        packing = self.pack(tour, regime, plan.core_s, best)
        best = best_of(packing.candidate, best)
        if plan.annealing_share > 0:
            stage = Stage(clock, clock.now_s, end_s, *plan.annealing_temperatures)
            best = best_of(best, self.anneal(packing, regime, stage, plan.core_s, rng))
        if settling_s > 0:
            # Both searches above drift to packings that suit many tours, and so away from a rare good one.
            stage = Stage(clock, clock.now_s, clock.now_s + settling_s, *plan.settling_temperatures)
            held = packing._replace(candidate=best)
            best = best_of(best, self.anneal(held, regime, stage, plan.core_s, rng, holds_items=True))
        if crossing_s:
            before, best = (
                best,
                crossed(self._run, self._stock.along(best.tour), best, packing.capacity_costs),
            )
            regime = regime if best is before else regime.like(self._run.problem, best.totals)
        return Contender(best, regime, packing.capacity_costs)

    def route(
        self, contender: Contender, stage: Stage, rng: np.random.Generator, threads: int
    ) -> tuple[Ints, Candidate]:
        """The last tour, and the best solution so far. It packs now and then, in case the run is stopped."""
        (best, regime, _), offers = contender, self._offers_for(contender)
        routing = Routing(self._run, self._stock, self._builder, offers, best, regime, rng, threads)
        while True:
            pause_s = self._clock.now_s + max(1.0, 40 * self.packing_s)
            routing.advance(stage, min(pause_s, stage.end_s), self._pool)
            if stage.is_over:
                return routing.tour, best
            best = best_of(best, self.pack(routing.tour, regime, 0, best).candidate)

    def anneal(
        self,
        packing: Packing,
        regime: Regime,
        stage: Stage,
        core_s: float,
        rng: np.random.Generator,
        holds_items: bool = False,
    ) -> Candidate:
        """The best solution met, packed again if it is a new one."""
        geometry, neighbours = self._builder.geometry, self._neighbours
        best = anneal_solution(self._run, self._stock, geometry, neighbours, packing, stage, rng, holds_items)
        return best if best is packing.candidate else self.pack(best.tour, regime, core_s, best).candidate

    def _greedy(self, noise: float, rng: np.random.Generator) -> Ints:
        points = in_plane(self._instance.coordinates, self._instance.metric)
        return greedy_tour(points, noise, rng, self._run.checkpoint)
