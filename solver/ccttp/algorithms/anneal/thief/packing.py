"""The best packing for a fixed tour: the price rule, and then a dynamic program near the price.

Both work with a surrogate constraint, of one weight for each item: that of the scenario which the capacity
binds, or the tangent of a margin. The error that those weights make in the rent is put into the profits.

With several scenarios, the others enter through the tangent of the rent. Without a shared factor, what a
margin's tangent admits does fit, as √V is concave. Every packing is scored exactly before it counts.
"""

from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import FixedTour, ScoredPlan, best_of, offered
from ccttp.algorithms.anneal.common.regimes import Regime, RegimeObjective, objective_within
from ccttp.algorithms.anneal.common.tuning import COSTS
from ccttp.algorithms.anneal.thief.core_problem import FlipGains, improved_packings
from ccttp.algorithms.anneal.thief.kernels.prices import ItemSequence
from ccttp.algorithms.anneal.thief.pricing import (
    carrying_costs,
    ratios_of,
    slopes_of,
    solve_prices,
    surrogate_speeds,
)
from ccttp.algorithms.anneal.thief.tuning import PACKING
from ccttp.compiling.lanes import WIDTH
from ccttp.model.arrays import Flags, Floats
from ccttp.model.fitting.margin import Margin
from ccttp.search.state import RunState

_LEAST_CELLS, _MOST_CELLS = PACKING.cells


class Packing(NamedTuple):
    plan: ScoredPlan
    capacity_costs: Floats  # [item]: λ × its surrogate weight


def pack(
    run: RunState, fixed_tour: FixedTour, regime: Regime, seconds: float, start: ScoredPlan | None = None
) -> Packing:
    """A feasible packing, with about `seconds` for dynamic programs. `start` is a similar solution.

    The run is offered every step's result, so that little is lost if it ends meanwhile.
    """
    problem = fixed_tour.problem
    is_single = problem.is_classical
    best = current = fixed_tour.score(start.packed if start else ~problem.excluded)
    surrogate, capacity_price = None, 0.0
    for attempt in range(1 if is_single else PACKING.price_passes - (start is not None)):
        within = objective_within(problem, regime.fits(problem, current.totals), current.totals)
        if margin := _binding_margin(run, within, current):
            surrogate, most = margin.tangent(current.packed, problem.vehicle.safe_limit)
        else:
            surrogate = _next_surrogate(
                fixed_tour, within, current.totals, surrogate, attempt, capacity_price
            )
        least, scaled = regime.load_range(problem, current, float(surrogate[current.packed].sum()))
        limits = (min(least, most), most) if margin else (least, scaled)
        corrects = not is_single and (attempt > 0 or start is not None)
        packed, capacity_price = _pack_by_price(run, fixed_tour, limits, within, current, surrogate, corrects)
        current = fixed_tour.score(packed)
        best = offered(run, best_of(current, best))
        run.checkpoint()
    assert surrogate is not None
    within = objective_within(problem, regime.fits(problem, current.totals), current.totals)

    cells = min(seconds / COSTS.cell, _MOST_CELLS)
    shares = PACKING.core_shares if problem.instance.rent > 0 else PACKING.rentless_core_shares
    for size in sorted({max(share * cells, _LEAST_CELLS) for share in shares}):
        flip_gains = _flip_gains(fixed_tour, within, current, surrogate, capacity_price)
        improved = improved_packings(fixed_tour, regime, current, flip_gains, size, run.checkpoint)
        current = best_of(current, *improved)
        if current.objective == -np.inf:
            current = _repair(fixed_tour, regime.fits(problem, current.totals), current, flip_gains)
        best = offered(run, best_of(best, current))
        if len(problem.weights) == 1:
            # The better the packing that a program starts from, the fewer items are in doubt.
            current = best_of(current, best)
    if best.objective == -np.inf:
        # The required items leave this regime no feasible packing.
        best = offered(run, fixed_tour.score(problem.required.copy()))
    return Packing(best, capacity_price * surrogate)


def _binding_margin(run: RunState, within: RegimeObjective, plan: ScoredPlan) -> Margin | None:
    """The margin, adjusted to give a plan's load. None if there is none, or a fitting scenario is heavier."""
    margin = run.gauge.margin
    if margin is None or plan.load < plan.totals[within.fits].max() * (1 - 1e-9):
        return None
    return margin.through(plan.packed, plan.load)


