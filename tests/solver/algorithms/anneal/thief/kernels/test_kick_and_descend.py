"""The priced tour, the move filter, the kicks and relocation, through the kernels that use them."""

import numba
import numpy as np
import pytest
from hypothesis import given

from ccttp.algorithms.anneal.thief.kernels.priced_tour import reordering_gain, value_after
from ccttp.algorithms.anneal.thief.kernels.relocation import best_relocation
from tests.solver.algorithms.anneal.thief.kernels.cases import Case, is_whole, sizes
from tests.solver.strategies import rngs


@numba.njit(_nrt=False)
def evaluated(priced, segments):
    return value_after(priced, segments, len(segments) // 2)


@given(sizes, rngs)
def test_the_sums_match_the_tour_after_any_kicks(size, rng):
    case = Case(size, rng)
    case.search.kick(1e5, 5.0)
    case.check_sums()


@given(sizes, rngs)
def test_a_reversed_segment_is_evaluated_as_repacked_at_its_new_prices(size, rng):
    case = Case(size, rng)
    instance, priced = case.instance, case.search.priced
    first, last = int(rng.integers(1, size[0] - 1)), size[0] - 1
    tour = priced.tour.copy()
    tour[first : last + 1] = tour[last : first - 1 : -1]
    chosen = priced.chosen.copy()
    for position in range(first, last + 1):
        taken = instance.item_cities - 1 == case.cities[tour[position]]
        taken &= instance.profits / instance.weights > priced.prices[position]
        chosen[tour[position]].weight, chosen[tour[position]].profit = (
            instance.weights[taken].sum(),
            instance.profits[taken].sum(),
        )
    net_profit, load = case.net_profit(tour, chosen)
    change = load - priced.terms.priced_load
    net_profit -= change * priced.terms.capacity_price + change**2 * priced.terms.price_slope / 2
    assert evaluated(priced, np.array([0, first - 1, last, first, last + 1, last + 1])) == pytest.approx(
        net_profit
    )


@numba.njit(_nrt=False)
def reordered(priced, segments):
    return reordering_gain(priced, segments, len(segments) // 2)


@given(sizes, rngs)
def test_reversing_four_legs_gains_what_they_save_at_the_rates_of_their_places(size, rng):
    case = Case((size[0] + 3, size[1]), rng)
    priced, end = case.search.priced, size[0] + 3
    first = int(rng.integers(1, end - 4))
    legs, loads = case.legs(priced.tour), np.minimum(priced.sums.array["load"] / case.instance.capacity, 1)
    rates = case.instance.rent / (1 - 0.9 * loads)
    gain = sum(
        (rates[first + 4 - leg] - rates[first + leg]) * (legs[first + 3 - leg] - legs.mean())
        for leg in range(4)
    )
    if loads[first + 4] < 1:
        segments = np.array([0, first - 1, first + 4, first, first + 5, end])
        assert reordered(priced, segments) == pytest.approx(gain, abs=1e-6)


@numba.njit(_nrt=False)
def relocated(priced, candidates, path, city, reversals):
    return best_relocation(priced, candidates, path, city, reversals)[0]


def test_a_relocation_moves_a_short_string_and_mostly_gains():
    gains = []
    for seed in range(12):
        rng = np.random.default_rng(seed)
        case = Case((80, 3), rng)
        case.search.kick(1e5, 30.0)
        case.search.reprice()
        search, reversals = case.search, np.zeros(48, dtype=np.int64)
        before = case.surrogate.member_for(case.cities[search.priced.tour]).value
        for city in range(81):
            made = relocated(search.priced, case.surrogate.candidates, search.path, city, reversals)
            tour = search.priced.tour.copy()
            for first, last in reversals[: 2 * made].reshape(-1, 2):
                tour[first : last + 1] = tour[first : last + 1][::-1]
            if made:
                assert is_whole(tour)
                assert np.count_nonzero(abs(search.path.positions[tour] - np.arange(81)) > 5) <= 5
                gains.append(case.surrogate.member_for(case.cities[tour]).value - before)
    assert len(gains) > 20
    assert np.mean(np.array(gains) > 0) > 2 / 3
