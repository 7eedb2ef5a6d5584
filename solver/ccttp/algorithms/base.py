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

    @abstractmethod
    def load_kernels(self, *, several_scenarios: bool) -> None:
        """Compile or load every kernel that `search` can call. One scenario and several have their own."""
