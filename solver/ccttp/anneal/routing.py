"""Improves a tour by kicks and Lin-Kernighan, while prices keep its packing in step."""

from concurrent.futures import Executor

import numpy as np

from ccttp.anneal.course import Candidate, Stock
from ccttp.anneal.offers import Offers
from ccttp.anneal.pricing import solve_prices, surrogate_speeds
from ccttp.anneal.regimes import Regime, outlook_of
from ccttp.anneal.schedule import WORK_S, Stage
from ccttp.arrays import Ints
from ccttp.kernels.anneal.journal import new_journal, replay
from ccttp.kernels.anneal.judge import new_judge
from ccttp.kernels.anneal.ledger import CAPACITY_PRICE, STIFFNESS, Ledger, open_ledger
from ccttp.kernels.anneal.prices import Shelf
from ccttp.kernels.anneal.routing import Heat, reroute
from ccttp.kernels.randomness import new_stream
from ccttp.kernels.tours.lin_kernighan import Candidates, new_chain, path_of
from ccttp.run import Run
from ccttp.tours.builder import TourBuilder

_JOURNAL_SIZE = 50_000
# The prices are solved anew after this many times as long as that takes.
_PRICING_PAUSE = 25
# The fields of a ledger that a search changes.
_STATE = ("tour", "legs", "prices", "picks", "sums", "terms")


class Rider:
    """One thread's copy of the tour."""

    def __init__(self, ledger: Ledger, rng: np.random.Generator, keeps_journal: bool) -> None:
        self.ledger = ledger._replace(**{name: getattr(ledger, name).copy() for name in _STATE})
        self.judge = new_judge(self.ledger)
        self.path = path_of(ledger.tour)
        self.chain = new_chain(len(ledger.tour))
        self.stream = new_stream(rng)
        self.journal = new_journal(_JOURNAL_SIZE if keeps_journal else 0)

    def follow(self, leader: "Rider") -> None:
        for name in _STATE:
            np.copyto(getattr(self.ledger, name), getattr(leader.ledger, name))
        self.path.tour[:], self.path.positions[:] = leader.path


class Routing:
    """One solution's tour under way.

    Several threads each kick their own copy for a moment, and then the first replays what the others found.
    """

    def __init__(
        self,
        run: Run,
        stock: Stock,
        builder: TourBuilder,
        offers: Offers,
        start: Candidate,
        regime: Regime,
        rng: np.random.Generator,
        threads: int,
    ) -> None:
        self._run, self._stock, self._offers = run, stock, offers
        # The kernels number the cities along the first tour, which keeps neighbours together in memory.
        # A table of distances would cost more to renumber than that saves.
        self._cities = np.sort(start.tour) if len(builder.geometry.table) else start.tour
        numbers = np.argsort(self._cities).astype(np.int32)
        neighbours, distances = builder.candidates
        self.candidates = Candidates(numbers[neighbours[self._cities]], distances[self._cities])
        course = stock.along(start.tour)
        outlook = outlook_of(run.problem, regime.fits(run.problem, start.totals), start.totals)
        weight = float(offers.weights[start.packed].sum())
        self._rent = float(outlook.rents.sum())
        self._load_range = regime.load_range(run.problem, start.totals, weight)
        stops = len(start.tour)
        self._mean_leg = float(course.legs.mean())
        ledger = Ledger(
            builder.geometry._replace(points=builder.geometry.points[self._cities]),
            surrogate_speeds(course, outlook, start.totals, weight),
            *offers.table(self._cities),
            numbers[start.tour],
            np.append(course.legs, 0),
            np.zeros(stops),
            np.zeros((stops, 4)),
            np.zeros((stops, 4)),
            np.array([self._rent, 0, 0, 0, 0, 0, 0, 0]),
        )
        self.riders = [Rider(ledger, rng, keeps_journal=rider > 0) for rider in range(threads)]
        self._pricing_interval_s = _PRICING_PAUSE * (3e-4 + 3e-7 * stops + 8e-8 * len(offers.weights))

    @property
    def tour(self) -> Ints:
        return self._cities[self.riders[0].ledger.tour]

    def advance(self, stage: Stage, until_s: float, pool: Executor) -> None:
        """Search until a moment of the stage, and for one slice at least."""
        leader, *others = self.riders
        clock, next_pricing_s = stage.clock, 0.0
        round_s = 0.01 + 2e-6 * len(self.tour) if others else 0
        while True:
            if clock.now_s >= next_pricing_s:
                self._reprice()
                next_pricing_s = clock.now_s + self._pricing_interval_s
            for rider in others:
                rider.follow(leader)
            round_end_s = min(clock.now_s + round_s, until_s)
            rides = [pool.submit(self._ride, rider, stage, round_end_s) for rider in others]
            self._ride(leader, stage, round_end_s)
            for rider, ride in zip(others, rides, strict=True):
                ride.result()
                replay(rider.journal, leader.path, leader.judge)
            if not self._run.goes_on() or clock.now_s >= until_s:
                return

    def _ride(self, rider: Rider, stage: Stage, until_s: float) -> None:
        while True:
            work, temperature, _ = stage.next_slice()
            if len(self.riders) > 1:
                work = min(work, max((until_s - stage.clock.now_s) / WORK_S / 2, 5e4))
            heat = Heat(work, temperature, self._mean_leg)
            state = rider.path, rider.chain, rider.judge, rider.journal, rider.stream
            stage.clock.count(reroute(self.candidates, *state, heat))
            if stage.clock.now_s >= until_s or not self._run.goes_on():
                return

    def _reprice(self) -> None:
        ledger = self.riders[0].ledger
        course = self._stock.along(self.tour)
        ratios, weights = self._offers.ratios[course.items], self._offers.weights[course.items]
        shelf = Shelf(
            course.starts, ratios, weights, self._rent * course.legs, ledger.speeds, *self._load_range
        )
        prices = solve_prices(shelf, self._run.checkpoint, ledger.prices[0] or None)
        ledger.prices[:] = prices.along
        ledger.terms[CAPACITY_PRICE] = prices.capacity
        ledger.terms[STIFFNESS] = np.abs(prices.along).max() / self._load_range[1]
        open_ledger(ledger)
