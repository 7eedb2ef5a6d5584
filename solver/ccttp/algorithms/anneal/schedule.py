"""The schedule: the clock that the search plans by, how a round is divided, and how it cools."""

import math
import threading
from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.tuning import TUNING
from ccttp.compiling.jit import SLICE
from ccttp.model.instance import Instance
from ccttp.search.state import RunState

MOVE_S, WORK_S = TUNING.costs.move, TUNING.costs.work
# No machine makes more moves a second, so a `max_iterations` beyond it is never reached.
_MOST_MOVES_PER_S = 2e8


class Clock:
    """Real time; or, where `max_iterations` may end the run, a time that only moves make pass."""

    def __init__(self, run: RunState) -> None:
        self._run = run
        self._moves = 0
        self._lock = threading.Lock()
        limit = run.budget.max_iterations
        self.is_real = limit is None or limit > _MOST_MOVES_PER_S * run.budget.time_limit_s
        self.end_s = 0.0 if self.is_real else (limit or 0) * MOVE_S
        self.plan_on()

    @property
    def now_s(self) -> float:
        return self._run.elapsed_s if self.is_real else self._moves * MOVE_S

    def plan_on(self) -> bool:
        """Move the end to the run's deadline, which a gain puts off under `patience_s`. False if it stays.

        A search gains little while it is hot. So it cools within its patience, and then starts anew.
        """
        if not self.is_real or self.end_s >= self._run.search_time_s:
            return False
        self.end_s = self._run.deadline_s
        return True

    def count(self, moves: int) -> None:
        """Note moves made. The run's last iteration is held back until `finish`, for the last packing."""
        with self._lock:
            self._moves += moves
            counted = min(moves, self._run.iterations_left - 1)
            self._run.count(iterations=counted, evaluations=counted)

    def finish(self) -> None:
        """End the run, whose time has been spent as planned."""
        if not self.is_real:
            self._run.count(iterations=self._run.iterations_left, evaluations=self._run.iterations_left)
        if self._run.goes_on():
            self._run.stop_reason = "time_limit"


class Stage(NamedTuple):
    """A segment of time over which a temperature falls geometrically."""

    clock: Clock
    start_s: float
    end_s: float
    first: float
    last: float

    @property
    def is_over(self) -> bool:
        return self.clock.now_s >= self.end_s

    def next_slice(self) -> tuple[float, float, float]:
        """The work of the next slice, and the temperatures at its start and its end."""
        now_s, length_s = self.clock.now_s, max(self.end_s - self.start_s, 1e-9)
        work = max(min(float(SLICE), (self.end_s - now_s) / WORK_S, length_s / WORK_S / 8), 2000.0)
        start, end = (min((now_s + ahead - self.start_s) / length_s, 1) for ahead in (0, work * WORK_S))
        return (
            work,
            self.first * (self.last / self.first) ** start,
            self.first * (self.last / self.first) ** end,
        )


class EvolutionPlan(NamedTuple):
    """More time buys more members, more children and longer ones."""

    start_s: float
    epoch_ends_s: tuple[float, ...]  # the surrogate is renewed between epochs
    size: float  # of the population at the start
    last_size: int
    children: float  # in all
    threads: int
    temperatures: tuple[float, float]

    @property
    def end_s(self) -> float:
        return self.epoch_ends_s[-1]

    @property
    def child_s(self) -> float:
        return (self.end_s - self.start_s) * self.threads / self.children

    @property
    def tour_s(self) -> float:
        """For the kicks of a new member's chained Lin-Kernighan."""
        return TUNING.evolution.tour_share * self.child_s

    def size_at(self, now_s: float) -> int:
        return max(
            math.ceil(self.size ** (1 - self._progress(now_s) ** TUNING.evolution.shrinking)), self.last_size
        )

    def _progress(self, now_s: float) -> float:
        return min((now_s - self.start_s) / (self.end_s - self.start_s), 1)


def evolution_plan_of(run: RunState, start_s: float, end_s: float, last_size: int) -> EvolutionPlan:
    tuning, cities, threads = TUNING.evolution, run.problem.instance.city_count, run.budget.threads
    seconds = max(end_s - start_s, 1e-9)
    effort, smallness = 1000 * threads * seconds / cities, 1000 / cities
    size, children = (
        max(factor * effort**by_effort * smallness**by_cities, 1)
        for factor, by_effort, by_cities in (tuning.members, tuning.children)
    )
    size = max(min(size, tuning.most_members, tuning.most_stops / cities), 1)
    children = max(children, tuning.children_per_thread * threads if threads > 1 else 1)
    renews = not run.problem.is_classical and children * tuning.epochs[0] >= threads
    ends_s = tuple(start_s + share * seconds for share in (*(tuning.epochs if renews else ()), 1))
    first, last = tuning.temperatures
    temperatures = max(first * (effort / children) ** tuning.time_exponent, 2 * last), last
    return EvolutionPlan(start_s, ends_s, size, last_size, children, threads, temperatures)


class Schedule(NamedTuple):
    """Of one individual in one round."""

    anneals: bool
    polishing_share: float  # of its time
    annealing_temperatures: tuple[float, float]
    polishing_temperatures: tuple[float, float]
    core_s: float  # for the dynamic programs of one packing


def core_seconds(instance: Instance, seconds: float) -> float:
    rounds = TUNING.rounds
    packing_rules = instance.rent == 0 or instance.city_count <= rounds.packing_rules_cities
    return rounds.core_shares[packing_rules] * min(max(seconds, 0), rounds.longest_core_round_s)


def is_annealed(instance: Instance) -> bool:
    is_small = instance.city_count <= TUNING.rounds.most_annealed_cities
    return instance.item_count > 0 and (is_small or instance.rent == 0)


def schedule_of(
    instance: Instance, seconds: float, temperature_scale: float, rng: np.random.Generator
) -> Schedule:
    """The smaller an instance, the likelier its annealing starts hot enough to find another tour."""
    cities, rounds = instance.city_count, TUNING.rounds
    first, last = TUNING.annealing.polishing_temperatures
    polishing = first * temperature_scale, last
    if instance.rent > 0 and rng.random() < min((rounds.hot_cities / cities) ** 2, rounds.most_hot_share):
        temperature_scale = rounds.heating * math.sqrt(temperature_scale)
    first, last = TUNING.annealing.temperatures
    if instance.rent > 0 and cities <= rounds.most_cold_cities and rng.random() < rounds.cold_share:
        # With so few cities every warm round ends in the same solution, which need not be the best.
        first, last = rounds.chilling * first, rounds.chilling * last
    return Schedule(
        is_annealed(instance),
        rounds.polishing_share if instance.rent > 0 else 0.0,
        (first * temperature_scale, last),
        polishing,
        core_seconds(instance, seconds),
    )