def _next_surrogate(
    fixed_tour: FixedTour,
    within: RegimeObjective,
    totals: Floats,
    surrogate: Floats | None,
    attempt: int,
    capacity_price: float,
) -> Floats:
    """The next surrogate weights: the binding scenario's, or a mix if it is not the extreme in every item."""
    weights, fits = fixed_tour.problem.weights, within.fits
    if capacity_price < 0 and not fits.all():
        binding: Floats = weights[np.argmin(np.where(fits, np.inf, totals))]
        is_extreme = bool((binding <= weights[~fits]).all())
    else:
        binding = weights[np.argmax(np.where(fits, totals, -np.inf))]
        is_extreme = len(weights) == 1 or bool((binding >= weights).all(axis=1)[fits].all())
    if is_extreme:
        return binding
    if surrogate is None or len(weights) > WIDTH:
        return np.asarray(np.einsum("l,lj", within.shares, within.weights))
    return surrogate + (binding - surrogate) / (attempt + 3)


def _tangent(fixed_tour: FixedTour, within: RegimeObjective, packed: Flags) -> tuple[Floats, Floats, Floats]:
    """Each item's profit less its cost of carrying, in the tour's order; and `slopes_of` each leg."""
    weights = within.weights.take(fixed_tour.items, axis=1)
    rents = within.rents[:, np.newaxis] * fixed_tour.legs
    slopes, bends = slopes_of(
        fixed_tour.problem.vehicle.speeds, rents, fixed_tour.loads(weights, packed[fixed_tour.items])
    )
    gains = fixed_tour.profits[fixed_tour.items] - carrying_costs(fixed_tour, slopes, weights)
    return gains, slopes.sum(axis=0), bends.sum(axis=0)


def _pack_by_price(
    run: RunState,
    fixed_tour: FixedTour,
    limits: tuple[float, float],
    within: RegimeObjective,
    current: ScoredPlan,
    surrogate: Floats,
    corrects: bool,
) -> tuple[Flags, float]:
    weight = float(surrogate[current.packed].sum())
    speeds = surrogate_speeds(fixed_tour, within, current.totals, weight)
    weights, rents = surrogate[fixed_tour.items], within.rents.sum() * fixed_tour.legs
    profits = fixed_tour.profits[fixed_tour.items]
    if corrects:
        slopes, _ = slopes_of(
            speeds, rents, fixed_tour.loads(weights[np.newaxis], current.packed[fixed_tour.items])
        )
        run.checkpoint()
        profits = _tangent(fixed_tour, within, current.packed)[0] + carrying_costs(
            fixed_tour, slopes, weights[np.newaxis]
        )
    run.checkpoint()
    sequence = ItemSequence(fixed_tour.starts, ratios_of(profits, weights), weights, rents, speeds, *limits)
    prices = solve_prices(sequence, run.checkpoint)
    packed = np.empty(len(surrogate), dtype=np.bool_)
    packed[fixed_tour.items] = sequence.ratios > prices.along[fixed_tour.positions]
    return packed, prices.capacity


def _flip_gains(
    fixed_tour: FixedTour,
    within: RegimeObjective,
    current: ScoredPlan,
    surrogate: Floats,
    capacity_price: float,
) -> FlipGains:
    gains, slopes, bends = _tangent(fixed_tour, within, current.packed)
    signs = np.where(current.packed[fixed_tour.items], -1.0, 1.0)
    changes = signs * surrogate[fixed_tour.items]
    return FlipGains(signs * gains - capacity_price * changes, changes, slopes, bends, capacity_price)


def _repair(fixed_tour: FixedTour, fits: Flags, current: ScoredPlan, flip_gains: FlipGains) -> ScoredPlan:
    """Unpack the items that are missed the least, until the scenarios in `fits` and the margin fit."""
    problem = fixed_tour.problem
    taken = np.flatnonzero(current.packed[fixed_tour.items])
    items = fixed_tour.items[
        taken[np.argsort(ratios_of(-flip_gains.gains[taken], -flip_gains.changes[taken]))]
    ]
    # Summed from the end, so that what stays is not the difference of two large numbers.
    staying = problem.weights[fits].take(items[::-1], axis=1).cumsum(axis=1).max(axis=0)
    while True:
        if margin := fixed_tour.run.gauge.margin:
            sums = margin.moments[items[::-1]].cumsum(axis=0)
            staying = np.maximum(staying, margin.through(current.packed, current.load).loads(sums))
        count = int(np.searchsorted(np.maximum.accumulate(staying), problem.instance.capacity, side="right"))
        # At least one goes, so that a rule which differs from its margin is met in the end.
        packed = np.zeros_like(current.packed)
        packed[items[::-1][: min(count, np.count_nonzero(current.packed) - 1)]] = True
        current = fixed_tour.score(packed)
        if current.objective > -np.inf or not packed.any() or not problem.keeps_pins(packed):
            return current
