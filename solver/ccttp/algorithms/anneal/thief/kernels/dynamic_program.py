"""A dynamic program along the tour, over the items whose place in the packing is in doubt.

A state is a change of the load, from the packing that the program starts with. States lie in buckets
of equal width, and each bucket keeps its best. With whole weights and a width of 1, none is lost.
"""

from typing import NamedTuple

import numpy as np

from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import kernel
from ccttp.model.arrays import Flags, Floats, Longs


@bundle
class Core(NamedTuple):
    """The items in doubt, in the tour's order.

    Up to the next item, a change Δ of the load costs bend·Δ²/(1 − pole·Δ) more than its tangent says.
    That is exact for one leg and one scenario.
    """

    gains: Floats  # of a flip, by the tangent and at the price of the capacity
    changes: Floats  # of the load, by a flip
    steps: Longs  # `changes`, in buckets
    bends: Floats
    poles: Floats


@bundle
class Table(NamedTuple):
    values: Floats  # [2, bucket]: before an item and after it, in turns
    changes: Floats  # [2, bucket]
    flipped: Flags  # [item, bucket]


@kernel
def extend(core: Core, table: Table, first: int, end: int) -> None:
    """Take the items first..end − 1 into the table. O(buckets) for each."""
    values, changes, buckets = table.values, table.changes, table.values.shape[1]
    for item in range(first, end):
        old, new = (item & 1) * buckets, (1 - (item & 1)) * buckets
        gain, change, step = core.gains[item], core.changes[item], core.steps[item]
        bend, pole = core.bends[item], core.poles[item]
        low = min(max(step, 0), buckets)
        high = max(min(buckets + step, buckets), low)
        for start, stop in ((0, low), (high, buckets)):
            for bucket in range(start, stop):
                put(values, new + bucket, at(values, old + bucket))
                put(changes, new + bucket, at(changes, old + bucket))
        for bucket in range(low, high):
            kept, flipped = at(values, old + bucket), at(values, old + bucket - step) + gain
            kept_change, flipped_change = at(changes, old + bucket), at(changes, old + bucket - step) + change
            put(values, new + bucket, flipped if flipped > kept else kept)
            put(changes, new + bucket, flipped_change if flipped > kept else kept_change)
            put(table.flipped, item * buckets + bucket, flipped > kept)
        if bend > 0:
            for bucket in range(new, new + buckets):
                change = at(changes, bucket)
                put(
                    values,
                    bucket,
                    at(values, bucket) - bend * change * change / max(1.0 - pole * change, 1e-9),
                )


@kernel
def trace_back(core: Core, table: Table, bucket: int, flips: Flags) -> None:
    """Mark the flips that lead to a bucket."""
    for item in range(len(flips) - 1, -1, -1):
        flips[item] = table.flipped[item, bucket]
        bucket -= core.steps[item] if flips[item] else 0


def new_table(items: int, buckets: int, start: int) -> Table:
    values = np.full((2, buckets), -np.inf)
    values[0, start] = 0.0
    return Table(values, np.zeros((2, buckets)), np.zeros((items, buckets), dtype=np.bool_))
