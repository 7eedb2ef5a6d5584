"""Improves a packing by a dynamic program over its core, the items that are nearest to the price."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ccttp.anneal.course import Candidate, Course
from ccttp.anneal.regimes import Regime
from ccttp.arrays import Floats
from ccttp.kernels.anneal.core import Core, extend, new_table, trace_back
from ccttp.kernels.jit import SLICE
from ccttp.tours.neighbours import Checkpoint

_BUCKETS_PER_ITEM = 10
# The load may stray from the present one by this many of the core's heaviest item.
_STRAY = 2.5
_ENDINGS = 8


class Doubts(NamedTuple):
    """What flipping each item would do, in the tour's order."""

    gains: Floats  # by the tangent, and at the price of the capacity
    changes: Floats  # of the key load
    slopes: Floats  # [position]: rent·f′(W) of its leg
    bends: Floats  # [position]: rent·f″(W)/2
    capacity_price: float


def improved_packings(
    course: Course, regime: Regime, current: Candidate, doubts: Doubts, cells: float, checkpoint: Checkpoint
) -> Iterator[Candidate]:
    """The best packings that differ from the current one in the core, until one is in the regime."""
    capacity = course.problem.instance.capacity
    eligible = np.flatnonzero(doubts.changes <= capacity * (1 + 1e-9))
    size = min(len(eligible), math.isqrt(int(cells) // _BUCKETS_PER_ITEM))
    if not size:
        return
    chosen = np.sort(eligible[np.argpartition(-doubts.gains[eligible], size - 1)[:size]])
    changes = doubts.changes[chosen]
    least, most = regime.room(course.problem, current.totals)

    wanted = max(least, -most, most if doubts.capacity_price > 0 else 0)
    stray = max(_STRAY * np.abs(changes).max() + wanted, 1e-300)
    buckets = int(cells) // size
    is_whole = bool((changes == np.round(changes)).all())
    width = max(2 * stray / buckets, 1.0 if is_whole else 0.0)
    below = min(buckets // 2, int(-changes[changes < 0].sum() / width) + size)
    above = min(buckets // 2, int(changes[changes > 0].sum() / width) + size)

    ends = np.append(course.positions[chosen], len(course.legs))
    slopes, bends = (np.diff(np.append(0, legs.cumsum())[ends]) for legs in (doubts.slopes, doubts.bends))
    poles = np.divide(bends, slopes, out=np.zeros(size), where=slopes > 0)
    core = Core(doubts.gains[chosen], changes, np.rint(changes / width).astype(np.int64), bends, poles)
    table = new_table(size, below + above + 1, below)
    stride = max(SLICE // (below + above + 1), 1)
    for first in range(0, size, stride):
        extend(core, table, first, min(first + stride, size))
        checkpoint()

    totals = table.changes[size & 1]
    values = table.values[size & 1] + doubts.capacity_price * totals
    flips = np.zeros(size, dtype=np.bool_)
    for _ in range(_ENDINGS):
        allowed = np.flatnonzero((totals <= most) & (values > -np.inf))
        if not len(allowed):
            return
        # Where no ending is heavy enough, one of the heaviest makes the most scenarios overflow.
        heaviest = totals[allowed].max()
        allowed = allowed[totals[allowed] >= (least if least <= heaviest else heaviest - 0.02 * stray)]
        bucket = int(allowed[np.argmax(values[allowed])])
        trace_back(core, table, bucket, flips)
        packed = current.packed.copy()
        packed[course.items[chosen[flips]]] ^= True
        candidate = course.score(packed)
        yield candidate
        checkpoint()
        # With no single heaviest scenario the key only estimates the room.
        short, spare = regime.room(course.problem, candidate.totals)
        if short <= 0 <= spare:
            return
        least, most = totals[bucket] + short, totals[bucket] + spare
        values[bucket] = -np.inf
