"""Whether a trip's load fits, and what a lone trip pays for its load and its time."""

import numpy as np

from ccttp.algorithms.anneal.routing.kernels.data import Price, RoutingProblem, State
from ccttp.algorithms.kernels.margin import Moments, margin_load
from ccttp.compiling.indexing import at
from ccttp.compiling.jit import inline, subroutine
from ccttp.compiling.lanes import WIDTH, read, total, where_at_most, zeros_like_row


@inline
def fits(problem: RoutingProblem, state: State, trip: int, kind: int, item: int) -> bool:
    """Whether a trip would fit a kind of vehicle with one more item. The last trip is always empty."""
    return fits_by_sums(problem, state, trip, kind, item) and fits_by_rule(problem, state, trip, kind, item)


@inline
def fits_by_sums(problem: RoutingProblem, state: State, trip: int, kind: int, item: int) -> bool:
    """The quick half of `fits`: the mean load and the margin."""
    limits, sums, added = problem.kinds[kind], state.loads[trip], problem.moments[item]
    if sums.mean + added.mean > limits.mean_limit:
        return False
    moments = (added.mean, added.own_variance, added.shared_deviation)
    return limits.deviations == 0 or margin_load(sums, limits.deviations, moments) <= limits.rule_limit


@inline
def fits_by_rule(problem: RoutingProblem, state: State, trip: int, kind: int, item: int) -> bool:
    """The slow half of `fits`: the scenarios, and what the model has refused."""
    if not len(problem.probabilities) and not problem.settings.refusals:
        return True
    return _rule_admits(problem, state, trip, kind, item)


@subroutine
def _rule_admits(problem: RoutingProblem, state: State, trip: int, kind: int, item: int) -> bool:
    limits, settings = problem.kinds[kind], problem.settings
    for entry in range(settings.refusals):
        if at(problem.refused, entry) == state.trips[trip].key + problem.items[item].key + kind:
            return False
    blocks = len(problem.probabilities)
    state.figures.work += 3 + (blocks + settings.refusals) // 3
    overflowing = zeros_like_row(state.totals)
    for block in range(blocks):
        totals = read(state.totals, trip * blocks + block) + read(problem.scenarios, item * blocks + block)
        overflowing += where_at_most(limits.rule_limit, totals, read(problem.probabilities, block))
    if settings.total_deviations > 0 or settings.interpolation > 0:
        return _tolerance_admits(problem, state, trip, item, limits.rule_limit, total(overflowing))
    return total(overflowing) <= settings.most_overflow


@inline
def _tolerance_admits(
    problem: RoutingProblem, state: State, trip: int, item: int, limit: float, overflow: float
) -> bool:
    """The twin of a history's tolerance limit on a trip's own totals, in `model/fitting/tolerance.py`."""
    settings, blocks, share = problem.settings, len(problem.probabilities), at(problem.probabilities, 0)
    # The interpolation matters only if as many rows overflow as possibly may.
    if (
        settings.total_deviations == 0
        and not settings.most_overflow - share < overflow <= settings.most_overflow
    ):
        return overflow <= settings.most_overflow
    rows, mean, square, lighter, heavier = round(1 / share), 0.0, 0.0, 0.0, np.inf
    for row in range(rows):
        load = at(state.totals, trip * blocks * WIDTH + row) + at(
            problem.scenarios, item * blocks * WIDTH + row
        )
        mean, square = mean + share * load, square + share * load * load
        lighter, heavier = (max(lighter, load), heavier) if load < limit else (lighter, min(heavier, load))
    state.figures.work += rows // 2
    variance = max(square - mean * mean, 0.0)
    if settings.total_deviations > 0:
        return bool(mean + settings.total_deviations * np.sqrt(variance * rows / (rows - 1)) <= limit)
    return bool(
        heavier == np.inf
        or heavier - settings.interpolation * min(heavier - lighter, np.sqrt(variance)) <= limit
    )


@inline
def cost_at(price: Price, used: float) -> float:
    """What using this much of the resource costs, relative to using just the limit. It never falls."""
    excess = used - price.limit
    if excess > 0:
        return excess * (price.price + price.step + 0.5 * price.slope * excess)
    rate = max(price.price - price.step, 0.0)
    if rate + price.slope * excess < 0:
        excess = -rate / price.slope
    return excess * (rate + 0.5 * price.slope * excess)


@inline
def rate_at(price: Price, used: float) -> float:
    """The derivative of `cost_at`."""
    excess = used - price.limit
    return max(price.price + (price.step if excess > 0 else -price.step) + price.slope * excess, 0.0)


@inline
def follow(price: Price, used: float, share: float) -> None:
    """Move a price towards the slope of its cost, as the method of multipliers does."""
    excess = used - price.limit
    price.price = max(
        price.price + share * ((price.drift if excess > 0 else -price.drift) + price.slope * excess), 0.0
    )


@inline
def load_cost(state: State, sums: Moments, added: tuple[float, float, float]) -> float:
    """What the lone trip pays for a load with these moments, and those `added`."""
    return cost_at(state.load_price, margin_load(sums, state.figures.deviations, added))
