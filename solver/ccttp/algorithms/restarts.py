"""The paper's two restart heuristics, after Faulkner, Polyakovskiy, Schultz and Wagner (GECCO 2015)."""

from typing import TYPE_CHECKING, ClassVar, Literal

from pydantic import Field

from ccttp.algorithms.base import Algorithm

if TYPE_CHECKING:
    from ccttp.run import Run


class _Restarts(Algorithm):
    _refines: ClassVar[bool]

    tau: int = Field(default=100, ge=1, le=10**9, description="Pack first evaluates after every m/tau items.")
    exponent: float = Field(default=5, gt=0, le=1000, description="PackIterative's first exponent, c.")
    exponent_step: float = Field(default=2.5, ge=0, le=1000, description="PackIterative's first step, d.")
    rounds: int = Field(default=20, ge=1, le=1000, description="PackIterative's most rounds.")

    def search(self, run: "Run") -> None:
        from ccttp.baselines.restarts import PackSettings, restart

        restart(run, PackSettings(self.tau, self.exponent, self.exponent_step, self.rounds), self._refines)


class S5(_Restarts):
    """S5 of arXiv:2505.00269: a new chained Lin-Kernighan tour, then PackIterative, again and again.

    An iteration is one tour with its packing.
    """

    _refines = False
    name: Literal["s5"] = "s5"


class C5(_Restarts):
    """C5 of arXiv:2505.00269: as S5, with one BitFlip pass and one Insertion pass after each PackIterative.

    An iteration is one tour with its packing.
    """

    _refines = True
    name: Literal["c5"] = "c5"
