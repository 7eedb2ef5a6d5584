"""What is done to one individual: how it is started, and how it is improved.

Annealing drifts towards packings that suit many tours, and so away from a rare good one. The end of a rung
therefore polishes the best solution: it anneals the tour alone, with the items held.
"""

from functools import cached_property

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity, ScoredPlan, best_of
from ccttp.algorithms.anneal.common.individuals import Individual, ranked
from ccttp.algorithms.anneal.common.regimes import Regime, nearest_regime
from ccttp.algorithms.anneal.common.tuning import COSTS, HALVING
from ccttp.algorithms.anneal.thief.annealing import anneal_solution
from ccttp.algorithms.anneal.thief.flip_search import climb_by_flips, is_worth_climbing
from ccttp.algorithms.anneal.thief.knapsack import anneal_packing, is_knapsack
from ccttp.algorithms.anneal.thief.packing import Packing, pack
from ccttp.algorithms.anneal.thief.pickups import PickupTable
from ccttp.algorithms.anneal.thief.schedule import is_annealed, schedule_of
from ccttp.algorithms.anneal.thief.surrogate import Surrogate
from ccttp.algorithms.anneal.thief.tuning import ANNEALING, EVOLUTION, KNAPSACKS, RUNGS, STARTS
from ccttp.model.arrays import Ints
from ccttp.model.distances import in_plane
from ccttp.model.solution import Plan
from ccttp.search.state import RunState
from ccttp.tours.builder import TourBuilder
from ccttp.tours.construction import greedy_tour, reversed_tour
from ccttp.tours.neighbours import candidates_of


