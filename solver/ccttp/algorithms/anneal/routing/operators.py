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
        style, stop_ms = annealing.scales.style, 1000 * max(seconds, 0) / (annealing.scales.stops + 2)
        growth = min(stop_ms**ROUTING.time_exponent, ROUTING.most_heating)
        first = max(style.first * growth * temperature_scale**style.cooling, 2 * style.last)
        sharpness = float(np.exp(rng.uniform(*np.log(ROUTING.sharpness))))
        # Where one stop matters much, good plans lie far apart, and no price tells which fills the vehicle.
        if rng.random() < min(ROUTING.wild_stops / (annealing.scales.stops + 2), 0.7):
            first, sharpness = (
                first * ROUTING.wildness ** rng.random(),
                sharpness * ROUTING.wildness ** rng.random(),
            )
        end_s = min(started_s + seconds, self.end_s) - self.packing_s / 2
        annealing.anneal(Stage(clock, clock.now_s, end_s, first, style.last), sharpness)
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
        model, vehicle, scripts = self.model, self.model.vehicles[0], list[tuple[Ints, Flags]]()
        is_lone = model.is_lone_trip and not model.has_windows
        has_priced_shift = is_lone and model.is_priced and vehicle.max_duration < np.inf
        on_tour = is_lone and vehicle.max_duration == np.inf
        if has_priced_shift:
            # A tour through all that fits is far too long at first. The first start must be feasible at once.
            on_tour = focus > 0 and rng.random() > ROUTING.inserted_share
        packed, price = self._starts.chosen(focus * on_tour, rng)
        prices = np.array([price * (on_tour or model.is_priced), 0.0])
        if model.is_priced and (has_priced_shift or model.has_windows):
            # The load and the time each account for a part of the profit that could be had.
            profit, share = (
                self._run.problem.instance.profits[packed].sum(),
                rng.uniform(*ROUTING.time_shares),
            )
            prices = np.array([price * (1 - share), has_priced_shift * share * profit / vehicle.max_duration])
        if on_tour or not (self._run.problem.instance.symmetric or has_priced_shift):
            costs = vehicle.rent > 0 or vehicle.distance_cost > 0 or has_priced_shift
            ways = self._starts.on_short_tours(packed, seconds * costs, rng)
            scripts = [(way, packed) for way in ways[: 1 if has_priced_shift else None]]
        if not on_tour:
            scripts.append(self._starts.by_insertion(rng))
        return ranked([self._built(*script, regime, prices, rng) for script in scripts])[0]

    def _built(
        self, script: Ints, packed: Flags, regime: Regime, prices: Floats, rng: np.random.Generator
    ) -> Individual:
        """If the script's plan is infeasible, the individual keeps it all the same, with the objective −∞."""
        start = Individual(ScoredPlan(-np.inf, script, packed, np.zeros(1)), regime, prices)
        annealing = RoutingAnnealing(self.model, self.judge, start, rng)
        annealing.build()
        self.city_s = ROUTING.city_s + annealing.scales.style.cubic_city_s * len(self.model.is_open) ** 2
        self._run.checkpoint()
        return annealing.individual
