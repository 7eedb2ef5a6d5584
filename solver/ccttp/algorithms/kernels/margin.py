"""The margin M + k·√V from running sums: the compiled twin of `model/fitting/margin.py`."""

import numpy as np

from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline
from ccttp.compiling.records import Record, Rows
from ccttp.model.arrays import Flags, Ints


class Moments(Record):
    """The three terms of the margin, either of one item or summed over the packed items."""

    mean: float
    own_variance: float
    shared_deviation: float


@inline
def add_moments(sums: Moments, item: Moments, sign: float) -> None:
    sums.mean += sign * item.mean
    sums.own_variance += sign * item.own_variance
    sums.shared_deviation += sign * item.shared_deviation


@inline
def clear_moments(sums: Moments) -> None:
    sums.mean = sums.own_variance = sums.shared_deviation = 0.0


@inline
def copy_moments(target: Moments, source: Moments) -> None:
    target.mean, target.own_variance = source.mean, source.own_variance
    target.shared_deviation = source.shared_deviation


@inline
def margin_load(sums: Moments, deviations: float, added: tuple[float, float, float]) -> float:
    """M + k·√V for k = `deviations`, once a mean, an own variance and a shared deviation are `added`."""
    mean, shared = sums.mean + added[0], sums.shared_deviation + added[2]
    if deviations == 0:
        return mean
    return float(mean + deviations * np.sqrt(max(sums.own_variance + added[1], 0.0) + shared * shared))


@inline
def flipped_moments(
    moments: Rows[Moments], packed: Flags, items: Ints, count: int
) -> tuple[float, float, float]:
    """What flipping items[:count] would add to the summed mean, own variance and shared deviation."""
    mean = own = shared = 0.0
    for index in range(count):
        item = at(items, index)
        sign = flip_sign(packed, item)
        mean += sign * moments[item].mean
        own += sign * moments[item].own_variance
        shared += sign * moments[item].shared_deviation
    return mean, own, shared


@inline
def flip_sign(packed: Flags, item: int) -> float:
    """1 if flipping the item packs it, and −1 if flipping unpacks it."""
    return -1.0 if at(packed, item) else 1.0
