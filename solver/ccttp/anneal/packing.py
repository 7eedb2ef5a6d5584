"""The best packing for a fixed tour: the price rule, and then a dynamic program near the price.

Both work with one weight for each item, the key: that of the scenario which the capacity binds. What the
key misjudges in the rent of several scenarios is put into the profits, by the tangent.
"""

from typing import NamedTuple

import numpy as np

from ccttp.anneal.core import Doubts, improved_packings
from ccttp.anneal.course import Candidate, Course, best_of, offered
from ccttp.anneal.pricing import carrying_costs, ratios_of, slopes_of, solve_prices, surrogate_speeds
from ccttp.anneal.regimes import Outlook, Regime, outlook_of, speeds_of
from ccttp.arrays import Flags, Floats
from ccttp.kernels.anneal.prices import Shelf
from ccttp.kernels.lanes import WIDTH
from ccttp.run import Run

_PRICE_ROUNDS = 3
# Small programs come first: each starts from the last one's packing, with a fresh tangent.
_CORE_SHARES = (0.02, 0.18, 0.8)
_CELL_S = 3e-9
_LEAST_CELLS, _MOST_CELLS = 2e4, 6e7


class Packing(NamedTuple):
    candidate: Candidate
    capacity_costs: Floats  # [item]: λ × its key


def pack(run: Run, course: Course, regime: Regime, seconds: float, start: Candidate | None = None) -> Packing:
    """A feasible packing, with about these seconds for dynamic programs. `start` is a similar solution.

    The run is offered every step's result, so that little is lost when it ends meanwhile.
    """
    problem = course.problem
    is_single = len(problem.weights) == 1
    best = current = course.score(start.packed if start else np.ones(len(course.items), dtype=np.bool_))
    key, capacity_price = None, 0.0
    for turn in range(1 if is_single else _PRICE_ROUNDS - (start is not None)):
        outlook = outlook_of(problem, regime.fits(problem, current.totals), current.totals)
        key = _next_key(course, outlook, current.totals, key, turn, capacity_price)
        corrects = not is_single and (turn > 0 or start is not None)
        packed, capacity_price = _pack_by_price(run, course, regime, outlook, current, key, corrects)
        current = course.score(packed)
        best = offered(run, best_of(current, best))
        run.checkpoint()
    assert key is not None
    outlook = outlook_of(problem, regime.fits(problem, current.totals), current.totals)

    cells = min(seconds / _CELL_S, _MOST_CELLS)
    for size in sorted({max(share * cells, _LEAST_CELLS) for share in _CORE_SHARES}):
        doubts = _doubts(course, outlook, current, key, capacity_price)
        improved = improved_packings(course, regime, current, doubts, size, run.checkpoint)
        current = best_of(current, *improved)
        if current.objective == -np.inf:
            current = _shed(course, regime.fits(problem, current.totals), current, doubts)
        best = offered(run, best_of(best, current))
    return Packing(best, capacity_price * key)


def _next_key(
    course: Course, outlook: Outlook, totals: Floats, key: Floats | None, turn: int, capacity_price: float
) -> Floats:
    """The binding scenario's weights. Where it does not bind in every item, a mix of the scenarios."""
    weights, fits = course.problem.weights, outlook.fits
    if capacity_price < 0 and not fits.all():
        binding: Floats = weights[np.argmin(np.where(fits, np.inf, totals))]
        is_extreme = bool((binding <= weights[~fits]).all())
    else:
        binding = weights[np.argmax(np.where(fits, totals, -np.inf))]
        is_extreme = len(weights) == 1 or bool((binding >= weights).all(axis=1)[fits].all())
    if is_extreme:
        return binding
    if key is None or len(weights) > WIDTH:
        return np.asarray(np.einsum("l,lj", outlook.shares, outlook.weights))
    return key + (binding - key) / (turn + 3)


def _tangent(course: Course, outlook: Outlook, packed: Flags) -> tuple[Floats, Floats, Floats]:
    """Each item's profit less its cost of carrying, in the tour's order; and `slopes_of` each leg."""
    weights = outlook.weights.take(course.items, axis=1)
    rents = outlook.rents[:, np.newaxis] * course.legs
    slopes, bends = slopes_of(speeds_of(course.problem), rents, course.loads(weights, packed[course.items]))
    gains = course.problem.instance.profits[course.items] - carrying_costs(course, slopes, weights)
    return gains, slopes.sum(axis=0), bends.sum(axis=0)


def _pack_by_price(
    run: Run,
    course: Course,
    regime: Regime,
    outlook: Outlook,
    current: Candidate,
    key: Floats,
    corrects: bool,
) -> tuple[Flags, float]:
    weight = float(key[current.packed].sum())
    speeds = surrogate_speeds(course, outlook, current.totals, weight)
    weights, rents = key[course.items], outlook.rents.sum() * course.legs
    profits = course.problem.instance.profits[course.items]
    if corrects:
        slopes, _ = slopes_of(speeds, rents, course.loads(weights[np.newaxis], current.packed[course.items]))
        run.checkpoint()
        profits = _tangent(course, outlook, current.packed)[0] + carrying_costs(
            course, slopes, weights[np.newaxis]
        )
    run.checkpoint()
    limits = regime.load_range(course.problem, current.totals, weight)
    shelf = Shelf(course.starts, ratios_of(profits, weights), weights, rents, speeds, *limits)
    prices = solve_prices(shelf, run.checkpoint)
    packed = np.empty(len(key), dtype=np.bool_)
    packed[course.items] = shelf.ratios > prices.along[course.positions]
    return packed, prices.capacity


def _doubts(
    course: Course, outlook: Outlook, current: Candidate, key: Floats, capacity_price: float
) -> Doubts:
    gains, slopes, bends = _tangent(course, outlook, current.packed)
    signs = np.where(current.packed[course.items], -1.0, 1.0)
    changes = signs * key[course.items]
    return Doubts(signs * gains - capacity_price * changes, changes, slopes, bends, capacity_price)


def _shed(course: Course, fits: Flags, current: Candidate, doubts: Doubts) -> Candidate:
    """Unpack the items that are missed the least, until these scenarios fit."""
    problem = course.problem
    taken = np.flatnonzero(current.packed[course.items])
    items = course.items[taken[np.argsort(ratios_of(-doubts.gains[taken], -doubts.changes[taken]))]]
    # Summed from the end, so that what stays is not the difference of two large numbers.
    staying = problem.weights[fits].take(items[::-1], axis=1).cumsum(axis=1).max(axis=0)
    packed = np.zeros_like(current.packed)
    packed[items[::-1][staying <= problem.instance.capacity]] = True
    return course.score(packed)
