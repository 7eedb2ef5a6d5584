"""`anneal` in a spec."""

from typing import Literal

from ccttp.algorithms.compiled import CompiledAlgorithm
from ccttp.search.run import Run, state_of
from ccttp.search.state import RunState


class Anneal(CompiledAlgorithm):
    """Searches tour and packing together, in a population of tours. It has no parameters.

    An iteration is one move examined, of which there are several million a second.
    """

    name: Literal["anneal"] = "anneal"

    def search(self, run: Run) -> None:
        from ccttp.algorithms.anneal.search import search

        search(state_of(run))

    def call_slowest_kernels(self, run: RunState) -> None:
        from ccttp.algorithms.anneal.loading import call_slowest_kernels

        call_slowest_kernels(run)

    def call_other_kernels(self, run: RunState) -> None:
        from ccttp.algorithms.anneal.loading import call_other_kernels

        call_other_kernels(run)
