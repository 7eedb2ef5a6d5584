"""What a user asks for: the same models serve the library, the command line, the API and the stored job."""

from typing import Literal

from pydantic import Field

from ccttp.algorithms import DEFAULT_ALGORITHM, AlgorithmSpec
from ccttp.model import MAX_INTEGER, Model
from ccttp.result import Solution
from ccttp.scenarios import ScenarioSpec

Objective = Literal["weighted", "conditional", "full_profit"]


class ProblemSpec(Model):
    """What turns an instance into a problem: the uncertainty, the constraint and the objective."""

    scenarios: ScenarioSpec | None = Field(default=None, description="Absent: the instance's own weights.")
    alpha: float = Field(
        default=0.8, gt=0, le=1, description="The load must fit with at least this probability."
    )
    objective: Objective = "weighted"


class RunSpec(ProblemSpec):
    """One run of one algorithm."""

    algorithm: AlgorithmSpec = DEFAULT_ALGORITHM
    time_limit_s: float = Field(default=10, gt=0, description="Covers the search and its preparation.")
    max_iterations: int | None = Field(default=None, ge=1, le=MAX_INTEGER)
    seed: int | None = Field(default=None, ge=0, le=MAX_INTEGER, description="Absent: drawn and recorded.")
    threads: int = Field(default=1, ge=1, le=256)
    initial_solution: Solution | None = Field(
        default=None, description="A feasible solution to start from. The result is never worse."
    )
