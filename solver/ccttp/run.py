"""One run of a search: its clock, its limits, its best solution and its trace."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ccttp.evaluation import check_run, evaluate_plan
from ccttp.instance import Instance
from ccttp.problem import Plan, Problem
from ccttp.result import Result, Statistics, StopReason, TracePoint
from ccttp.spec import RunSpec
from ccttp.trace import Trace
from ccttp.version import __version__

_REPORT_INTERVAL_S = 0.1
# Rounding in a search's own sums must not pass for progress, or displace an equally good warm start.
_LEAST_GAIN = 1e-12


class Ended(Exception):
    """Unwinds a search whose run has ended."""


@dataclass(frozen=True)
class Progress:
    """A moment of a run. It stays valid, and may be handed to another thread."""

    elapsed_s: float
    objective: float
    iterations: int
    evaluations: int
    trace: list[TracePoint] = field(repr=False)
    _problem: Problem = field(repr=False)
    _best: Plan = field(repr=False)
    _statistics: Statistics = field(repr=False)

    def result(self) -> Result:
        """The best solution so far, freshly evaluated."""
        evaluation = evaluate_plan(self._problem, self._best)
        trace = [*self.trace[:-1], self.trace[-1]._replace(objective=evaluation.objective or 0.0)]
        return Result.model_construct(**dict(evaluation), statistics=self._statistics, trace=trace)


class Run:
    """A search calls `goes_on` between slices of a few milliseconds, and `offer`s what it finds.

    Any thread of the search may use it; progress is reported only from the thread that made it.
    """

    def __init__(
        self,
        instance: Instance,
        spec: RunSpec,
        seed: int,
        on_progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self._started = time.perf_counter()
        self.spec = spec
        self.problem, self.warm_start = check_run(instance, spec)
        self.rng = np.random.default_rng(seed)
        self.iterations = 0
        self.evaluations = 0
        self.stop_reason: StopReason | None = None
        self._seed = seed
        self._on_progress = on_progress
        self._stop = stop or threading.Event()
        self._owner = threading.get_ident()
        self._lock = threading.Lock()
        self._next_report_s = 0.0

        # The empty packing is always feasible, so there is an answer however soon the run ends.
        self.best = self.warm_start or Plan(
            np.arange(instance.city_count, dtype=np.int32), np.zeros(instance.item_count, dtype=np.bool_)
        )
        before = self.elapsed_s
        self.best_objective = evaluate_plan(self.problem, self.best).objective or 0.0
        # The final evaluation is inside the limit too. It costs what this one did, plus the items.
        closing_s = self.elapsed_s - before + 5e-9 * self.problem.weights.size + 2e-8 * instance.item_count
        self.search_time_s = max(spec.time_limit_s - closing_s, spec.time_limit_s / 2)
        self._trace = Trace(TracePoint(self.elapsed_s, 0, self.best_objective))

    @property
    def elapsed_s(self) -> float:
        return time.perf_counter() - self._started

    @property
    def iterations_left(self) -> int:
        return (self.spec.max_iterations or 2**62) - self.iterations

    def count(self, *, iterations: int = 0, evaluations: int = 0) -> None:
        with self._lock:
            self.iterations += iterations
            self.evaluations += evaluations

    def offer(self, plan: Plan, objective: float) -> None:
        """Keep a copy of a feasible plan if it beats the best."""
        with self._lock:
            if objective > self.best_objective + _LEAST_GAIN * abs(self.best_objective):
                self.best = Plan(plan.tour[: len(self.best.tour)].copy(), plan.packed.copy())
                self.best_objective = objective
                self._trace.add(TracePoint(self.elapsed_s, self.evaluations, objective))

    def goes_on(self) -> bool:
        """Whether to search on. Reports progress when that is due."""
        if self.stop_reason is not None:
            return False
        due = self.elapsed_s >= self._next_report_s
        if due and self._on_progress and threading.get_ident() == self._owner:
            self._on_progress(self.progress())
            self._next_report_s = self.elapsed_s + _REPORT_INTERVAL_S
        if self._stop.is_set():
            self.stop_reason = "stopped"
        elif self.iterations_left <= 0:
            self.stop_reason = "max_iterations"
        elif self.elapsed_s >= self.search_time_s:
            self.stop_reason = "time_limit"
        return self.stop_reason is None

    def checkpoint(self) -> None:
        """As `goes_on`, for work that has nothing to offer if it is cut short. Raises Ended."""
        if not self.goes_on():
            raise Ended

    def progress(self) -> Progress:
        with self._lock:
            trace = self._trace.points()
            statistics = Statistics(
                seed=self._seed,
                runtime_s=self.elapsed_s,
                time_to_best_s=trace[-1].time_s,
                iterations=self.iterations,
                evaluations=self.evaluations,
                stop_reason=self.stop_reason,
                version=__version__,
            )
            return Progress(
                statistics.runtime_s,
                self.best_objective,
                self.iterations,
                self.evaluations,
                trace,
                self.problem,
                self.best,
                statistics,
            )

    def result(self) -> Result:
        result = self.progress().result()
        statistics = result.statistics.model_copy(update={"runtime_s": self.elapsed_s})
        return result.model_copy(update={"statistics": statistics})
