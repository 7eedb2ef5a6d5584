"""What an observer sees of a run."""

from dataclasses import dataclass, field

from ccttp.model.problem import Problem
from ccttp.model.reports.evaluation import evaluate_plan
from ccttp.model.result import Result, Statistics, TracePoint, with_statistics
from ccttp.model.solution import Plan


@dataclass(frozen=True)
class Progress:
    """A snapshot of a run, as `on_progress` receives it. It stays valid, and any thread may read it."""

    elapsed_s: float
    objective: float
    iterations: int
    evaluations: int
    trace: list[TracePoint] = field(repr=False)
    _problem: Problem = field(repr=False)
    _best: Plan = field(repr=False)
    _statistics: Statistics = field(repr=False)
    unserved: int = 0  # how many required items a fleet's best plan leaves; fewer is better at any objective

    def result(self) -> Result:
        """The best solution so far, freshly evaluated."""
        evaluation = evaluate_plan(self._problem, self._best)
        trace = [*self.trace[:-1], self.trace[-1]._replace(objective=evaluation.objective or 0.0)]
        return with_statistics(evaluation, self._statistics, trace)
