"""What the kernels of simulated annealing have in common."""

from typing import NamedTuple

import numpy as np

from ccttp.compiling.jit import inline
from ccttp.compiling.records import Record
from ccttp.model.arrays import Floats

# How much worse the Metropolis rule lets a move be, in temperatures. Drawing one of these quantiles of the
# exponential distribution spares a logarithm for each move.
ALLOWANCES = -np.log((np.arange(1024) + 0.5) / 1024)


class Cooling(NamedTuple):
    """A slice of work, over which the temperature falls geometrically."""

    first: float
    last: float
    work: float


class Best(Record):
    value: float  # of the best feasible solution that a kernel has met


@inline
def temperature_after(cooling: Cooling, work: float) -> float:
    return float(cooling.first * (cooling.last / cooling.first) ** (work / cooling.work))


@inline
def next_kind(spent: Floats) -> int:
    """The kind of move that is furthest behind. `spent` holds each kind's work, divided by its share."""
    kind = 0
    for other in range(len(spent)):
        kind = other if spent[other] < spent[kind] else kind
    return kind