class Operators:
    city_s = HALVING.city_s

    def __init__(self, run: RunState, clock: Clock) -> None:
        self._run, self._clock = run, clock
        self._instance = run.problem.instance
        self._by_city = ItemsByCity(run)
        self._climbs = is_worth_climbing(run.problem)
        # The seconds to pack a tour, without dynamic programs. A real clock corrects this guess later.
        (base_s, city_s, item_s), (factor, weight_s) = COSTS.packing, COSTS.scenario_packing
        one_s = base_s + city_s * self._instance.city_count + item_s * self._instance.item_count
        several_s = factor * one_s + weight_s * run.problem.weights.size
        self.packing_s = one_s if run.problem.is_classical else several_s

    @cached_property
    def _builder(self) -> TourBuilder:
        return TourBuilder(self._instance.coordinates, self._instance.metric, self._run.checkpoint)

    @cached_property
    def _neighbours(self) -> Ints:
        coordinates, metric = self._instance.coordinates, self._instance.metric
        return candidates_of(coordinates, metric, *ANNEALING.neighbours, self._run.checkpoint).cities

    def surrogate_near(self, individual: Individual) -> Surrogate:
        plan, regime, capacity_costs = individual
        pickups = PickupTable(self._run, self._by_city, Packing(plan, capacity_costs))
        return Surrogate(self._by_city, self._builder, pickups, plan, regime)

    def packed(self, tour: Ints, like: Individual, seconds: float) -> Individual:
        plan, capacity_costs = self.pack(tour, like.regime, seconds, like.plan)
        return Individual(plan, like.regime, capacity_costs)

    def pack(self, tour: Ints, regime: Regime, seconds: float, start: ScoredPlan | None = None) -> Packing:
        return pack(self._run, self._by_city.along(tour), regime, seconds, start)

    def from_tour(self, tour: Ints, regime: Regime) -> Individual:
        started_s = self._clock.now_s
        plan, capacity_costs = self.pack(tour, regime, 0)
        if self._clock.is_real:
            self.packing_s = (self.packing_s + self._clock.now_s - started_s) / 2
        return Individual(plan, regime, capacity_costs)

    def in_regime(self, individual: Individual, regime: Regime) -> Individual:
        return self.from_tour(individual.plan.tour, regime)

    def first(self, regime: Regime, rng: np.random.Generator) -> Individual:
        """The first individual. Its tour is only greedy where evolution will shorten it, to answer soon."""
        if self._instance.city_count < EVOLUTION.least_cities:
            return self.from_short_tour(regime, np.inf, rng)
        return self.from_tour(self._greedy(STARTS.short_noise, rng), regime)

    def from_short_tour(self, regime: Regime, seconds: float, rng: np.random.Generator) -> Individual:
        """An individual from a new short tour, which is packed in both directions to take the better."""
        tour = self.short_tour(None, seconds, rng)
        return ranked([self.from_tour(way, regime) for way in (tour, reversed_tour(tour))])[0]

    def short_tour(self, greedy: Ints | None, seconds: float, rng: np.random.Generator) -> Ints:
        """Shorten `greedy`, or a new greedy tour, by about `seconds` of chained Lin-Kernighan."""
        clock, cities = self._clock, self._instance.city_count
        most_kicks = STARTS.kicks_per_city * cities if cities > 4 else 0
        # A real clock ends the kicks itself, so it may plan for more than are likely to fit.
        kicks = int(min(seconds / COSTS.kick * (3 if clock.is_real else 1), most_kicks))
        search = self._builder.start(self._greedy(STARTS.short_noise, rng) if greedy is None else greedy, rng)
        end_s, last_s = clock.now_s + seconds, clock.end_s - STARTS.reserved_packings * self.packing_s
        while search.advance(kicks):
            self._run.checkpoint()
            if clock.is_real and clock.now_s > (min(end_s, last_s) if search.kicks else last_s):
                break
        return search.tour

    def from_poor_tour(self, regime: Regime, rng: np.random.Generator) -> Individual:
        """An individual from a random or noisily greedy tour, since short tours of few cities are alike."""
        cities = self._instance.city_count
        if rng.random() < STARTS.random_cities / cities:
            return self.from_tour(np.array([0, *rng.permutation(range(1, cities)), cities], np.int32), regime)
        tour = self._greedy(STARTS.poor_noise, rng)
        return self.from_tour(reversed_tour(tour) if rng.random() < 0.5 else tour, regime)

    def from_solution(self, given: Plan, regimes: list[Regime]) -> Individual:
        """An individual from a given solution, repacked in the regime that is nearest to it."""
        plan = self._by_city.along(np.append(given.tour, np.int32(len(given.tour)))).score(given.packed)
        regime = nearest_regime(self._run.problem, plan, regimes)
        plan, capacity_costs = self.pack(plan.tour, regime, 0, plan)
        return Individual(plan, regime, capacity_costs)

    def improving_s(self, seconds: float) -> float:
        """How many of `seconds` are better spent on `improve` than on evolution."""
        cities, problem = self._instance.city_count, self._run.problem
        is_small = cities < EVOLUTION.least_cities if self._instance.item_count else cities <= 4
        if self._instance.rent == 0 or is_small:
            return seconds
        anneals = is_annealed(self._instance)
        share = (RUNGS.annealed_items / self._instance.item_count) ** 2 if anneals else 0.0
        share = min(share, RUNGS.most_annealing_share)
        share = share if share * seconds > 8 * self.packing_s else 0.0
        if self._climbs and is_knapsack(problem):
            share = max(share, KNAPSACKS.shares[1])
        packings, least_packings = RUNGS.climbing_packings
        if not self._climbs or (least_packings + 2) * self.packing_s >= seconds / 2:
            return share * seconds
        # Only annealing could use what the climb leaves of a longer rung.
        return max(share * seconds, ((least_packings if anneals else packings) + 2) * self.packing_s)

    def improve(
        self, individual: Individual, seconds: float, temperature_scale: float, rng: np.random.Generator
    ) -> Individual:
        """Pack, anneal, polish and hill-climb an individual for about `seconds`. The result is no worse."""
        if self._climbs and is_knapsack(self._run.problem):
            share = KNAPSACKS.shares[self._instance.rent > 0]
            individual, seconds = self.anneal_packing(individual, share * seconds, rng), (1 - share) * seconds
            if self._instance.rent == 0 and seconds < 4 * self.packing_s:
                return individual
        clock, (best, regime, _) = self._clock, individual
        schedule = schedule_of(self._instance, seconds, temperature_scale, rng)
        packings, least_packings = RUNGS.climbing_packings
        climbs = self._climbs and (not schedule.anneals or seconds > least_packings * self.packing_s)
        climbing_s = packings * self.packing_s if climbs else 0
        reserve_s = RUNGS.packing_reserve * (self.packing_s + schedule.core_s)
        end_s = clock.now_s + seconds - reserve_s - climbing_s
        polishing_s = schedule.polishing_share * (end_s - clock.now_s) if schedule.anneals else 0
        if polishing_s > 0:
            end_s -= polishing_s + self.packing_s + schedule.core_s
        packing = self.pack(best.tour, regime, schedule.core_s, best)
        best = best_of(packing.plan, best)
        if schedule.anneals:
            stage = Stage(clock, clock.now_s, end_s, *schedule.annealing_temperatures)
            best = best_of(best, self.anneal(packing, regime, stage, schedule.core_s, rng))
        if polishing_s > 0:
            stage = Stage(clock, clock.now_s, clock.now_s + polishing_s, *schedule.polishing_temperatures)
            held = packing._replace(plan=best)
            best = best_of(best, self.anneal(held, regime, stage, schedule.core_s, rng, holds_items=True))
        if climbs:
            climbed = climb_by_flips(self._run, self._by_city.along(best.tour), best, packing.capacity_costs)
            if climbed is not best:
                best, regime = climbed, regime.like(self._run.problem, climbed.totals)
        return Individual(best, regime, packing.capacity_costs)

    def anneal_packing(self, individual: Individual, seconds: float, rng: np.random.Generator) -> Individual:
        clock, best, tuning = self._clock, individual.plan, KNAPSACKS
        fixed_tour, coolings = self._by_city.along(best.tour), max(round(seconds / tuning.cooling_s), 1)
        for end_s in clock.now_s + seconds * np.arange(1, coolings + 1) / coolings:
            best = anneal_packing(
                fixed_tour, best, Stage(clock, clock.now_s, end_s, *tuning.temperatures), rng
            )
            self._run.checkpoint()
        return individual._replace(plan=best, regime=individual.regime.like(self._run.problem, best.totals))

    def anneal(
        self,
        packing: Packing,
        regime: Regime,
        stage: Stage,
        core_s: float,
        rng: np.random.Generator,
        holds_items: bool = False,
    ) -> ScoredPlan:
        """Anneal for a stage, and return the best solution met, packed again if it is a new one."""
        geometry, neighbours = self._builder.geometry, self._neighbours
        best, last = anneal_solution(
            self._run, self._by_city, geometry, neighbours, packing, stage, rng, holds_items
        )
        start = best if last.objective > -np.inf else last
        return (
            best
            if start is packing.plan
            else best_of(self.pack(start.tour, regime, core_s, start).plan, best)
        )

    def _greedy(self, noise: float, rng: np.random.Generator) -> Ints:
        points = in_plane(self._instance.coordinates, self._instance.metric)
        return greedy_tour(points, noise, rng, self._run.checkpoint)
