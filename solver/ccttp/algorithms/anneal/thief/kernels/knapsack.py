"""Simulated annealing of a packing alone, among those that fit in enough scenarios, whichever they are."""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.kernels.cooling import ALLOWANCES, Best, Cooling
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, kernel
from ccttp.compiling.lanes import read, total, where_at_most, write, zeros_like_row
from ccttp.compiling.randomness import Stream, random_bits
from ccttp.compiling.records import Record
from ccttp.model.arrays import Flags, Floats, Ints

# For each of eight draws, how many items go out and how many come in.
_LEAVING, _ENTERING = np.array([1, 1, 1, 1, 0, 1, 2, 1]), np.array([1, 1, 1, 1, 1, 2, 1, 0])


class Packed(Record):
    items: int
    profit: float  # relative to the first packing


@bundle
class Knapsack(NamedTuple):
    """A packing under annealing. Arrays by item have one more entry, of zeros, which stands for no item."""

    profits: Floats
    gains: Floats  # profits less the charge for room; moves are accepted by these
    weights: Floats  # [item·blocks + block]
    probabilities: Floats  # [block]
    rooms: Floats  # [block]: the capacity that is left
    least_probability: float
    order: Ints  # the packed items first
    packed: Packed
    best: Best
    best_packed: Flags


@inline
def _change(knapsack: Knapsack, items: tuple[int, int, int, int], block: int) -> float:
    weights, blocks = knapsack.weights, len(knapsack.rooms)
    entering = read(weights, items[2] * blocks + block) + read(weights, items[3] * blocks + block)
    return entering - read(weights, items[0] * blocks + block) - read(weights, items[1] * blocks + block)


@inline
def _difference(values: Floats, items: tuple[int, int, int, int]) -> float:
    return float(at(values, items[2]) + at(values, items[3]) - at(values, items[0]) - at(values, items[1]))


@inline
def _move_to(order: Ints, item: int, place: int) -> None:
    """Swap an item into `place` in the order. It takes O(items), but only accepted moves call it."""
    for old in range(len(order)):
        if at(order, old) == item:
            put(order, old, at(order, place))
            put(order, place, item)
            return


@kernel
def anneal_knapsack(knapsack: Knapsack, stream: Stream, cooling: Cooling) -> int:
    """Add, drop and exchange up to three items at a time, for one slice. Returns the moves examined."""
    order, packed, blocks = knapsack.order, knapsack.packed, len(knapsack.rooms)
    none, count, moves, work = len(order), packed.items, 0, cooling.work
    while work > 0:
        bits, more = random_bits(stream), random_bits(stream)
        leaving, entering = at(_LEAVING, bits & 7), at(_ENTERING, bits & 7)
        work, moves = work - 3, moves + 1
        if leaving > count or entering > none - count:
            continue
        items = (
            at(order, (bits >> 16 & 0xFFFFF) * count >> 20) if leaving else none,
            at(order, (bits >> 36 & 0xFFFFF) * count >> 20) if leaving > 1 else none,
            at(order, count + ((more & 0xFFFFF) * (none - count) >> 20)) if entering else none,
            at(order, count + ((more >> 20 & 0xFFFFF) * (none - count) >> 20)) if entering > 1 else none,
        )
        if _difference(knapsack.gains, items) < -cooling.first * at(ALLOWANCES, bits >> 3 & 1023):
            continue
        if items[0] == items[1] != none or items[2] == items[3] != none:
            continue
        # Most moves that fail do so in many scenarios, and so within the first few blocks.
        fitting, seen, spare = zeros_like_row(knapsack.rooms), zeros_like_row(knapsack.rooms), 1.0
        for block in range(blocks):
            probabilities = read(knapsack.probabilities, block)
            fitting += where_at_most(
                _change(knapsack, items, block), read(knapsack.rooms, block), probabilities
            )
            seen += probabilities
            work -= 1
            if block & 1 or block == blocks - 1:
                spare = 1 - knapsack.least_probability - total(seen - fitting)
                if spare < 0:
                    break
        if spare < 0:
            continue

        for block in range(blocks):
            write(knapsack.rooms, block, read(knapsack.rooms, block) - _change(knapsack, items, block))
        for index in range(4):
            if items[index] != none:
                count -= index < 2
                _move_to(order, items[index], count)
                count += index >= 2
        work -= blocks + none // 4
        packed.profit += _difference(knapsack.profits, items)
        if packed.profit > knapsack.best.value:
            knapsack.best.value = packed.profit
            for place in range(none):
                put(knapsack.best_packed, at(order, place), place < count)
    packed.items = count
    return moves
