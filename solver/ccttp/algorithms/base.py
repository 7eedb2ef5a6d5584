"""What every algorithm provides."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from ccttp.model import Model

if TYPE_CHECKING:
    from ccttp.run import Run


class Algorithm(Model):
    """An algorithm's name and parameters. The docstring of a subclass is the description that users read.

    Subclasses import their search inside these methods: numba takes half a second to import, and a
    program that only reads specs should not pay that.
    """

    @abstractmethod
    def search(self, run: "Run") -> None:
        """Offer solutions to the run for as long as it goes on."""

    def rehearse(self, run: "Run") -> None:
        """Call every kernel that `search` can call, on a run of one iteration."""
        self.search(run)
