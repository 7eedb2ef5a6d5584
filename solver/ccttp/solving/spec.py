"""A run's spec. The same model serves the library, the command line, the API and the stored job."""

from typing import Annotated

from pydantic import Field

from ccttp.algorithms import DEFAULT_ALGORITHM
from ccttp.algorithms.spec import AlgorithmSpec
from ccttp.model.base import MAX_INTEGER
from ccttp.model.solution import Solution
from ccttp.model.spec import ProblemSpec

Patience = Annotated[
    float | None,
    Field(
        gt=0,
        exclude_if=lambda seconds: seconds is None,
        description="End the run after this many seconds without an improvement.",
    ),
]


class RunSpec(ProblemSpec):
    """The settings of one run: the problem's spec, the algorithm, and the limits of the search."""

    algorithm: AlgorithmSpec = DEFAULT_ALGORITHM
    time_limit_s: float = Field(default=10, gt=0, description="Seconds for the search and its preparation.")
    max_iterations: int | None = Field(default=None, ge=1, le=MAX_INTEGER)
    patience_s: Patience = None
    seed: int | None = Field(default=None, ge=0, le=MAX_INTEGER, description="If absent, one is drawn.")
    threads: int = Field(default=1, ge=1, le=256)
    initial_solution: Solution | None = Field(
        default=None, description="A feasible solution to start from. The result is never worse."
    )
