"""What is picked up in each city at any price, by the items' expected weights."""

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity
from ccttp.algorithms.anneal.common.regimes import objective_within
from ccttp.algorithms.anneal.thief.kernels.priced_tour import Pickup
from ccttp.algorithms.anneal.thief.packing import Packing
from ccttp.algorithms.anneal.thief.pricing import ratios_of
from ccttp.compiling.records import Rows
from ccttp.model.arrays import Floats, Ints
from ccttp.search.state import RunState


class PickupTable:
    """Each city has a row for taking nothing, one for its best item, one for its best two, and so on."""

    def __init__(self, run: RunState, by_city: ItemsByCity, packing: Packing) -> None:
        """Build the table for solutions that are like `packing`.

        A priced tour charges for capacity by the expected weights, though a margin or another scenario is
        what fills it. The difference in cost is taken from the profits.
        """
        problem, instance = run.problem, run.problem.instance
        (_, _, packed, totals, _), capacity_costs = packing
        within = objective_within(problem, totals <= problem.vehicle.safe_limit, totals)
        expected, profits = np.einsum("l,lj", within.shares, within.weights), by_city.profits
        if not problem.is_classical and (weight := expected[packed].sum()) > 0:
            profits = profits - capacity_costs + expected * (capacity_costs[packed].sum() / weight)
        # An item that is far too heavy must not swamp the sums of the others.
        self.weights: Floats = np.minimum(expected, 1e3 * instance.capacity)
        self.ratios = ratios_of(profits, self.weights)
        ranks = np.empty(instance.item_count, dtype=np.int64)
        ranks[np.argsort(-self.ratios)] = np.arange(instance.item_count)
        run.checkpoint()
        items = np.argsort(by_city.cities * np.int64(instance.item_count) + ranks)
        run.checkpoint()

        cities = by_city.cities[items]
        rows = np.arange(len(items)) + cities + 1
        self._counts = by_city.counts + 1
        self._first = (by_city.starts[:-1] + np.arange(len(by_city.counts))).astype(np.int32)
        self._table = table = Rows(Pickup, len(items) + len(by_city.counts)).array
        table["low"], table["high"] = -np.inf, np.inf
        table["low"][rows - 1] = table["high"][rows] = self.ratios[items]
        for column, values in (("weight", self.weights), ("profit", profits)):
            run.checkpoint()
            sums = np.append(0, values[items].cumsum())
            table[column][rows] = sums[1:] - sums[by_city.starts[cities]]

    def table(self, cities: Ints) -> tuple[Ints, Rows[Pickup]]:
        """The index of each city's first row, and the rows, with the cities in the order given."""
        counts = self._counts[cities]
        first = counts.cumsum() - counts
        rows = np.repeat(self._first[cities] - first, counts) + np.arange(len(self._table))
        return first.astype(np.int32), Rows(Pickup, self._table.take(rows))
