"""A solution under annealing, with the running sums that bound a move in O(1).

The scenarios that must fit are fixed, which makes the objective profit less a weighted sum of rents.
Those scenarios lie in the lanes of one row.
"""

from typing import NamedTuple

from ccttp.algorithms.kernels.margin import (
    Moments,
    add_moments,
    clear_moments,
    flip_sign,
    flipped_moments,
    margin_load,
)
from ccttp.algorithms.kernels.pace import pace_and_slope
from ccttp.compiling.bundles import bundle
from ccttp.compiling.indexing import at, put
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.lanes import largest, maximum, read, total, write, zeros_like_row
from ccttp.compiling.records import Record, Rows
from ccttp.model.arrays import Flags, Floats, Ints
from ccttp.model.vehicle import Speeds
from ccttp.tours.kernels.geometry import Geometry, distance


class Prefix(Record):
    """The leg that leaves a position, and the sums over the legs before it."""

    leg: float
    rate: float  # that leg's rent for a unit of distance
    length: float
    rent: float


class Figures(Record):
    profit: float
    excess: float  # the most by which a scenario or the margin is on the wrong side of the capacity
    work: float


@bundle
class AnnealingProblem(NamedTuple):
    """A problem, for one choice of the scenarios that fit."""

    geometry: Geometry
    speeds: Speeds
    rents: Floats  # one row: what a unit of time costs in each lane
    profits: Floats
    weights: Floats  # [item]
    item_cities: Ints
    # Every scenario's weights, [item·blocks + block], negated where it must overflow; and their limits.
    constraints: Floats
    limits: Floats
    has_margin: bool  # whether a margin must fit as well as the scenarios
    moments: Rows[Moments]  # [item]
    deviations: float
    load_limit: float


@bundle
class AnnealingState(NamedTuple):
    tour: Ints  # n + 1 stops
    positions: Ints
    packed: Flags
    pickups: Floats  # [city]
    prefixes: Rows[Prefix]  # [position]
    loads: Floats  # [position]: the load on its leg
    slopes: Floats  # [position]: Σ R·d·f′(W) over the legs before it
    hauls: Floats  # [position]: Σ d·W over the legs before it
    excesses: Floats  # [block]
    moments: Moments  # of the packed items
    figures: Figures
    spare: Ints  # [position]


@inline
def net_profit(state: AnnealingState) -> float:
    return float(state.figures.profit - state.prefixes[len(state.tour) - 1].rent + state.prefixes[0].rent)


@subroutine
def update_sums(problem: AnnealingProblem, state: AnnealingState, first: int, end: int) -> None:
    """Renew the sums over the legs first..end − 1, where the loads of all other legs are unchanged.

    Only differences of the running sums matter, so the shorter side of the tour is shifted to match.
    """
    prefixes, rents = state.prefixes, read(problem.rents, 0)
    load = read(state.loads, first - 1) if first else zeros_like_row(state.loads)
    length, rent = state.prefixes[first].length, state.prefixes[first].rent
    slope, haul = read(state.slopes, first), read(state.hauls, first)
    for position in range(first, end):
        prefixes[position].length, prefixes[position].rent = length, rent
        write(state.slopes, position, slope)
        write(state.hauls, position, haul)
        load += read(state.pickups, at(state.tour, position))
        leg = state.prefixes[position].leg
        leg_pace, leg_slope = pace_and_slope(problem.speeds, load)
        rate = total(rents * leg_pace)
        write(state.loads, position, load)
        prefixes[position].rate = rate
        length += leg
        rent += leg * rate
        slope += leg * rents * leg_slope
        haul += leg * load

    low, high, sign = (0, end, -1.0) if 2 * end < len(state.tour) else (end, len(state.tour), 1.0)
    length, rent = sign * (length - state.prefixes[end].length), sign * (rent - state.prefixes[end].rent)
    slope, haul = sign * (slope - read(state.slopes, end)), sign * (haul - read(state.hauls, end))
    for position in range(low, high):
        prefixes[position].length += length
        prefixes[position].rent += rent
        write(state.slopes, position, read(state.slopes, position) + slope)
        write(state.hauls, position, read(state.hauls, position) + haul)
    state.figures.work += 20 + 2 * (end - first) + (high - low) // 2


@inline
def measure_legs(problem: AnnealingProblem, state: AnnealingState, first: int, end: int) -> None:
    for position in range(first, end):
        city = at(state.tour, position)
        put(state.positions, city, position)
        state.prefixes[position].leg = distance(problem.geometry, city, at(state.tour, position + 1))


@inline
def excess_after(problem: AnnealingProblem, state: AnnealingState, items: Ints, count: int) -> float:
    """The excess weight there would be if items[:count] were flipped. O(count · blocks)."""
    blocks = len(state.excesses)
    worst = zeros_like_row(state.excesses)
    for block in range(blocks):
        excess = read(state.excesses, block)
        for index in range(count):
            item = at(items, index)
            excess += flip_sign(state.packed, item) * read(problem.constraints, item * blocks + block)
        worst = maximum(worst, excess)
    if not problem.has_margin:
        return largest(worst)
    load = margin_load(
        state.moments, problem.deviations, flipped_moments(problem.moments, state.packed, items, count)
    )
    return max(largest(worst), load - problem.load_limit)


@subroutine
def flip_all(problem: AnnealingProblem, state: AnnealingState, items: Ints, count: int) -> int:
    """Flip items[:count], and return the first position whose sums are stale."""
    blocks, first = len(state.excesses), len(state.tour) - 1
    for index in range(count):
        item = at(items, index)
        sign, city = flip_sign(state.packed, item), at(problem.item_cities, item)
        put(state.packed, item, sign > 0)
        state.figures.profit += sign * at(problem.profits, item)
        write(state.pickups, city, read(state.pickups, city) + sign * read(problem.weights, item))
        for block in range(blocks):
            change = sign * read(problem.constraints, item * blocks + block)
            write(state.excesses, block, read(state.excesses, block) + change)
        if problem.has_margin:
            add_moments(state.moments, problem.moments[item], sign)
        first = min(first, at(state.positions, city))
    state.figures.excess = excess_after(problem, state, items, 0)
    return first


@inline
def reload(problem: AnnealingProblem, state: AnnealingState, items: Ints) -> None:
    """Compute all sums afresh from the tour and the packing, to clear rounding errors. Overwrites `items`."""
    zero = zeros_like_row(state.loads)
    for city in range(len(state.pickups)):
        write(state.pickups, city, zero)
    for block in range(len(state.excesses)):
        write(state.excesses, block, zero - read(problem.limits, block))
    state.figures.profit = 0.0
    clear_moments(state.moments)
    count = 0
    for item in range(len(state.packed)):
        put(items, count, item)
        count += at(state.packed, item)
        put(state.packed, item, False)
    measure_legs(problem, state, 0, len(state.tour) - 1)
    flip_all(problem, state, items, count)
    update_sums(problem, state, 0, len(state.tour) - 1)
