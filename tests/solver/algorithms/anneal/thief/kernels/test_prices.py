import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccttp.algorithms.anneal.thief.kernels.prices import ItemSequence
from ccttp.algorithms.anneal.thief.pricing import solve_prices
from ccttp.model.vehicle import Speeds
from tests.solver.strategies import rngs


@given(rngs, st.sampled_from([0.1, 0.5, 2]), st.sampled_from([0, 1, 30]))
def test_a_price_is_the_cost_of_carrying_home_plus_that_of_the_capacity(rng, capacity_share, rent):
    cities, per_city = 400, 10
    weights, ratios = rng.random((2, cities * per_city))
    capacity, rents = capacity_share * weights.sum(), rent * rng.random(cities)
    speeds = Speeds(0.1, 1.0, 0.9 / capacity)
    starts = per_city * np.arange(cities + 1, dtype=np.int32)
    prices = solve_prices(ItemSequence(starts, ratios, weights, rents, speeds, -1.0, capacity), lambda: None)

    loads = (weights * (ratios > np.repeat(prices.along[:-1], per_city))).cumsum()[starts[1:] - 1]
    carrying = (rents * speeds.slowdown / (1 - speeds.slowdown * loads) ** 2)[::-1].cumsum()[::-1]
    assert loads[-1] <= capacity
    assert np.median(abs(prices.along[:-1] - carrying - prices.capacity)) < 0.01
    # The capacity has a price only where it is used up.
    assert prices.capacity < 0.01 or loads[-1] == pytest.approx(capacity, rel=0.02)
