"""Where the load does not slow the thief, the packing is a knapsack problem of its own.

With unordered scenarios, and no rent or a constant speed, most of a rung anneals the packing alone: moves of
up to three items, among the packings that fit often enough, with room charged at part of its price.
"""

from functools import partial

import numpy as np

from ccttp.algorithms.anneal.common.annealing import anneal
from ccttp.algorithms.anneal.common.clock import Stage
from ccttp.algorithms.anneal.common.fixed_tour import FixedTour, ScoredPlan, best_of, offered
from ccttp.algorithms.anneal.common.kernels.cooling import Best
from ccttp.algorithms.anneal.thief.kernels.knapsack import Knapsack, Packed, anneal_knapsack
from ccttp.algorithms.anneal.thief.tuning import KNAPSACKS
from ccttp.compiling.lanes import WIDTH, in_lanes
from ccttp.compiling.randomness import new_stream
from ccttp.model.problem import Problem


def is_knapsack(problem: Problem) -> bool:
    is_apart = problem.instance.rent == 0 or problem.vehicle.speeds.slowdown == 0
    return is_apart and not problem.rule.margin and len(problem.weights) > 1


def anneal_packing(
    fixed_tour: FixedTour, start: ScoredPlan, stage: Stage, rng: np.random.Generator
) -> ScoredPlan:
    """Anneal the packing alone, and return the best met. Temperatures are in mean profits of the core."""
    run, problem = fixed_tour.run, fixed_tour.problem
    # An item that is vast in one scenario takes no more room for that, as the scenario may overflow.
    typical = np.median(problem.weights[:: 1 + len(problem.weights) // 16], axis=0)
    profits, means = problem.instance.profits, np.minimum(problem.means, 2 * typical)
    free = np.flatnonzero(~(problem.required | problem.excluded))
    if not len(free):
        return start
    ratios = profits[free] / np.maximum(means[free], 1e-9 * problem.instance.capacity)
    price = float(np.sort(ratios)[-max(int(start.packed[free].sum()), 1)])
    core = free[np.argsort(np.abs(profits - price * means)[free], kind="stable")[: KNAPSACKS.core_items]]
    packed, share = start.packed[core], rng.uniform(*KNAPSACKS.price_shares)

    # Under `weighted` a scenario that overflows costs more than an item brings.
    fit = float(problem.probabilities[start.totals <= problem.vehicle.safe_limit].sum()) - 1e-9
    least = (
        max(fit, problem.rule.least_probability)
        if problem.objective.forfeits_overflows
        else problem.rule.least_probability
    )
    weights, totals, probabilities = problem.weights[:, core], start.totals, problem.probabilities
    if problem.objective.at_means:
        # The mean load must fit too, so it is added as a scenario too probable ever to overflow.
        weights, probabilities = np.vstack([weights, problem.means[core]]), np.append(probabilities, 2)
        totals = np.append(totals, start.load)
    by_block = in_lanes(np.pad(np.minimum(weights, 2 * problem.instance.capacity), ((0, 0), (0, 1))))
    by_item = by_block.reshape(-1, len(core) + 1, WIDTH).swapaxes(0, 1).reshape(-1, WIDTH).copy()
    excesses = ((weights - np.minimum(weights, 2 * problem.instance.capacity)) * packed).sum(axis=1)
    knapsack = Knapsack(
        np.append(profits[core], 0),
        # At part of its price, room that a move leaves unused is no longer a wall between good packings.
        np.append(profits[core] - share * price * means[core], 0),
        by_item,
        in_lanes(probabilities[:, np.newaxis]),
        in_lanes((problem.vehicle.safe_limit - totals + excesses)[:, np.newaxis]),
        least,
        np.argsort(~packed, kind="stable").astype(np.int32),
        Packed(items=packed.sum()),
        Best(),
        packed.copy(),
    )
    unit = float(profits[core].mean()) * (1 - share) * (KNAPSACKS.heating_items / len(core)) ** rng.random()
    stream, best = new_stream(rng), start

    def offer() -> bool:
        nonlocal best
        whole = start.packed.copy()
        whole[core] = knapsack.best_packed
        best = offered(run, best_of(best, fixed_tour.score(whole)))
        return True

    anneal(stage, unit, knapsack.best, partial(anneal_knapsack, knapsack, stream), offer, 0.0, 0.0)
    return best
