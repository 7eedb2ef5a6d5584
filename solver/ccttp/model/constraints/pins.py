"""Every required item is packed, and no excluded one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ccttp.model.arrays import Longs
from ccttp.model.constraints.violation import Violation
from ccttp.model.instance import label_of
from ccttp.model.schedule import Schedule


@dataclass(frozen=True)
class BrokenPins(Violation):
    items: Longs
    fault: str
    names: tuple[str, ...]
    is_shortfall: bool = False

    @property
    def reason(self) -> str:
        others = f", as are {len(self.items) - 1} more" if len(self.items) > 1 else ""
        return f"{label_of('item', self.items[0], self.names)} is {self.fault}{others}"


def broken_pins(schedule: Schedule) -> Iterator[Violation]:
    problem, packed = schedule.problem, schedule.plan.packed
    if not problem.keeps_pins(packed):
        if (left := problem.required & ~packed).any():
            yield BrokenPins(np.flatnonzero(left), "required, but left", problem.instance.item_names, True)
        if (taken := problem.excluded & packed).any():
            yield BrokenPins(np.flatnonzero(taken), "excluded, but packed", problem.instance.item_names)
