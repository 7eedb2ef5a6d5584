"""Solutions, and what is reported about them. Cities and items are numbered from 1."""

from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, StrictInt

from ccttp.model import Model

StopReason = Literal["time_limit", "max_iterations", "stopped", "optimal"]


class Solution(Model):
    """A tour and a packing."""

    tour: list[StrictInt] = Field(fail_fast=True, description="Every city once, starting at city 1.")
    items: list[StrictInt] = Field(fail_fast=True, description="The packed items.")


class Report(BaseModel):
    """Output. Unknown keys are ignored, so that a program can read what a later version reports."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class ScenarioOutcome(Report):
    """How a solution fares in one scenario."""

    probability: float
    weight: float
    fits: bool
    travel_time: float | None = Field(description="Null where the load does not fit.")
    score: float | None = Field(description="Profit less rent; null where the load does not fit.")


class Evaluation(Report):
    """A solution and its figures."""

    objective: float | None = Field(description="Null when the load fits in no scenario.")
    feasible: bool
    feasible_probability: float
    tour: list[int]
    items: list[int]
    profit: float
    distance: float
    scenarios: list[ScenarioOutcome]

    @property
    def solution(self) -> Solution:
        return Solution(tour=self.tour, items=self.items)


class Statistics(Report):
    """How a run went."""

    seed: int
    runtime_s: float
    time_to_best_s: float
    iterations: int
    evaluations: int
    stop_reason: StopReason | None = Field(description="Null while the run goes on.")
    version: str


class TracePoint(NamedTuple):
    """The best objective at one moment of a run."""

    time_s: float
    evaluations: int
    objective: float


class Result(Evaluation):
    """The best solution of a run, freshly evaluated. It is always feasible."""

    objective: float
    statistics: Statistics
    trace: list[TracePoint] = Field(default_factory=list, exclude=True, repr=False)
