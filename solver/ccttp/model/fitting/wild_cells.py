"""A history's cells that look like typing errors."""

from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Floats

# A cell is wild at this many times its item's next heaviest, in a history of at least so many rows.
_FACTOR, _LEAST_ROWS = 4, 10
# Where more items than this have such a day, that is the way of these weights.
_MOST_CELLS = 3


class WildCell(NamedTuple):
    row: int
    item: int
    next_heaviest: float


def wild_cells(rows: Floats) -> list[WildCell]:
    if len(rows) < _LEAST_ROWS or not rows.size:
        return []
    second, heaviest = np.partition(rows, -2, axis=0)[-2:]
    items = np.flatnonzero((second > 0) & (heaviest > _FACTOR * second) & (heaviest > 2 * np.median(second)))
    if len(items) > _MOST_CELLS:
        return []
    return [WildCell(int(np.argmax(rows[:, item])), item, float(second[item])) for item in items.tolist()]
