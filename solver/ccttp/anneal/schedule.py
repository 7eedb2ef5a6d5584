"""The schedule: the clock that the search plans by, how a turn is divided, and how it cools."""

import math
import threading
from typing import NamedTuple

import numpy as np

from ccttp.instance import Instance
from ccttp.kernels.jit import SLICE
from ccttp.run import Run

# What a move and a unit of a kernel's work are taken to cost, where the real time must not matter.
MOVE_S, WORK_S = 1.5e-7, 4e-9
# No machine makes more moves a second, so a `max_iterations` beyond it is never reached.
_MOST_MOVES_PER_S = 2e8
# The first and the last temperatures of a turn. Routing's first is for a turn of a millisecond a city.
_ROUTING_TEMPERATURES, _ANNEALING_TEMPERATURES = (2.5, 0.1), (1.0, 0.02)
# Settling takes this share of a turn that anneals, between these temperatures.
_SETTLING_SHARE, _SETTLING_TEMPERATURES = 0.25, (2.0, 0.02)
# Beyond this, time is better spent on routing alone.
_MOST_ANNEALED_CITIES = 800


class Clock:
    """Real time; or, where `max_iterations` may end the run, a time that only moves make pass."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._moves = 0
        self._lock = threading.Lock()
        limit = run.spec.max_iterations
        self.is_real = limit is None or limit > _MOST_MOVES_PER_S * run.spec.time_limit_s
        self.end_s = run.search_time_s if self.is_real else (limit or 0) * MOVE_S

    @property
    def now_s(self) -> float:
        return self._run.elapsed_s if self.is_real else self._moves * MOVE_S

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
    """A stretch of time over which a temperature falls geometrically."""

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


class TurnPlan(NamedTuple):
    settling_share: float  # of the turn
    annealing_share: float  # of what settling leaves; the rest is for routing
    routing_temperatures: tuple[float, float]
    annealing_temperatures: tuple[float, float]
    settling_temperatures: tuple[float, float]
    core_s: float  # for the dynamic programs of one packing


def plan_turn(
    instance: Instance, seconds: float, heat: float, threads: int, rng: np.random.Generator
) -> TurnPlan:
    """Routing is the stronger search, but its price rule is coarse where one item matters.

    So the smaller an instance, the more of a turn goes to annealing, and the likelier a whole turn does.
    """
    cities = instance.city_count
    first, last = _ROUTING_TEMPERATURES
    routing = max(first * heat * (1000 * max(seconds, 0) * threads / cities) ** 0.3, 2 * last), last
    first, last = _SETTLING_TEMPERATURES
    settling = first * heat, last
    if not instance.item_count:
        share = 0.0
    elif instance.rent == 0 or cities <= 4:
        share = 1.0
    elif cities > _MOST_ANNEALED_CITIES or threads > 1:
        share = 0.0
    elif rng.random() < min((150 / cities) ** 2, cities / 100, 0.5):
        share, heat = 1.0, 2 * math.sqrt(heat)
    else:
        share = min(40 / cities, 0.5)
    first, last = _ANNEALING_TEMPERATURES
    core_share = 0.02 if instance.rent > 0 and cities > 30 else 0.1
    settling_share = _SETTLING_SHARE if share > 0 and instance.rent > 0 else 0.0
    core_s = core_share * min(max(seconds, 0), 4)
    return TurnPlan(settling_share, share, routing, (first * heat, last), settling, core_s)
