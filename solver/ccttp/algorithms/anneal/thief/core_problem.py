"""The core problem (Balas and Zemel, 1980): a dynamic program over the items nearest to the price."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import FixedTour, ScoredPlan
from ccttp.algorithms.anneal.common.regimes import Regime
from ccttp.algorithms.anneal.thief.kernels.dynamic_program import Core, extend, new_table, trace_back
from ccttp.algorithms.anneal.thief.tuning import PACKING
from ccttp.compiling.jit import SLICE
from ccttp.model.arrays import Floats
from ccttp.tours.neighbours import Checkpoint


class FlipGains(NamedTuple):
    """What flipping each item would do, in the tour's order."""

    gains: Floats  # profit less the rent by its tangent, and less the capacity at its price
    changes: Floats  # of the surrogate load
    slopes: Floats  # [position]: rent·f′(W) of its leg
    bends: Floats  # [position]: rent·f″(W)/2
    capacity_price: float


def improved_packings(
    fixed_tour: FixedTour,
    regime: Regime,
    current: ScoredPlan,
    flip_gains: FlipGains,
    cells: float,
    checkpoint: Checkpoint,
) -> Iterator[ScoredPlan]:
    """Yield the best packings that differ from `current` only in the core, until one is in the regime."""
    capacity = fixed_tour.problem.instance.capacity
    least, most = regime.room(fixed_tour.problem, current)
    is_eligible = flip_gains.changes <= capacity * (1 + 1e-9)
    if len(current.totals) == 1 and most >= 0:
        # A flip that loses more than all others and the spare room could gain is in no better packing.
        gap = np.maximum(flip_gains.gains[is_eligible], 0).sum() + flip_gains.capacity_price * most
        is_eligible &= flip_gains.gains >= -PACKING.gap_allowance * gap
    eligible = np.flatnonzero(is_eligible)
    size = min(len(eligible), math.isqrt(int(cells) // PACKING.buckets_per_item))
    if not size:
        return
    chosen = np.sort(eligible[np.argpartition(-flip_gains.gains[eligible], size - 1)[:size]])
    changes = flip_gains.changes[chosen]

    wanted = max(least, -most, most if flip_gains.capacity_price > 0 else 0)
    window = max(PACKING.load_window * np.abs(changes).max() + wanted, 1e-300)
    buckets = min(int(cells) // size, PACKING.most_buckets)
    is_whole = bool((changes == np.round(changes)).all())
    width = max(2 * window / buckets, 1.0 if is_whole else 0.0)
    below = min(buckets // 2, int(-changes[changes < 0].sum() / width) + size)
    above = min(buckets // 2, int(changes[changes > 0].sum() / width) + size)

    ends = np.append(fixed_tour.positions[chosen], len(fixed_tour.legs))
    slopes, bends = (
        np.diff(np.append(0, legs.cumsum())[ends]) for legs in (flip_gains.slopes, flip_gains.bends)
    )
    poles = np.divide(bends, slopes, out=np.zeros(size), where=slopes > 0)
    core = Core(flip_gains.gains[chosen], changes, np.rint(changes / width).astype(np.int64), bends, poles)
    table = new_table(size, below + above + 1, below)
    stride = max(SLICE // (below + above + 1), 1)
    for first in range(0, size, stride):
        extend(core, table, first, min(first + stride, size))
        checkpoint()

    totals = table.changes[size & 1]
    values = table.values[size & 1] + flip_gains.capacity_price * totals
    flips = np.zeros(size, dtype=np.bool_)
    for _ in range(PACKING.endings):
        allowed = np.flatnonzero((totals <= most) & (values > -np.inf))
        if not len(allowed):
            return
        # Where no ending is heavy enough, one of the heaviest makes the most scenarios overflow.
        heaviest = totals[allowed].max()
        allowed = allowed[
            totals[allowed] >= (least if least <= heaviest else heaviest - PACKING.heaviest_endings * window)
        ]
        bucket = int(allowed[np.argmax(values[allowed])])
        trace_back(core, table, bucket, flips)
        packed = current.packed.copy()
        packed[fixed_tour.items[chosen[flips]]] ^= True
        plan = fixed_tour.score(packed)
        yield plan
        checkpoint()
        # With no single heaviest scenario the surrogate only estimates the room.
        short, spare = regime.room(fixed_tour.problem, plan)
        if short <= 0 <= spare:
            return
        least, most = totals[bucket] + short, totals[bucket] + spare
        values[bucket] = -np.inf
