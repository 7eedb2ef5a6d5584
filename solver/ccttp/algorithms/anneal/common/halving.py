"""Successive halving (Jamieson and Talwalkar, 2016) over many starts.

A rung is one round, in which every individual is improved. The better half then goes on to the next rung.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait
from functools import partial

import numpy as np

from ccttp.algorithms.anneal.common.clock import Clock
from ccttp.algorithms.anneal.common.individuals import Individual, IndividualOperators, in_regimes, ranked
from ccttp.algorithms.anneal.common.regimes import Regime
from ccttp.algorithms.anneal.common.tuning import HALVING
from ccttp.search.state import RunState


class Halving:
    def __init__(
        self,
        run: RunState,
        clock: Clock,
        pool: Executor,
        operators: IndividualOperators,
        regimes: list[Regime],
    ) -> None:
        """`regimes` is ranked: the first is the likeliest to be the best."""
        self._run, self._clock, self._pool, self._operators = run, clock, pool, operators
        self._regimes, self.threads = regimes, run.budget.threads
        self.poor_share = min(HALVING.poor_cities / run.problem.instance.city_count, HALVING.most_poor_share)

    def size_for(self, seconds: float) -> int:
        """The number of individuals to start a search of `seconds` with."""
        operators, instance = self._operators, self._run.problem.instance
        cost_s = operators.city_s * instance.city_count + HALVING.packings * operators.packing_s
        count = min(
            int((self.threads * max(seconds, 0) / cost_s) ** HALVING.growth), HALVING.most_individuals
        )
        return max(count, 1) if instance.rent > 0 or self._run.problem.fleet else 1

    def starts(self, count: int, poor_share: float) -> list[Individual]:
        """`count` new individuals, each from its own tour, which is poor with the chance `poor_share`."""
        operators, every = self._operators, HALVING.other_regime_every
        seconds = HALVING.start_share * self.threads * (self._clock.left_s) / (count + 1)

        def start(index: int, rng: np.random.Generator) -> Individual:
            regime = self._regimes[0 if index % every else index // every % len(self._regimes)]
            if rng.random() < poor_share:
                return operators.from_poor_tour(regime, rng)
            return operators.from_short_tour(regime, max(seconds, 0), rng)

        return self._each([partial(start, index + 1) for index in range(count)])

    def search(self, population: list[Individual]) -> None:
        """Run rungs until the clock's end. The last rung has one individual for each thread."""
        clock, survivors, population = self._clock, self.threads, ranked(population)
        taper = (self._run.problem.instance.city_count / HALVING.taper_cities) ** HALVING.taper_exponent
        taper, temperature_scale = min(max(taper, HALVING.least_taper), 1.0), 1.0
        while True:
            rungs = max(math.ceil(math.log(len(population) / survivors, HALVING.reduction) - 1e-9), 0)
            shares = [taper**ahead for ahead in range(rungs)] + [HALVING.last_rung * taper**rungs]
            seconds = (clock.left_s) * shares[0] / sum(shares)
            if len(population) < survivors:
                population = [population[index % len(population)] for index in range(survivors)]
            population = ranked(self._rung(population, seconds, temperature_scale))
            if not rungs:
                return
            population[0] = in_regimes(self._operators, population[0], self._regimes, seconds)[0]
            kept = max(math.ceil(len(population) / HALVING.reduction), survivors)
            population = _distinct_first(population)[:kept]
            temperature_scale *= HALVING.cooling

    def _rung(
        self, population: list[Individual], seconds: float, temperature_scale: float
    ) -> list[Individual]:
        clock, size = self._clock, len(population)
        end_s = clock.now_s + seconds

        def improve(index: int, rng: np.random.Generator) -> Individual:
            its_s = (end_s - clock.now_s) / math.ceil((size - index) / self.threads)
            return self._operators.improve(population[index], its_s, temperature_scale, rng)

        return self._each([partial(improve, index) for index in range(size)])

    def _each(self, tasks: Sequence[Callable[[np.random.Generator], Individual]]) -> list[Individual]:
        if self.threads == 1:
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


def _distinct_first(population: list[Individual]) -> list[Individual]:
    """The ranked population, with individuals that repeat an earlier objective moved to the back."""
    objectives = np.array([individual.plan.objective for individual in population])
    repeats = np.append(False, np.isclose(objectives[1:], objectives[:-1], rtol=1e-12, atol=0))
    return [population[index] for index in np.argsort(repeats, kind="stable")]
