"""The paper's (1+1) EA."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from ccttp.algorithms.base import Algorithm

if TYPE_CHECKING:
    from ccttp.run import Run


class Ea(Algorithm):
    """The (1+1) evolutionary algorithm of arXiv:2505.00269: one fixed tour, and bit flips on the packing.

    An iteration is one child.
    """

    name: Literal["ea"] = "ea"
    mean_flips: float = Field(
        default=1, ge=0.01, le=100, description="Each of the m bits flips with probability mean_flips/m."
    )

    def search(self, run: "Run") -> None:
        from ccttp.baselines.evolution import evolve

        evolve(run, self.mean_flips)
