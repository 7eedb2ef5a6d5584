"""Pack (Faulkner, Polyakovskiy, Schultz and Wagner, 2015), under the chance constraint."""

from ccttp.arrays import Ints
from ccttp.kernels.baselines.haul import (
    EVALUATIONS,
    OBJECTIVE,
    WORK,
    Haul,
    Thief,
    evaluate_from,
    flip,
    sweep,
)
from ccttp.kernels.indexing import at
from ccttp.kernels.jit import SLICE, inline, kernel
from ccttp.kernels.lanes import read, total, where_at_most


@inline
def _may_add(thief: Thief, haul: Haul, item: int) -> bool:
    fit = 0.0
    for block in range(len(haul.totals)):
        weight = read(haul.totals, block) + read(thief.weights, block * len(haul.packed) + item)
        fit += total(where_at_most(weight, thief.load_limit, read(thief.probabilities, block)))
    haul.figures[WORK] += 5 * len(haul.totals)
    return fit >= thief.least_probability


@kernel
def pack(thief: Thief, haul: Haul, order: Ints, start: int, batch: int) -> tuple[int, int]:
    """One slice of Pack: add order[start:], evaluating after every `batch` items.

    A batch that lowers the objective is undone and halved; when that leaves 1, Pack ends. A batch of 1 to
    begin with skips only the item at fault. Returns the start and the batch to go on with.
    """
    haul.figures[WORK] = 0
    while start < len(order) and haul.figures[WORK] < SLICE:
        end = min(start + batch, len(order))
        first = len(haul.tour)
        for index in range(start, end):
            if _may_add(thief, haul, at(order, index)):
                first = min(first, flip(thief, haul, at(order, index)))
        if first < len(haul.tour):
            haul.figures[EVALUATIONS] += 1
            if evaluate_from(thief, haul, first) >= haul.figures[OBJECTIVE]:
                sweep(thief, haul, first)
            else:
                for index in range(start, end):
                    if at(haul.packed, at(order, index)):
                        flip(thief, haul, at(order, index))
                if batch > 1:
                    batch //= 2
                    end = start if batch > 1 else len(order)
        start = end
    return start, batch
