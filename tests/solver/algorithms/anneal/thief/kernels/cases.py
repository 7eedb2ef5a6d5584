"""A priced tour to test kernels on, with plain versions of what they compute."""

import numpy as np
import pytest
from hypothesis import strategies as st

from ccttp import RunSpec, generate
from ccttp.algorithms.anneal.common.clock import Clock
from ccttp.algorithms.anneal.common.regimes import regimes_of
from ccttp.algorithms.anneal.thief.iterated_search import IteratedSearch
from ccttp.algorithms.anneal.thief.operators import Operators
from ccttp.solving.solve import start_run
from tests.solver import plain
from tests.solver.strategies import random_tour

sizes = st.tuples(st.integers(5, 90), st.integers(0, 4))


def legs_of(tour):
    return {frozenset(leg) for leg in zip(tour[:-1].tolist(), tour[1:].tolist(), strict=True)}


def tour_from(kept, segments, count):
    pairs = segments[: 2 * count].reshape(-1, 2)
    return np.concatenate([kept[a : b + 1] if a <= b else kept[b : a + 1][::-1] for a, b in pairs])


def is_whole(tour):
    return [tour[0], *sorted(tour[1:-1]), tour[-1]] == list(range(len(tour)))


class Case:
    """Two searches on the same, briefly searched tour."""

    def __init__(self, size, rng):
        instance = self.instance = generate(size[0], items_per_city=size[1], seed=int(rng.integers(1000)))
        run = start_run(instance, RunSpec(max_iterations=10**9, time_limit_s=600, seed=0))
        clock, self.cities = Clock(run), random_tour(instance, rng)
        operators = Operators(run, clock)
        self.surrogate = operators.surrogate_near(
            operators.from_tour(self.cities, regimes_of(run.problem)[0])
        )
        self.search, self.other = (IteratedSearch(self.surrogate, clock, rng) for _ in range(2))
        self.search.load(self.surrogate.member_for(self.cities))
        self.search.kick(2000.0, 1.0)
        self.other.load(self.search.member())

    def legs(self, tour):
        return np.array(plain.legs(self.instance, self.cities[tour[:-1]]))

    def net_profit(self, tour, chosen):
        """Profit less rent, and the final load, from each city's weight and profit."""
        capacity, net_profit, load = self.instance.capacity, 0, 0
        for city, leg in zip(tour[:-1], self.legs(tour), strict=True):
            load += chosen[city].weight
            share = load / capacity
            pace = 1 / (1 - 0.9 * share) if share <= 1 else 10 + 90 * (share - 1)
            net_profit += chosen[city].profit - self.instance.rent * leg * pace
        return net_profit, load

    def check_sums(self):
        search = self.search
        tour, priced = search.priced.tour, search.priced
        assert is_whole(tour)
        assert priced.travelled[1:] == pytest.approx(self.legs(tour).cumsum())
        assert search.path.tour.tolist() == tour.tolist()
        assert search.path.positions[tour].tolist() == list(range(len(tour)))
        assert (priced.sums[-1].net_profit, priced.sums[-1].load) == pytest.approx(
            self.net_profit(tour, priced.chosen)
        )
