"""A packing on a tour, with the running sums that let a change be evaluated from where it starts.

Scenarios come in blocks of lanes. A row of an array below is one block's lanes, and the rows of a block
are adjacent: the row of block b at position i is b·(n + 1) + i.
"""

from typing import NamedTuple

from ccttp.arrays import Flags, Floats, Ints
from ccttp.kernels.bundles import bundle
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import inline, kernel, subroutine
from ccttp.kernels.lanes import Lanes, maximum, read, total, where_at_most, write, zeros_like_row

# The fields of `Haul.figures`.
PROFIT, OBJECTIVE, WORK, EVALUATIONS = range(4)

OBJECTIVES = ("weighted", "conditional", "full_profit")
_WEIGHTED, _CONDITIONAL = range(2)


@bundle
class Thief(NamedTuple):
    """A problem, without its distances."""

    profits: Floats
    item_cities: Ints
    weights: Floats  # [block·m + item]
    probabilities: Floats  # [block]
    load_limit: float
    least_probability: float
    min_speed: float
    max_speed: float
    slowdown: float  # speed lost for each unit of load
    rent: float
    objective: int  # its place in OBJECTIVES


@bundle
class Haul(NamedTuple):
    tour: Ints  # n + 1 stops
    positions: Ints  # [city]
    legs: Floats  # [position]: the distance to the next stop
    packed: Flags
    totals: Floats  # [block]: the packed weight
    pickups: Floats  # the weight taken at a position
    loads: Floats  # the load on arriving there
    times: Floats  # the time of arriving there
    slopes: Floats  # how much that time grows for each unit of load carried from the start
    figures: Floats


@inline
def objective_of(thief: Thief, profit: float, time: float, fit: float) -> float:
    """`time` is Σ P_s·T_s over the scenarios that fit, and `fit` their probability."""
    if thief.objective == _WEIGHTED:
        return fit * profit - thief.rent * time
    return profit - thief.rent * time / (fit if thief.objective == _CONDITIONAL else 1.0)


@inline
def pace(thief: Thief, load: float) -> float:
    """Time for a unit of distance. In a lane that overflows it is finite, and never used."""
    return 1.0 / maximum(thief.max_speed - thief.slowdown * load, thief.min_speed)


@inline
def fitting(thief: Thief, haul: Haul, block: int) -> float:
    """A block's probabilities, and 0 in the lanes that overflow."""
    return where_at_most(read(haul.totals, block), thief.load_limit, read(thief.probabilities, block))


@inline
def flip(thief: Thief, haul: Haul, item: int) -> int:
    """Pack or unpack an item, and return its position. The running sums are stale from there on."""
    sign = -1.0 if at(haul.packed, item) else 1.0
    put(haul.packed, item, sign > 0)
    haul.figures[PROFIT] += sign * at(thief.profits, item)
    position: int = at(haul.positions, at(thief.item_cities, item))
    for block in range(len(haul.totals)):
        weight = sign * read(thief.weights, block * len(haul.packed) + item)
        row = block * len(haul.tour) + position
        write(haul.pickups, row, read(haul.pickups, row) + weight)
        write(haul.totals, block, read(haul.totals, block) + weight)
    haul.figures[WORK] += 10 * len(haul.totals)
    return position


@inline
def _sum_of(one: tuple[Lanes, Lanes], other: tuple[Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    """Of two fractions, each a numerator and a denominator."""
    return one[0] * other[1] + other[0] * one[1], one[1] * other[1]


@kernel
def evaluate_from(thief: Thief, haul: Haul, first: int) -> float:
    """The objective of a feasible packing whose running sums hold up to a position. O(n − first).

    A leg takes d / (slowdown · room), where the room is the load that would bring the thief to a halt, less
    the load. Dividing is what costs, so four legs at a time are put over one denominator.
    """
    stops, legs = len(haul.tour), haul.legs
    # Too little to change any speed, and enough to keep the product of four rooms finite.
    slowdown = max(thief.slowdown, 1e-30 * thief.max_speed / thief.load_limit)
    expected_time = fit = 0.0
    for block in range(len(haul.totals)):
        base = block * stops
        room = thief.max_speed / slowdown - read(haul.loads, base + first)
        time = zeros_like_row(haul.loads)
        fours_end = first + (stops - 1 - first) // 4 * 4
        for position in range(first, fours_end, 4):
            room_a = room - read(haul.pickups, base + position)
            room_b = room_a - read(haul.pickups, base + position + 1)
            room_c = room_b - read(haul.pickups, base + position + 2)
            room = room_c - read(haul.pickups, base + position + 3)
            numerator, denominator = _sum_of(
                _sum_of((at(legs, position), room_a), (at(legs, position + 1), room_b)),
                _sum_of((at(legs, position + 2), room_c), (at(legs, position + 3), room)),
            )
            time += numerator / denominator
        for position in range(fours_end, stops - 1):
            room -= read(haul.pickups, base + position)
            time += at(legs, position) / room
        time = read(haul.times, base + first) + time / slowdown
        probabilities = fitting(thief, haul, block)
        # The time of a lane that overflows can be anything.
        expected_time += total(
            where_at_most(read(haul.totals, block), thief.load_limit, probabilities * time)
        )
        fit += total(probabilities)
    haul.figures[WORK] += 4 * (stops - first) * len(haul.totals)
    return objective_of(thief, haul.figures[PROFIT], expected_time, fit)


@subroutine
def sweep(thief: Thief, haul: Haul, first: int) -> None:
    """Renew the running sums from a position on, and the objective. O(n − first)."""
    stops = len(haul.tour)
    expected_time = fit = 0.0
    for block in range(len(haul.totals)):
        base = block * stops
        load, time = read(haul.loads, base + first), read(haul.times, base + first)
        slope = read(haul.slopes, base + first)
        for position in range(first, stops - 1):
            load += read(haul.pickups, base + position)
            leg_pace = pace(thief, load)
            leg_time = at(haul.legs, position) * leg_pace
            time += leg_time
            slope += leg_time * leg_pace * thief.slowdown
            write(haul.loads, base + position + 1, load)
            write(haul.times, base + position + 1, time)
            write(haul.slopes, base + position + 1, slope)
        probabilities = fitting(thief, haul, block)
        expected_time += total(probabilities * time)
        fit += total(probabilities)
    haul.figures[WORK] += 8 * (stops - first) * len(haul.totals)
    haul.figures[OBJECTIVE] = objective_of(thief, haul.figures[PROFIT], expected_time, fit)


@kernel
def reload(thief: Thief, haul: Haul) -> None:
    """Compute all sums afresh from the tour and a feasible packing, which also clears their rounding."""
    zero = zeros_like_row(haul.totals)
    for row in range(len(haul.pickups)):
        write(haul.pickups, row, zero)
    for block in range(len(haul.totals)):
        write(haul.totals, block, zero)
    haul.figures[PROFIT] = 0.0
    for item in range(len(haul.packed)):
        if at(haul.packed, item):
            put(haul.packed, item, False)
            flip(thief, haul, item)
    sweep(thief, haul, 0)
