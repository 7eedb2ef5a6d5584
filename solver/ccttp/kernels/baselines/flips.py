"""Searches that flip items on a fixed tour: the (1+1) EA and BitFlip."""

import numpy as np

from ccttp.arrays import Ints
from ccttp.kernels.baselines.haul import (
    EVALUATIONS,
    OBJECTIVE,
    PROFIT,
    WORK,
    Haul,
    Thief,
    evaluate_from,
    flip,
    objective_of,
    sweep,
)
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import SLICE, inline, kernel, subroutine
from ccttp.kernels.lanes import read, total, where_at_most
from ccttp.kernels.randomness import Stream, uniform


@inline
def objective_bound(thief: Thief, haul: Haul, items: Ints, count: int) -> float:
    """At least the objective after flipping items[:count], or −∞ where that is infeasible. O(count).

    The pace is convex in the load, so a travel time is at least its tangent. A scenario that only now
    comes to fit has no tangent, and counts as free.
    """
    stops = len(haul.tour)
    profit = haul.figures[PROFIT]
    expected_time = fit = 0.0
    for block in range(len(haul.totals)):
        end = (block + 1) * stops - 1
        weight, time = read(haul.totals, block), read(haul.times, end)
        for index in range(count):
            item = at(items, index)
            sign = -1.0 if at(haul.packed, item) else 1.0
            profit += sign * at(thief.profits, item) if block == 0 else 0.0
            change = sign * read(thief.weights, block * len(haul.packed) + item)
            row = block * stops + at(haul.positions, at(thief.item_cities, item))
            weight += change
            time += change * (read(haul.slopes, end) - read(haul.slopes, row))
        probabilities = where_at_most(weight, thief.load_limit, read(thief.probabilities, block))
        fit += total(probabilities)
        expected_time += total(
            where_at_most(read(haul.totals, block), thief.load_limit, probabilities * time)
        )
    return objective_of(thief, profit, expected_time, fit) if fit >= thief.least_probability else -np.inf


@subroutine
def try_flips(thief: Thief, haul: Haul, items: Ints, count: int, keeps_ties: bool) -> None:
    """Flip items[:count], unless the packing would be infeasible or worse."""
    haul.figures[EVALUATIONS] += 1
    haul.figures[WORK] += 20 * count * len(haul.totals)
    before = haul.figures[OBJECTIVE]
    if objective_bound(thief, haul, items, count) < before - 1e-12 * abs(before):
        return
    first = len(haul.tour)
    for index in range(count):
        first = min(first, flip(thief, haul, at(items, index)))
    after = evaluate_from(thief, haul, first)
    if after > before or (keeps_ties and after == before):
        sweep(thief, haul, first)
    else:
        for index in range(count):
            flip(thief, haul, at(items, index))


@kernel
def breed(thief: Thief, haul: Haul, rate: float, stream: Stream, flipped: Ints, children: int) -> int:
    """One slice of up to `children` children, each bit flipped with probability `rate`. Returns how many.

    The gaps between flipped bits are geometric, so a child costs its flips rather than m draws.
    """
    haul.figures[WORK] = 0
    scale = 1.0 / np.log1p(-rate)
    made = 0
    while made < children and haul.figures[WORK] < SLICE:
        count = 0
        item = np.floor(np.log(uniform(stream)) * scale)
        while item < len(haul.packed):
            put(flipped, count, item)
            count += 1
            item += 1 + np.floor(np.log(uniform(stream)) * scale)
        if count:
            try_flips(thief, haul, flipped, count, True)
        else:
            haul.figures[EVALUATIONS] += 1
        haul.figures[WORK] += 30
        made += 1
    return made


@kernel
def bit_flip(thief: Thief, haul: Haul, order: Ints, start: int) -> int:
    """One slice of BitFlip: flip each of order[start:] where that improves. Returns where to go on."""
    haul.figures[WORK] = 0
    while start < len(order) and haul.figures[WORK] < SLICE:
        try_flips(thief, haul, order[start:], 1, False)
        start += 1
    return start
