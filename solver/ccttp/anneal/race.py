"""The race: many starts, of which the better part goes on to a longer turn, until one is left."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from ccttp.anneal.enumeration import enumerate_solutions, is_tiny
from ccttp.anneal.regimes import regimes_of
from ccttp.anneal.schedule import Clock, Stage
from ccttp.anneal.workshop import Contender, Workshop
from ccttp.run import Run

# There are (time / (cities × _CITY_S + a few packings))^_GROWTH contenders. Their tours get a share of it.
_CITY_S, _GROWTH, _MOST_CONTENDERS, _START_SHARE = 6e-4, 0.85, 512, 0.15
# One in _CULL goes on, at _COOLING times the temperatures. The last round is longer, by this factor.
_CULL, _COOLING, _LAST_ROUND = 3, 0.65, 2.5
# The share of the time, or of a round, that may go into trying other regimes.
_REGIME_SHARE = 0.1
# From this many cities on, threads share one tour; below, each has its own.
_TEAM_CITIES = 500


def search(run: Run) -> None:
    instance = run.problem.instance
    if is_tiny(run.problem):
        enumerate_solutions(run)
    elif instance.rent == 0 and not instance.item_count:
        run.stop_reason = "optimal"
    else:
        race(run)


def rehearse(run: Run) -> None:
    """Call every kernel once."""
    clock = Clock(run)
    with ThreadPoolExecutor(1) as pool:
        shop, stage = Workshop(run, clock, pool), Stage(clock, 0.0, 0.0, 1.0, 1.0)
        contender = shop.start_short(regimes_of(run.problem)[0], 0, run.rng)
        tour, _ = shop.route(contender, stage, run.rng, threads=2)
        shop.anneal(shop.pack(tour, contender.regime, 0), contender.regime, stage, 0, run.rng)


def race(run: Run) -> None:
    clock = Clock(run)
    with ThreadPoolExecutor(run.spec.threads, "ccttp") as pool:
        try:
            _Race(run, clock, pool).hold()
            clock.finish()
        finally:
            # However this thread leaves, the others must not search on.
            run.stop_reason = run.stop_reason or "stopped"


class _Race:
    def __init__(self, run: Run, clock: Clock, pool: Executor) -> None:
        self._run, self._clock, self._pool = run, clock, pool
        self._shop = Workshop(run, clock, pool)
        self._threads = run.spec.threads
        self._regimes = regimes_of(run.problem)

    def hold(self) -> None:
        clock, instance = self._clock, self._run.problem.instance
        is_teamwork = instance.city_count >= _TEAM_CITIES and instance.rent > 0
        finalists = 1 if is_teamwork else self._threads
        # A small instance gains more from many turns than from long ones, so its rounds grow shorter.
        taper = min(max((instance.city_count / 300) ** 0.45, 0.25), 1.0)
        field, heat = self._starters(), 1.0
        while True:
            rounds = max(math.ceil(math.log(len(field) / finalists, _CULL) - 1e-9), 0)
            shares = [taper**ahead for ahead in range(rounds)] + [_LAST_ROUND * taper**rounds]
            seconds = (clock.end_s - clock.now_s) * shares[0] / sum(shares)
            if len(field) < finalists:
                field = [field[index % len(field)] for index in range(finalists)]
            field = _ranked(self._round(field, seconds, heat, is_teamwork))
            if not rounds:
                return
            field[0] = self._in_regimes(field[0], seconds)[0]
            field = _distinct_first(field)[: max(math.ceil(len(field) / _CULL), finalists)]
            heat *= _COOLING

    def _starters(self) -> list[Contender]:
        """As many contenders as the time allows, each from its own tour."""
        run, shop, total_s = self._run, self._shop, self._clock.end_s
        instance = run.problem.instance
        cost_s = _CITY_S * instance.city_count + 4 * shop.packing_s
        count = min(int((self._threads * total_s / cost_s) ** _GROWTH), _MOST_CONTENDERS)
        count = max(count, 1) if instance.rent > 0 else 1
        seconds = _START_SHARE * total_s / count if instance.rent > 0 else 0

        first = shop.start_short(self._regimes[0], seconds, run.rng, is_first=True)
        trials = self._in_regimes(first, total_s, at_least=1)
        # The smaller the instance, the more a tour that suits a regime can make up for.
        margin = 2 * instance.profits[trials[0].candidate.packed].sum() / math.sqrt(instance.city_count)
        least = trials[0].candidate.objective - margin
        field = [trial for trial in trials if trial.candidate.objective >= least]
        self._regimes = [trial.regime for trial in field]
        field = field[: max(count // 3, 1 if instance.rent > 0 else 4)]

        def start(index: int, rng: np.random.Generator) -> Contender:
            regime = self._regimes[0 if index % 3 else index // 3 % len(self._regimes)]
            if rng.random() < min(150 / instance.city_count, 0.8) and instance.city_count < _TEAM_CITIES:
                return shop.start_rough(regime, rng)
            return shop.start_short(regime, seconds * self._threads, rng)

        field += self._each([partial(start, index) for index in range(len(field), count)])
        if run.warm_start:
            field.append(shop.resume(run.warm_start, self._regimes))
        return _ranked(field)

    def _in_regimes(self, contender: Contender, seconds: float, at_least: int = 0) -> list[Contender]:
        """A contender, and its tour packed for as many other regimes as these seconds allow, ranked."""
        affordable = int(_REGIME_SHARE * seconds / self._shop.packing_s)
        others = [regime for regime in self._regimes if regime is not contender.regime]
        # After the safest regime, the riskiest is the likeliest to be the best.
        others = sorted(others, key=lambda regime: regime.level)[: max(affordable, at_least)]
        tour = contender.candidate.tour
        return _ranked([contender, *(self._shop.enter(tour, regime) for regime in others)])

    def _round(
        self, field: list[Contender], seconds: float, heat: float, is_teamwork: bool
    ) -> list[Contender]:
        """A turn for each: side by side while there are enough for all threads, and then as a team."""
        clock, threads = self._clock, self._threads
        end_s = clock.now_s + seconds
        apart = len(field) - len(field) % threads if is_teamwork else len(field)

        def turn(index: int, rng: np.random.Generator) -> Contender:
            if index < apart:
                team, turns_left = 1, math.ceil((apart - index) / threads) + (len(field) - apart) / threads
            else:
                team, turns_left = threads, len(field) - index
            return self._shop.turn(field[index], (end_s - clock.now_s) / turns_left, heat, rng, team)

        turned = self._each([partial(turn, index) for index in range(apart)])
        return turned + [turn(index, self._run.rng) for index in range(apart, len(field))]

    def _each(self, tasks: Sequence[Callable[[np.random.Generator], Contender]]) -> list[Contender]:
        if self._threads == 1:
            return [task(self._run.rng) for task in tasks]
        futures = [
            self._pool.submit(*pair) for pair in zip(tasks, self._run.rng.spawn(len(tasks)), strict=True)
        ]
        try:
            while wait(futures, timeout=0.02).not_done:
                self._run.checkpoint()
        finally:
            for future in futures:
                future.cancel()
        return [future.result() for future in futures]


def _ranked(field: list[Contender]) -> list[Contender]:
    return sorted(field, key=lambda contender: -contender.candidate.objective)


def _distinct_first(ranked: list[Contender]) -> list[Contender]:
    """Contenders that have found the same solution as a better placed one go to the back."""
    objectives = np.array([contender.candidate.objective for contender in ranked])
    repeats = np.append(False, np.isclose(objectives[1:], objectives[:-1], rtol=1e-12, atol=0))
    return [ranked[index] for index in np.argsort(repeats, kind="stable")]
