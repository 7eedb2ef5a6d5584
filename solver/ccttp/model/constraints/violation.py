"""What every constraint reports."""

from abc import ABC, abstractmethod


class Violation(ABC):
    """One way in which a plan breaks a constraint. Its message is built only when it is read."""

    # Whether the plan merely serves too little, and could be driven as it is.
    is_shortfall = False

    @property
    @abstractmethod
    def reason(self) -> str:
        """What is wrong, as a clause in lower case that can follow a colon."""

    @property
    def sentence(self) -> str:
        reason = self.reason
        return f"{reason[0].upper()}{reason[1:]}."
