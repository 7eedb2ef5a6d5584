"""Simulated annealing of one tour."""

import itertools

import numpy as np

from ccttp.algorithms.anneal.common.annealing import anneal
from ccttp.algorithms.anneal.common.clock import Stage
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity, ScoredPlan, best_of, offered
from ccttp.algorithms.anneal.common.kernels.cooling import Best, Cooling
from ccttp.algorithms.anneal.common.regimes import Regime, objective_within
from ccttp.algorithms.anneal.common.tuning import HALVING
from ccttp.algorithms.anneal.routing.kernels.linked_tour import LinkedTour, RoutingProblem, new_linked_tour
from ccttp.algorithms.anneal.routing.kernels.metropolis import (
    SHARES,
    Admission,
    Incumbent,
    Scratch,
    anneal_routing,
)
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.tuning import ROUTING
from ccttp.compiling.randomness import new_stream
from ccttp.model.arrays import Flags, Ints
from ccttp.model.fitting.margin import MEAN
from ccttp.model.problem import Problem
from ccttp.model.table import quantiles_of


def linked_tour_of(problem: Problem, compiled: RoutingProblem, tour: Ints, packed: Flags) -> LinkedTour:
    """Link a tour that ends with the depot's copy. Its running sums are unset until `add_up` is called."""
    instance, cities = problem.instance, problem.instance.city_count
    linked = new_linked_tour(cities + 1, instance.item_count)
    links, columns = linked.links.array, linked.cities.array
    links["next"][tour], links["previous"][tour[1:]] = np.append(tour[1:], cities), tour[:-1]
    links["taken"] = np.bincount(compiled.item_cities[packed & ~problem.required], minlength=cities + 1)
    columns["leg"][tour[:-1]] = instance.legs(tour[:-1])
    columns["back_leg"][tour[-2::-1]] = np.roll(instance.legs(tour[-2::-1]), 1)
    columns["pickup"] = np.bincount(compiled.item_cities, compiled.weights * packed, cities + 1)
    linked.packed[:], linked.figures.profit = packed, compiled.profits[packed].sum()
    linked.moments.array.view(np.float64)[:] = (
        compiled.moments.array[packed].view((np.float64, 3)).sum(axis=0)
    )
    return linked


class RoutingAnnealing:
    def __init__(
        self,
        model: RoutingModel,
        by_city: ItemsByCity,
        start: ScoredPlan,
        regime: Regime,
        capacity_price: float,
        rng: np.random.Generator,
    ) -> None:
        self._model, self._by_city, self._regime, self.best = model, by_city, regime, start
        self._run, problem = by_city.run, by_city.problem
        within = objective_within(problem, regime.fits(problem, start.totals), start.totals)
        self._compiled = compiled = model.compiled(within)
        self._linked = linked_tour_of(problem, compiled, start.tour, start.packed)
        self._linked.figures.capacity_price = capacity_price
        self._scratch = Scratch(
            new_stream(rng),
            np.zeros_like(self._linked.tour),
            np.zeros_like(compiled.profits),
            np.zeros_like(SHARES),
        )
        totals = np.einsum("js->s", model.rows[start.packed])
        margin, least = self._run.gauge.margin, problem.rule.least_probability
        if len(problem.weights) > 1:
            least = max(least, regime.level - 1e-9)
        admission = Admission(
            most_load=compiled.load_limit if margin or not len(totals) else np.inf,
            deviations=margin.deviations if margin else 0,
            least_probability=least if len(totals) else 0,
        )
        best = Best(value=-np.inf), self._linked.tour.copy(), start.packed.copy()
        self._incumbent = Incumbent(model.rows, model.probabilities, totals, admission, *best)
        self._linked.figures.deviations = admission.deviations

    @property
    def capacity_price(self) -> float:
        return self._linked.figures.capacity_price

    def anneal(self, stage: Stage, sharpness: float) -> None:
        """Anneal until the stage ends. Its temperatures and `sharpness` are in rents of a typical leg."""
        linked, incumbent, unit = self._linked, self._incumbent, self._unit()
        moments, some = self._model.margin.moments, linked.packed if linked.packed.any() else ~linked.packed
        weight = max(float(moments[some, MEAN].sum()) / max(some.sum(), 1), 1e-6 * self._compiled.load_limit)
        linked.figures.price_step = sharpness * unit / weight
        linked.figures.price_slope = ROUTING.price_slope * linked.figures.price_step / weight
        inertias = itertools.chain([0.0], itertools.repeat(0.7))

        def make_moves(cooling: Cooling) -> int:
            self._follow_table(next(inertias))
            return anneal_routing(self._compiled, linked, incumbent, self._scratch, cooling, unit)

        # A rule that is not its margin may refuse the best, and the search should learn of that soon.
        interval_s = HALVING.offer_interval_s / (1 if self._run.gauge.margin_is_exact else 20)
        anneal(stage, unit, incumbent.best, make_moves, self._offer, interval_s)

    def _unit(self) -> float:
        """The unit of temperature: a typical leg's rent, or a share of a mean profit if that is more."""
        instance, compiled, tour = self._run.problem.instance, self._compiled, self.best.tour
        legs = instance.legs(tour[:-1])
        if len(legs) < 4:
            nearest = self._model.candidates.distances[:, 0]
            legs = np.append(legs, nearest[np.isfinite(nearest)])
        load = float(compiled.weights[self.best.packed].sum())
        speed = float(compiled.speeds.at(np.array(load / 2)))
        profit = float(instance.profits.mean()) if instance.item_count else 0.0
        typical = float(np.sqrt(legs).mean()) ** 2
        return max(compiled.rent * typical / speed, ROUTING.least_unit * profit, 1e-100)

    def _follow_table(self, inertia: float) -> None:
        """Move the margin's k towards the value at which it gives the packing's load by the scenarios."""
        incumbent, figures = self._incumbent, self._linked.figures
        mean, own, shared = self._linked.moments.array.item()
        if len(incumbent.totals) and (deviation := (max(own, 0) + shared**2) ** 0.5) > 1e-9 * abs(mean):
            load = quantiles_of(
                incumbent.totals[np.newaxis], incumbent.probabilities, incumbent.admission.least_probability
            )[0]
            deviations = (load - mean) / deviation
            if incumbent.admission.most_load < np.inf:
                deviations = max(deviations, incumbent.admission.deviations)
            figures.deviations += (1 - inertia) * (max(deviations, 0) - figures.deviations)

    def _offer(self) -> bool:
        """Offer the run the incumbent. If it is infeasible, return False and admit only lighter packings."""
        incumbent, problem = self._incumbent, self._run.problem
        tour, packed = (
            incumbent.tour[: np.argmax(incumbent.tour == problem.instance.city_count) + 1],
            incumbent.packed.copy(),
        )
        plan = self._by_city.along(tour).score(packed)
        self.best = offered(self._run, best_of(self.best, plan))
        if plan.objective == -np.inf:
            load = self._model.margin._replace(deviations=incumbent.admission.deviations).load(packed)
            excess = max(plan.load - problem.vehicle.safe_limit, 1e-9 * problem.vehicle.limit)
            incumbent.admission.most_load = min(incumbent.admission.most_load, load - excess)
        elif margin := self._run.gauge.margin:
            incumbent.admission.deviations = margin.deviations
            if not len(incumbent.totals):
                self._linked.figures.deviations = margin.deviations
        return plan.objective > -np.inf
