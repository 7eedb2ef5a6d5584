"""The problem as evolution sees it: one scenario of expected weights, and a packing that follows prices.

So evolution costs the same for any number of scenarios. What the binding scenario takes of the capacity
beyond the expected weight is charged to the profits.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity, ScoredPlan
from ccttp.algorithms.anneal.common.regimes import Regime, objective_within
from ccttp.algorithms.anneal.common.tuning import COSTS
from ccttp.algorithms.anneal.thief.kernels.priced_tour import PricedTour, new_priced_tour, pack_at_prices
from ccttp.algorithms.anneal.thief.kernels.prices import ItemSequence
from ccttp.algorithms.anneal.thief.pickups import PickupTable
from ccttp.algorithms.anneal.thief.pricing import solve_prices, surrogate_speeds
from ccttp.model.arrays import Ints
from ccttp.tours.builder import TourBuilder
from ccttp.tours.kernels.lin_kernighan import Candidates

# The fields of a priced tour that a search changes.
_CHANGING = ("tour", "legs", "prices", "chosen", "sums", "travelled", "terms")


class Member(NamedTuple):
    """A priced tour in a population, with its value. Nothing changes it, so threads may share it."""

    value: float
    priced: PricedTour


def copy_of(priced: PricedTour) -> PricedTour:
    return priced._replace(**{name: getattr(priced, name).copy() for name in _CHANGING})


class Surrogate:
    """Prices, packs and values tours. It is accurate only for solutions like `near`, in the given regime."""

    def __init__(
        self,
        by_city: ItemsByCity,
        builder: TourBuilder,
        pickups: PickupTable,
        near: ScoredPlan,
        regime: Regime,
    ) -> None:
        self.run, self._by_city = by_city.run, by_city
        self._ratios, self._weights = pickups.ratios, pickups.weights
        problem = by_city.problem
        # The kernels number the cities along `near.tour`, which keeps neighbours together in memory.
        # A table of distances would cost more to renumber than that saves.
        self._cities = np.sort(near.tour) if len(builder.geometry.table) else near.tour
        self._numbers = np.argsort(self._cities).astype(np.int32)
        neighbours, distances = builder.candidates
        self.candidates = Candidates(self._numbers[neighbours[self._cities]], distances[self._cities])
        fixed_tour = by_city.along(near.tour)
        within = objective_within(problem, regime.fits(problem, near.totals), near.totals)
        weight = float(pickups.weights[near.packed].sum())
        self._rent = float(within.rents.sum())
        self._load_range = regime.load_range(problem, near, weight)
        self.mean_leg = float(fixed_tour.legs.mean())
        self.leg_rent = self._rent * self.mean_leg / problem.instance.max_speed
        self.blank = new_priced_tour(
            builder.geometry._replace(points=builder.geometry.points[self._cities]),
            surrogate_speeds(fixed_tour, within, near.totals, weight),
            *pickups.table(self._cities),
            self._rent,
        )
        # How many times as slow as the first leg the last one is.
        self.contrast = self.blank.speeds.greatest / float(self.blank.speeds.at(np.array(weight)))
        base_s, city_s, item_s = COSTS.pricing
        self.pricing_s = base_s + city_s * len(near.tour) + item_s * len(pickups.weights)

    def tour_of(self, priced: PricedTour) -> Ints:
        return self._cities[priced.tour]

    def member_for(self, tour: Ints) -> Member:
        priced = copy_of(self.blank)
        priced.tour[:] = self._numbers[tour]
        self.reprice(priced)
        return Member(self.value_of(priced), priced)

    def value_of(self, priced: PricedTour) -> float:
        """Profit less rent, plus the spare capacity (or less the excess load) at the capacity's price."""
        price, (least, most) = priced.terms.capacity_price, self._load_range
        room = (most if price >= 0 else least) - priced.sums[-1].load
        return priced.sums[-1].net_profit + price * room

    def reprice(self, priced: PricedTour) -> None:
        """Solve the prices along a tour anew, and pack the tour by them."""
        fixed_tour = self._by_city.along(self.tour_of(priced))
        ratios, weights = self._ratios[fixed_tour.items], self._weights[fixed_tour.items]
        sequence = ItemSequence(
            fixed_tour.starts, ratios, weights, self._rent * fixed_tour.legs, priced.speeds, *self._load_range
        )
        prices = solve_prices(sequence, self.run.checkpoint, priced.prices[0] or None)
        priced.legs[:-1], priced.prices[:] = fixed_tour.legs, prices.along
        priced.terms.capacity_price = prices.capacity
        priced.terms.price_slope = np.abs(prices.along).max() / self._load_range[1]
        pack_at_prices(priced)
