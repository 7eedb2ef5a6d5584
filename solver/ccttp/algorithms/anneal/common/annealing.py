"""The loop around every kernel of simulated annealing."""

import math
from collections.abc import Callable

from ccttp.algorithms.anneal.common.clock import Stage
from ccttp.algorithms.anneal.common.kernels.cooling import Best, Cooling


def anneal(
    stage: Stage,
    unit: float,
    best: Best,
    make_moves: Callable[[Cooling], int],
    offer: Callable[[], bool],
    offer_interval_s: float,
    offered: float = -math.inf,
) -> None:
    """Call `make_moves` for one slice of work after another, until the stage or the run ends.

    `make_moves` returns its number of moves, and keeps in `best` the best value met. When that beats
    `offered`, `offer` is called, at most once in an interval and at the end. If `offer` returns False the
    solution was refused, and the next one need only beat the last that was accepted.
    """
    clock, next_offer_s = stage.clock, 0.0
    while True:
        clock.count(make_moves(stage.next_slice(unit)))
        is_last = not clock.run.goes_on() or stage.is_over
        if best.value > offered and (is_last or clock.now_s >= next_offer_s):
            offered = best.value = best.value if offer() else offered
            next_offer_s = clock.now_s + offer_interval_s
        if is_last:
            return
