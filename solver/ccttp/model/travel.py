"""The loads and times along a tour, for evaluation, the reports and the scores that searches are given."""

from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Floats, Ints, Longs
from ccttp.model.vehicle import Speeds


class Travel(NamedTuple):
    """A tour, divided into stretches on each of which the load stays the same."""

    loads: Floats  # [..., stretch]
    times: Floats  # [..., stretch]: how long the stretch takes


def loads_along(weights: Floats, on_board: Ints | Longs | None = None) -> Floats:
    """The load on each stretch, from the items' `weights` [..., item] in the order in which they are taken.

    `on_board` counts the items that have been taken before each stretch: by default 0, 1, 2 and so on.
    """
    loads = np.zeros((*weights.shape[:-1], weights.shape[-1] + 1))
    weights.cumsum(axis=-1, out=loads[..., 1:])
    return loads if on_board is None else loads.take(on_board, axis=-1)


def travel(speeds: Speeds, lengths: Floats, weights: Floats, on_board: Ints | Longs | None = None) -> Travel:
    """Drive stretches of these `lengths`, with the loads that `loads_along` gives."""
    loads = loads_along(weights, on_board)
    # Drawn weights may be negative, which makes no vehicle faster than it is when empty.
    return Travel(loads, lengths / np.minimum(speeds.at(loads), speeds.greatest))
