"""The items as the kernels take them: city by city, without the excluded ones, and with some sums of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ccttp.algorithms.anneal.routing.kernels.data import City, Item
from ccttp.compiling.records import Rows
from ccttp.model.arrays import Flags, Floats, Longs
from ccttp.model.problem import Problem


class RoutingItems:
    """After the real items come the sums of each site's required items, and last an item that is nothing."""

    def __init__(self, problem: Problem, is_site: Flags, heaviest: float) -> None:
        """A weight above `heaviest` overflows like any other, and would swamp the running sums."""
        instance, self._heaviest = problem.instance, heaviest
        allowed = np.flatnonzero(~problem.excluded)
        merits = instance.profits / (problem.means + 1e-9 * heaviest)
        self.real = allowed[
            np.lexsort((-merits[allowed], ~problem.required[allowed], instance.item_cities[allowed]))
        ]
        self.sites = instance.item_cities[self.real] - 1
        self.is_required = problem.required[self.real]
        count = instance.city_count + 1
        self.cities = Rows(City, count)
        cities, starts = self.cities.array, np.searchsorted(self.sites, np.arange(count + 1))
        cities["first_item"], cities["end_item"] = starts[:-1], starts[1:]
        cities["worth"] = np.bincount(self.sites, instance.profits[self.real], count)

        required = np.bincount(self.sites[self.is_required], minlength=count)
        must_visit = np.append(is_site, False) & (required == 0) & (problem.visit == "all")
        cities["must_visit"], cities["is_due"] = must_visit, must_visit | (required > 0)
        self.has_choice_at_stops = bool(
            ((np.diff(starts) + must_visit > 1) & (np.diff(starts) > required)).any()
        )
        summed = np.flatnonzero(required > 1)
        self._sums = [slice(starts[site], starts[site] + required[site]) for site in summed]
        self.nothing = len(self.real) + len(summed)
        # A site's lightest required item, or else its lightest item, is the first in this order.
        lightest = np.append(
            np.lexsort((problem.means[self.real], ~self.is_required, self.sites)), self.nothing
        )
        cities["least_entry"] = np.where(
            must_visit | (starts[:-1] == starts[1:]), self.nothing, lightest[starts[:-1]]
        )
        cities["entry"] = cities["least_entry"]
        cities["entry"][summed] = len(self.real) + np.arange(len(summed))

    def laid_out(self, values: NDArray[Any]) -> NDArray[Any]:
        """From a row for each of the instance's items, a row for each of the kernels'."""
        real = values[self.real]
        return np.concatenate(
            [
                real,
                *(real[part].sum(axis=0, keepdims=True) for part in self._sums),
                np.zeros((1, *values.shape[1:]), values.dtype),
            ]
        )

    def rows(self, problem: Problem, weights: Floats) -> Rows[Item]:
        """`weights` are those that slow a vehicle."""
        rows = Rows(Item, self.nothing + 1)
        rows.array["profit"] = self.laid_out(problem.instance.profits)
        rows.array["weight"] = self.laid_out(np.minimum(weights, self._heaviest))
        rows.array["key"] = self.laid_out(keys_of(problem.instance.item_count))
        rows.array["required"] = 1
        rows.array["required"][: len(self.real)] = self.is_required
        rows.array["site"][: len(self.real)] = self.sites
        return rows


def keys_of(count: int) -> Longs:
    """A random number for each item, small enough that no sum of them overflows."""
    return np.random.default_rng(0).integers(2**40, size=count)
