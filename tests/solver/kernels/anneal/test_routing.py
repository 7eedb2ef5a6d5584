"""The ledger, its judge, the kicks and the journal, through the kernels that use them."""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccttp import RunSpec, generate
from ccttp.anneal.course import Stock
from ccttp.anneal.offers import Offers
from ccttp.anneal.packing import pack
from ccttp.anneal.regimes import regimes_of
from ccttp.anneal.routing import Routing
from ccttp.anneal.schedule import Clock, Stage
from ccttp.kernels.anneal.journal import replay
from ccttp.kernels.anneal.ledger import (
    ANCHOR,
    CAPACITY_PRICE,
    LOAD,
    PROFIT,
    STIFFNESS,
    WEIGHT,
    WORTH,
    appraise,
)
from ccttp.kernels.anneal.routing import Heat, reroute
from ccttp.run import Run
from ccttp.tours.builder import TourBuilder
from tests.solver import plain
from tests.solver.strategies import random_tour, rngs

sizes = st.tuples(st.integers(5, 60), st.integers(0, 4))


class Case:
    """Two riders on the same, briefly searched tour."""

    def __init__(self, size, rng):
        instance = self.instance = generate(size[0], items_per_city=size[1], seed=int(rng.integers(1000)))
        run = Run(instance, RunSpec(max_iterations=1, time_limit_s=600), seed=0)
        stock, regime = Stock(run.problem), regimes_of(run.problem)[0]
        self.builder = TourBuilder(instance.coordinates, instance.metric, run.checkpoint)
        packing = pack(run, stock.along(random_tour(instance, rng)), regime, 0)
        start = packing.candidate
        routing = self.routing = Routing(
            run, stock, self.builder, Offers(run, stock, packing), start, regime, rng, threads=2
        )
        with ThreadPoolExecutor(1) as pool:
            routing.advance(Stage(Clock(run), 0.0, 0.0, 1.0, 1.0), 0.0, pool)
        self.cities = start.tour
        self.leader, self.other = routing.riders
        self.other.follow(self.leader)

    def ride(self, rider, temperature):
        state = rider.path, rider.chain, rider.judge, rider.journal, rider.stream
        reroute(self.routing.candidates, *state, Heat(1e5, temperature, 70.0))

    def worth(self, tour, picks):
        """Profit less rent, and the final load, from each city's weight and profit."""
        capacity, worth, load = self.instance.capacity, 0, 0
        for city, leg in zip(tour[:-1], plain.legs(self.instance, self.cities[tour[:-1]]), strict=True):
            load += picks[city][WEIGHT]
            share = load / capacity
            pace = 1 / (1 - 0.9 * share) if share <= 1 else 10 + 90 * (share - 1)
            worth += picks[city][PROFIT] - self.instance.rent * leg * pace
        return worth, load

    def check_books(self, rider):
        tour, ledger = rider.ledger.tour, rider.ledger
        assert [tour[0], *sorted(tour[1:-1]), tour[-1]] == list(range(len(tour)))
        assert rider.path.tour.tolist() == tour.tolist()
        assert rider.path.positions[tour].tolist() == list(range(len(tour)))
        assert ledger.sums[-1, [WORTH, LOAD]] == pytest.approx(self.worth(tour, ledger.picks))


@numba.njit(_nrt=False)
def appraised(ledger, pieces):
    return appraise(ledger, pieces, len(pieces) // 2)


@given(sizes, rngs)
def test_the_books_match_the_tour_after_any_kicks(size, rng):
    case = Case(size, rng)
    case.ride(case.leader, 5.0)
    case.check_books(case.leader)


@given(sizes, rngs)
def test_a_reversed_stretch_is_appraised_as_repacked_at_its_new_prices(size, rng):
    case = Case(size, rng)
    instance, ledger = case.instance, case.leader.ledger
    first, last = int(rng.integers(1, size[0] - 1)), size[0] - 1
    tour = ledger.tour.copy()
    tour[first : last + 1] = tour[last : first - 1 : -1]
    picks = ledger.picks.copy()
    for position in range(first, last + 1):
        taken = instance.item_cities - 1 == case.cities[tour[position]]
        taken &= instance.profits / instance.weights > ledger.prices[position]
        picks[tour[position], [WEIGHT, PROFIT]] = instance.weights[taken].sum(), instance.profits[taken].sum()
    worth, load = case.worth(tour, picks)
    change = load - ledger.terms[ANCHOR]
    worth -= change * ledger.terms[CAPACITY_PRICE] + change**2 * ledger.terms[STIFFNESS] / 2
    assert appraised(ledger, np.array([0, first - 1, last, first, last + 1, last + 1])) == pytest.approx(
        worth
    )


@given(sizes, rngs)
def test_a_journal_replayed_on_the_same_tour_gives_the_same_changes(size, rng):
    case = Case(size, rng)
    case.ride(case.other, 5.0)
    replay(case.other.journal, case.leader.path, case.leader.judge)
    assert case.leader.ledger.tour.tolist() == case.other.ledger.tour.tolist()
    case.check_books(case.leader)


@given(sizes, rngs)
def test_a_journal_replayed_on_a_changed_tour_leaves_it_whole(size, rng):
    case = Case(size, rng)
    case.ride(case.other, 5.0)
    case.ride(case.leader, 5.0)
    replay(case.other.journal, case.leader.path, case.leader.judge)
    case.check_books(case.leader)
