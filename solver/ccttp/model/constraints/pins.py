"""Every required item is packed, and no excluded one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ccttp.model.arrays import Longs
from ccttp.model.constraints.violation import Violation
from ccttp.model.trip import Trip


@dataclass(frozen=True)
class BrokenPins(Violation):
    items: Longs
    fault: str

    @property
    def reason(self) -> str:
        others = f", as are {len(self.items) - 1} more" if len(self.items) > 1 else ""
        return f"item {self.items[0] + 1} is {self.fault}{others}"


def broken_pins(trip: Trip) -> Iterator[Violation]:
    problem, packed = trip.problem, trip.plan.packed
    if not problem.keeps_pins(packed):
        if (left := problem.required & ~packed).any():
            yield BrokenPins(np.flatnonzero(left), "required, but left")
        if (taken := problem.excluded & packed).any():
            yield BrokenPins(np.flatnonzero(taken), "excluded, but packed")
