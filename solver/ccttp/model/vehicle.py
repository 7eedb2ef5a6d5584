"""The vehicle: how much it holds, how its load slows it, and what its time costs."""

from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Floats

# A load fits up to this share above the capacity: in floating point 0.1 + 0.2 exceeds 0.3.
CAPACITY_TOLERANCE = 1e-12


class Speeds(NamedTuple):
    """The speed under a load W is v_max − νW. `algorithms/kernels/pace.py` is the compiled twin."""

    least: float
    greatest: float
    slowdown: float  # ν, the speed lost for each unit of load

    def at(self, loads: Floats) -> Floats:
        """The speed under each load. Beyond the capacity it stays the least speed."""
        return np.maximum(self.greatest - self.slowdown * loads, self.least)


class Vehicle:
    """The paper's thief with his knapsack."""

    def __init__(self, capacity: float, min_speed: float, max_speed: float, rent: float) -> None:
        self.capacity, self.rent = capacity, rent
        self.speeds = Speeds(min_speed, max_speed, (max_speed - min_speed) / capacity)
        # The largest load that fits.
        self.limit = capacity * (1 + CAPACITY_TOLERANCE)
        # Searches add weights up in another order than evaluation does. Whatever the order, a load up to
        # `safe_limit` fits, and a load from `sure_overflow` on overflows.
        self.safe_limit = capacity * (1 + CAPACITY_TOLERANCE / 2)
        self.sure_overflow = capacity * (1 + 2 * CAPACITY_TOLERANCE)
