"""The default algorithm."""

from typing import TYPE_CHECKING, Literal

from ccttp.algorithms.base import Algorithm

if TYPE_CHECKING:
    from ccttp.run import Run


class Anneal(Algorithm):
    """Searches tour and packing together, in a race of many starts. It has no parameters.

    An iteration is one move examined, of which there are several million a second.
    """

    name: Literal["anneal"] = "anneal"

    def search(self, run: "Run") -> None:
        from ccttp.anneal.race import search

        search(run)

    def rehearse(self, run: "Run") -> None:
        from ccttp.anneal.race import rehearse

        rehearse(run)
