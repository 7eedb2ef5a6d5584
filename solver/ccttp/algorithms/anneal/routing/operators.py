"""How a tour is started and improved, for successive halving."""

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity, ScoredPlan, best_of, offered
from ccttp.algorithms.anneal.common.individuals import Individual
from ccttp.algorithms.anneal.common.regimes import Regime, nearest_regime
from ccttp.algorithms.anneal.common.tuning import COSTS
from ccttp.algorithms.anneal.routing.annealing import RoutingAnnealing
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.distances import in_plane
from ccttp.model.solution import Plan
from ccttp.search.state import RunState
from ccttp.tours.builder import TourBuilder
from ccttp.tours.construction import reversed_tour


class RoutingOperators:
    city_s = ROUTING.city_s

    def __init__(self, run: RunState, clock: Clock) -> None:
        self._run, self._clock, self._problem = run, clock, run.problem
        self._by_city, self._model = ItemsByCity(run), RoutingModel(run)
        instance = run.problem.instance
        base_s, city_s, item_s = COSTS.packing
        self.packing_s = base_s + city_s * instance.city_count + item_s * run.problem.weights.size
        self._points = in_plane(instance.coordinates, instance.metric)

    def first(self, regime: Regime, rng: np.random.Generator) -> Individual:
        seconds = ROUTING.first_share * (self._clock.left_s)
        return self.from_short_tour(
            regime, seconds if self._problem.instance.rent > 0 else 0, rng, is_first=True
        )

    def from_short_tour(
        self, regime: Regime, seconds: float, rng: np.random.Generator, is_first: bool = False
    ) -> Individual:
        """Pack the items that pay the most for their weight, perhaps near one place, on a short tour."""
        packed, capacity_price = self._chosen(
            regime, rng, 0.0 if is_first else rng.exponential(ROUTING.focus)
        )
        stops = self._problem.trimmed(Plan(np.arange(len(self._points), dtype=np.int32), packed)).tour
        tour = self._shortened(stops, seconds, rng)
        plan = best_of(*(self._by_city.along(way).score(packed) for way in (tour, reversed_tour(tour))))
        while (
            plan.objective == -np.inf and (free := np.flatnonzero(plan.packed & ~self._problem.required)).size
        ):
            self._run.checkpoint()
            packed = plan.packed.copy()
            packed[rng.choice(free, 1 + len(free) // 8, replace=False)] = False
            plan = self._scored(Plan(plan.tour[:-1], packed))
        return Individual(offered(self._run, plan), regime, capacity_price * self._problem.means)

    def from_poor_tour(self, regime: Regime, rng: np.random.Generator) -> Individual:
        return self.from_short_tour(regime, 0, rng)

    def from_solution(self, given: Plan, regimes: list[Regime]) -> Individual:
        plan = self._scored(given)
        return Individual(plan, nearest_regime(self._problem, plan, regimes), np.zeros(len(given.packed)))

    def in_regime(self, individual: Individual, regime: Regime) -> Individual:
        return self.improve(individual._replace(regime=regime), self.packing_s, 0.2, self._run.rng)

    def improve(
        self,
        individual: Individual,
        seconds: float,
        temperature_scale: float,
        rng: np.random.Generator,
    ) -> Individual:
        """Anneal an individual for about `seconds`, and return the best solution met, which is no worse."""
        (plan, regime, capacity_costs), means = individual, self._problem.means
        end_s = self._clock.now_s + seconds - self.packing_s / 2
        capacity_price = float(capacity_costs.sum() / max(means.sum(), 1e-300))
        annealing = RoutingAnnealing(self._model, self._by_city, plan, regime, capacity_price, rng)
        first, last = ROUTING.temperatures
        growth = min((1000 * max(seconds, 0) / len(plan.tour)) ** ROUTING.time_exponent, ROUTING.most_heating)
        first = max(first * growth * temperature_scale, 2 * last)
        sharpness = float(np.exp(rng.uniform(*np.log(ROUTING.sharpness))))
        # Where one stop matters much, good tours lie far apart, and no price tells which fills the knapsack.
        stops, factor = ROUTING.wild_rungs
        if rng.random() < min(stops / len(plan.tour), 0.7):
            first, sharpness = first * factor ** rng.random(), sharpness * factor ** (2 * rng.random())
        annealing.anneal(Stage(self._clock, self._clock.now_s, end_s, first, last), sharpness)
        self._run.checkpoint()
        return Individual(annealing.best, regime, annealing.capacity_price * means)

    def _scored(self, plan: Plan) -> ScoredPlan:
        tour = np.append(self._problem.trimmed(plan).tour, np.int32(len(self._points)))
        return self._by_city.along(tour).score(plan.packed)

    def _chosen(self, regime: Regime, rng: np.random.Generator, focus: float) -> tuple[Flags, float]:
        """The best items up to about the capacity, and the gain for a unit of weight of the next best."""
        problem, model, instance = self._problem, self._model, self._problem.instance
        margin, packed = model.margin, problem.required.copy()
        weights = margin.tangent(~problem.excluded, instance.capacity)[0] + 1e-9 * instance.capacity
        gains = instance.profits - self._detours() * rng.random()
        # An item is worth less the further it is from a centre, and from the way there.
        offsets = self._points - self._points[rng.integers(len(self._points))] * (share := rng.random())
        remoteness = np.hypot(*(offsets - (1 - share) * self._points[0]).T)
        remoteness = (remoteness / max(float(remoteness.mean()), 1e-300))[model.item_cities]
        gains = gains - focus * remoteness * float(np.abs(gains).sum()) / max(len(gains), 1)
        items = model.city_items[gains[model.city_items] > 0]
        items = items[np.argsort(-gains[items] / weights[items], kind="stable")]
        loads = margin.loads(margin.sums(packed) + margin.moments[items].cumsum(axis=0))
        count = int(np.count_nonzero(np.maximum.accumulate(loads) <= instance.capacity))
        packed[items[:count]] = True
        return packed, float(gains[items[count]] / weights[items[count]]) if count < len(items) else 0.0

    def _detours(self) -> Floats:
        """Each item's share of the rent for a short leg to its city, or 0 if the city must be visited."""
        model, instance = self._model, self._problem.instance
        nearest = np.nan_to_num(model.candidates.distances[:, 1], posinf=0) * model.is_optional
        rents = instance.rent / instance.max_speed * nearest / np.maximum(np.diff(model.item_starts), 1)
        return np.asarray(rents[model.item_cities])

    def _shortened(self, stops: Ints, seconds: float, rng: np.random.Generator) -> Ints:
        """A tour of these cities by chained Lin-Kernighan, ending with the depot's copy."""
        instance, metric, clock = self._problem.instance, self._model.metric, self._clock
        ends = np.append(stops, np.int32(instance.city_count))
        if len(stops) <= 4:
            return ends
        metric = metric if isinstance(metric, str) else metric[np.ix_(stops, stops)]
        builder = TourBuilder(instance.coordinates[stops], metric, self._run.checkpoint)
        search, kicks = (
            builder.start(builder.greedy(rng), rng),
            int(min(seconds / COSTS.kick, len(stops))),
        )
        while search.advance(kicks) and not (
            clock.is_real and clock.now_s > clock.end_s - 3 * self.packing_s
        ):
            self._run.checkpoint()
        return ends[search.tour]
