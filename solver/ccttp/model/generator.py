"""Random instances, after Polyakovskiy, Bonyadi, Wagner, Michalewicz and Neumann (GECCO 2014)."""

import math
from typing import Literal

import numpy as np

from ccttp.model.arrays import Floats, Longs
from ccttp.model.errors import InputError
from ccttp.model.instance import Instance

ItemType = Literal["uncorr", "uncorr-similar-weights", "bounded-strongly-corr"]

# Each type, with its name in a file's header.
ITEM_TYPES: dict[ItemType, str] = {
    "uncorr": "uncorrelated",
    "uncorr-similar-weights": "uncorrelated, similar weights",
    "bounded-strongly-corr": "bounded strongly corr",
}

_MIN_SPEED, _MAX_SPEED = 0.1, 1.0
# The square grows with the cities, so that a leg of a good tour is about 70 long at any size.
_AREA_PER_CITY = 100**2


def generate(
    cities: int,
    *,
    items_per_city: int = 1,
    item_type: ItemType = "uncorr",
    capacity_class: int = 5,
    seed: int = 0,
) -> Instance:
    """A random instance, with cities uniform in a square, and items in every city but the first.

    The knapsack holds `capacity_class`/11 of the total weight. The rent is such that a short tour with
    the most profitable packing scores about 0.
    """
    for field, value, least in (
        ("cities", cities, 1),
        ("items_per_city", items_per_city, 0),
        ("seed", seed, 0),
    ):
        if value < least:
            raise InputError(f"must be at least {least}, not {value}", field=field)
    if not 1 <= capacity_class <= 10:
        raise InputError(f"must be from 1 to 10, not {capacity_class}", field="capacity_class")
    if item_type not in ITEM_TYPES:
        raise InputError(f"{item_type!r} is not one of {', '.join(ITEM_TYPES)}", field="item_type")

    rng = np.random.default_rng(seed)
    side = math.isqrt(cities * _AREA_PER_CITY)
    count = (cities - 1) * items_per_city
    profits, weights = (column.astype(np.float64) for column in _items(item_type, count, rng))
    capacity = max(1, int(weights.sum()) * capacity_class // 11)
    return Instance(
        coordinates=rng.integers(0, side, (cities, 2), endpoint=True).astype(np.float64),
        profits=profits,
        weights=weights,
        item_cities=np.tile(np.arange(2, cities + 1, dtype=np.int32), items_per_city),
        capacity=capacity,
        rent=_break_even_rent(profits, weights, capacity, cities, side),
        min_speed=_MIN_SPEED,
        max_speed=_MAX_SPEED,
        name=f"random{cities}_n{count}_{item_type}_{capacity_class:02}_seed{seed}",
        item_type=ITEM_TYPES[item_type],
    )


def _items(item_type: ItemType, count: int, rng: np.random.Generator) -> tuple[Longs, Longs]:
    """Draw the profits and the weights of `count` items."""
    if item_type == "bounded-strongly-corr":
        # A bounded knapsack problem as 0/1: up to ten copies of a kind, in bundles of 1, 2, 4 and the rest.
        copies = rng.integers(1, 10, (count, 1), endpoint=True)
        bundles = np.diff(np.minimum(copies, [0, 1, 3, 7, 10]))
        unit = rng.integers(1, 1000, (count, 1), endpoint=True)
        return ((unit + 100) * bundles)[bundles > 0][:count], (unit * bundles)[bundles > 0][:count]
    lightest, heaviest = (1, 1000) if item_type == "uncorr" else (1000, 1010)
    return rng.integers(1, 1000, count, endpoint=True), rng.integers(lightest, heaviest, count, endpoint=True)


def _break_even_rent(profits: Floats, weights: Floats, capacity: float, cities: int, side: float) -> float:
    """The rent that cancels a greedy packing's profit, on an optimal tour with an evenly growing load."""
    order = np.argsort(-profits / weights, kind="stable")
    profit = profits[order][weights[order].cumsum() <= capacity].sum()
    length = 0.7124 * math.sqrt(cities) * side + 0.55 * side  # the second term is the boundary's
    mean_pace = math.log(_MAX_SPEED / _MIN_SPEED) / (_MAX_SPEED - _MIN_SPEED)
    return float(f"{profit / (length * mean_pace):.4g}") or 1.0
