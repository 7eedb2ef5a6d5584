"""First plans. A lone trip takes the most promising items on a short tour; other plans grow by insertion."""

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock
from ccttp.algorithms.anneal.common.tuning import COSTS
from ccttp.algorithms.anneal.routing.kernels.metropolis import SITE
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.algorithms.anneal.routing.scripts import one_trip, steps_of
from ccttp.model.arrays import Flags, Ints
from ccttp.model.distances import two_way
from ccttp.tours.builder import TourBuilder


class Starts:
    def __init__(self, model: RoutingModel, clock: Clock) -> None:
        self._model, self._clock, self._problem = model, clock, model.run.problem

    def by_insertion(self, rng: np.random.Generator) -> tuple[Ints, Flags]:
        """A script that inserts every site: first those that are due, and the remote or rich ones early."""
        cities, sites = self._model.items.cities.array, np.flatnonzero(self._model.is_open)
        keys = np.where(cities["is_due"], cities["remoteness"], cities["worth"])[sites] * (
            1 + rng.random() * rng.random(len(sites))
        )
        order = sites[np.lexsort((-keys, -cities["is_due"][sites]))]
        return steps_of(SITE, order), np.zeros(self._problem.instance.item_count, dtype=np.bool_)

    def on_short_tours(self, packed: Flags, seconds: float, rng: np.random.Generator) -> list[Ints]:
        """Scripts of one trip that can take these items, with the shortest usually first."""
        model, vehicle, instance = self._model, self._model.vehicles[0], self._problem.instance
        is_stop = model.items.cities.array["is_due"][:-1] > 0
        is_stop[instance.item_cities[packed] - 1] = True
        at_start, is_stop[vehicle.start] = [vehicle.start] * int(is_stop[vehicle.start]), False
        # The round trip passes the place to unload, so that any long leg is driven empty.
        place = vehicle.unload_at[0]
        root = place if vehicle.unloads_last else vehicle.start
        cities = np.append(root, np.flatnonzero(is_stop)).astype(np.int32)
        short = self._shortened(cities, seconds, rng)
        ways = [short, short[::-1], *([] if instance.symmetric else [self._by_nearest(cities)])]
        ways.sort(key=lambda way: instance.legs(np.append(root, way)).sum() * rng.uniform(1, 1.2))
        return [one_trip(0, place, np.array([*at_start, *way], dtype=np.int32)) for way in ways]

    def chosen(self, focus: float, rng: np.random.Generator) -> tuple[Flags, float]:
        """The items that pay most for their weight, up to about the capacity, and the price of the next one.

        With a `focus`, an item is worth less the further it is from a random centre and from the way there.
        """
        problem, model, instance, vehicle = (
            self._problem,
            self._model,
            self._problem.instance,
            self._model.vehicles[0],
        )
        margin, packed, cities = model.margin, problem.required.copy(), instance.item_cities - 1
        weights = margin.tangent(~problem.excluded, vehicle.capacity)[0] + 1e-9 * vehicle.capacity
        rate, is_due = (
            vehicle.distance_cost + vehicle.rent / vehicle.speeds.greatest,
            model.items.cities.array["is_due"],
        )
        detours = (
            rate
            * np.nan_to_num(model.map.lengths[:, 1])
            * (is_due[:-1] == 0)
            / np.maximum(np.bincount(cities, minlength=len(is_due) - 1), 1)
        )
        gains = instance.profits - detours[cities] * rng.random()
        offsets = model.points - model.points[rng.integers(len(model.points))] * (share := rng.random())
        remoteness = np.hypot(*(offsets - (1 - share) * model.points[vehicle.start]).T)
        remoteness = (remoteness / max(float(remoteness.mean()), 1e-300))[cities]
        gains = gains - focus * remoteness * float(np.abs(gains).sum()) / max(len(gains), 1)
        items = np.flatnonzero(~problem.required & ~problem.excluded & (gains > 0))
        items = items[np.argsort(-gains[items] / weights[items], kind="stable")]
        loads = margin.loads(margin.sums(packed) + margin.moments[items].cumsum(axis=0))
        count = int(np.count_nonzero(np.maximum.accumulate(loads) <= vehicle.capacity))
        packed[items[:count]] = True
        return packed, float(gains[items[count]] / weights[items[count]]) if count < len(items) else 0.0

    def _shortened(self, cities: Ints, seconds: float, rng: np.random.Generator) -> Ints:
        """The cities after the first, in the order of a round trip by chained Lin-Kernighan."""
        if len(cities) <= 4:
            return cities[1:]
        instance, clock, run = self._problem.instance, self._clock, self._model.run
        metric = (
            instance.metric
            if isinstance(instance.metric, str)
            else two_way(instance.metric[np.ix_(cities, cities)])
        )
        builder = TourBuilder(instance.coordinates[cities], metric, run.checkpoint)
        search, kicks = builder.start(builder.greedy(rng), rng), int(min(seconds / COSTS.kick, len(cities)))
        end_s = clock.end_s - 0.1 * clock.left_s
        while search.advance(kicks) and not (clock.is_real and clock.now_s > end_s):
            run.checkpoint()
        return cities[search.tour[1:-1]]

    def _by_nearest(self, cities: Ints) -> Ints:
        """The cities after the first, each the nearest to the one before, which follows one-way streets."""
        table, here, left, order = self._model.map.outbound, cities[0], cities[1:], []
        while len(left):
            nearest = int(np.argmin(table[here, left]))
            here, left = left[nearest], np.delete(left, nearest)
            order.append(here)
        return np.array(order, dtype=np.int32)
