"""How a plan is started and improved, for successive halving."""

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.common.fixed_tour import ScoredPlan
from ccttp.algorithms.anneal.common.individuals import Individual, ranked
from ccttp.algorithms.anneal.common.regimes import Regime, nearest_regime
from ccttp.algorithms.anneal.routing.annealing import RoutingAnnealing
from ccttp.algorithms.anneal.routing.judge import Judge
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.scripts import script_of
from ccttp.algorithms.anneal.routing.sharing import Team
from ccttp.algorithms.anneal.routing.starts import Starts
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.solution import Plan
from ccttp.search.state import RunState


class RoutingOperators:
    def __init__(self, run: RunState, clock: Clock) -> None:
        self._run, self._clock, self.model = run, clock, RoutingModel(run)
        self.judge, self._starts = Judge(self.model, clock), Starts(self.model, clock)
        self.packing_s = self.judge.checking_s
        self.team: Team | None = None  # if its threads share each individual
        self.city_s = ROUTING.city_s

    def first(self, regime: Regime, rng: np.random.Generator) -> Individual:
        return self._start(regime, ROUTING.first_share * self._clock.left_s, 0.0, rng)

    def from_short_tour(self, regime: Regime, seconds: float, rng: np.random.Generator) -> Individual:
        return self._start(regime, seconds, rng.exponential(ROUTING.focus), rng)

    def from_poor_tour(self, regime: Regime, rng: np.random.Generator) -> Individual:
        return self.from_short_tour(regime, 0, rng)

    def from_solution(self, given: Plan, regimes: list[Regime]) -> Individual:
        problem, regime = self._run.problem, regimes[0]
        if len(regimes) > 1:
            totals = problem.uncertainty.table.totals(given.packed)
            regime = nearest_regime(problem, ScoredPlan(0, given.tour, given.packed, totals), regimes)
        return self._built(script_of(self.model, given), given.packed, regime, np.zeros(2), self._run.rng)

    def in_regime(self, individual: Individual, regime: Regime) -> Individual:
        return self.improve(individual._replace(regime=regime), self.packing_s, 0.2, self._run.rng)

    def improve(
        self, individual: Individual, seconds: float, temperature_scale: float, rng: np.random.Generator
    ) -> Individual:
        """The individual after annealing for about this long. It is never worse than before."""
        clock, started_s = self._clock, self._clock.now_s
        annealing = RoutingAnnealing(self.model, self.judge, individual, rng, self.team)
        (first, last, _), stop_ms = (
            annealing.scales.style,
            1000 * max(seconds, 0) / (annealing.scales.stops + 2),
        )
        growth = min(stop_ms**ROUTING.time_exponent, ROUTING.most_heating)
        first = max(first * growth * temperature_scale, 2 * last)
        sharpness = float(np.exp(rng.uniform(*np.log(ROUTING.sharpness))))
        # Where one stop matters much, good plans lie far apart, and no price tells which fills the vehicle.
        if rng.random() < min(ROUTING.wild_stops / (annealing.scales.stops + 2), 0.7):
            first, sharpness = (
                first * ROUTING.wildness ** rng.random(),
                sharpness * ROUTING.wildness ** (2 * rng.random()),
            )
        end_s = min(started_s + seconds, self.end_s) - self.packing_s / 2
        annealing.anneal(Stage(clock, clock.now_s, end_s, first, last), sharpness)
        self._run.checkpoint()
        return annealing.individual

    @property
    def end_s(self) -> float:
        """When annealing must end, to leave time for the last check and the run's final evaluation."""
        clock = self._clock
        return (
            min(clock.end_s, self._run.deadline_s) - self.judge.checking_s / 2
            if clock.is_real
            else clock.end_s
        )

    def _start(self, regime: Regime, seconds: float, focus: float, rng: np.random.Generator) -> Individual:
        model, vehicle, starts = self.model, self.model.vehicles[0], []
        is_plain = model.is_lone_trip and not model.has_windows and vehicle.max_duration == np.inf
        if is_plain or not self._run.problem.instance.symmetric:
            costs = vehicle.rent > 0 or vehicle.distance_cost > 0
            scripts, packed, price = self._starts.on_short_tours(seconds if costs else 0, focus, rng)
            starts = [self._built(script, packed, regime, np.array([price, 0.0]), rng) for script in scripts]
        if not is_plain:
            prices = np.zeros(2)
            if model.is_priced:
                packed, prices[0] = self._starts.chosen(0.0, rng)
                # The load and the time each account for a part of the profit that could be had.
                profit, share = self._run.problem.instance.profits[packed].sum(), rng.uniform(0.1, 0.6)
                prices *= 1 - share
                prices[1] = 0 if model.has_windows else share * profit / vehicle.max_duration
            starts.append(self._built(*self._starts.by_insertion(rng), regime, prices, rng))
        return ranked(starts)[0]

    def _built(
        self, script: Ints, packed: Flags, regime: Regime, prices: Floats, rng: np.random.Generator
    ) -> Individual:
        """If the script's plan is infeasible, the individual keeps it all the same, with the objective −∞."""
        start = Individual(ScoredPlan(-np.inf, script, packed, np.zeros(1)), regime, prices)
        annealing = RoutingAnnealing(self.model, self.judge, start, rng)
        annealing.build()
        self.city_s = ROUTING.city_s + annealing.scales.style.square_city_s * len(self.model.is_open)
        self._run.checkpoint()
        return annealing.individual
