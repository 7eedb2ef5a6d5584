"""Regimes: choices of the scenarios that are to fit.

Once that choice is fixed, each objective is profit less a weighted sum of rents, up to a factor.

With few scenarios, every feasible set that can occur is a regime, unless there are too many. Otherwise a
regime is the lightest scenarios up to one of a few probabilities from α to 1. The first tour is packed for
each regime that the time allows, and the plausible ones are tried again on later tours. Where overflowing
saves rent, the capacity's price turns negative and the search adds weight on purpose.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ccttp.algorithms.anneal.common.fixed_tour import ScoredPlan
from ccttp.algorithms.anneal.common.tuning import REGIMES
from ccttp.compiling.lanes import WIDTH
from ccttp.model.arrays import Flags, Floats
from ccttp.model.problem import Problem
from ccttp.model.table import PROBABILITY_TOLERANCE


class Regime(NamedTuple):
    """The `scenarios` that are to fit; or, if that is None, the lightest ones up to probability `level`."""

    level: float
    scenarios: Flags | None = None

    def fits(self, problem: Problem, totals: Floats) -> Flags:
        if self.scenarios is not None:
            return self.scenarios
        return _lightest(problem, totals, self.level)

    def like(self, problem: Problem, totals: Floats) -> "Regime":
        """The regime that a packing with these totals is in: a set if this regime is one, or else a level."""
        fits = needed(problem, totals)
        level = float(problem.probabilities[fits].sum())
        if self.scenarios is not None:
            return Regime(level, fits)
        return Regime(max(level - PROBABILITY_TOLERANCE, problem.rule.least_probability))

    def borders(self, problem: Problem, plan: ScoredPlan) -> tuple[float, float]:
        """The heaviest load that is to fit, and the lightest that is to overflow (∞ if none is)."""
        totals = plan.totals
        fits = self.fits(problem, totals)
        heaviest = max(float(totals[fits].max()), plan.load)
        if problem.objective.at_means:
            return heaviest, np.inf
        may_fit = _lightest(problem, totals, self.level + REGIMES.leeway) if self.scenarios is None else fits
        return heaviest, float(totals[~may_fit].min(initial=np.inf))

    def room(self, problem: Problem, plan: ScoredPlan) -> tuple[float, float]:
        """The least and the most weight to add in every scenario for a plan to be in the regime."""
        heaviest, lightest_other = self.borders(problem, plan)
        return problem.vehicle.sure_overflow - lightest_other, problem.vehicle.safe_limit - heaviest

    def load_range(self, problem: Problem, plan: ScoredPlan, weight: float) -> tuple[float, float]:
        """The range of `weight` that is in the regime, if the plan's totals change in proportion to it."""
        heaviest, lightest_other = self.borders(problem, plan)
        limit = problem.vehicle.safe_limit
        most = limit * (weight / heaviest) if weight > 0 and heaviest > 0 else limit
        return min(limit * (weight / lightest_other), most) if 0 < lightest_other < np.inf else -1.0, most


def _lightest(problem: Problem, totals: Floats, level: float) -> Flags:
    order = np.argsort(totals, kind="stable")
    count = np.searchsorted(problem.probabilities[order].cumsum(), level) + 1
    chosen = np.zeros(len(totals), dtype=np.bool_)
    chosen[order[:count]] = True
    return chosen


def needed(problem: Problem, totals: Floats) -> Flags:
    """The scenarios that must go on fitting: all that fit, or under `nominal` the lightest that suffice."""
    if problem.objective.at_means:
        return _lightest(problem, totals, problem.rule.least_probability)
    return totals <= problem.vehicle.safe_limit


def nearest_regime(problem: Problem, plan: ScoredPlan, regimes: list[Regime]) -> Regime:
    fit = problem.probabilities[plan.totals <= problem.vehicle.limit].sum()
    return min(regimes, key=lambda regime: abs(regime.level - fit))


def regimes_of(problem: Problem) -> list[Regime]:
    """The regimes worth trying, from the safest down."""
    probabilities, alpha = problem.probabilities, problem.alpha
    # Where the table is only a sample, a load that keeps the promise still fits in about the share α of it.
    least = max(problem.rule.least_probability, alpha - REGIMES.sampling_error, alpha / 2)
    if len(probabilities) <= REGIMES.few_scenarios:
        no_heavier = np.array([(row <= problem.weights).all(axis=1) for row in problem.weights])
        sets = np.array(list(itertools.product([True, False], repeat=len(probabilities))))
        levels = (sets * probabilities).sum(axis=1)
        # A scenario cannot overflow beside one that fits and is as heavy in every item.
        possible = ~(~sets[:, :, np.newaxis] & sets[:, np.newaxis, :] & no_heavier).any(axis=(1, 2))
        chosen = np.flatnonzero(possible & (levels >= least))
        if problem.objective.at_means and len(chosen) <= 8 * REGIMES.most_sets:
            within = (sets[chosen, np.newaxis] >= sets[chosen]).all(axis=2)
            chosen = chosen[within.sum(axis=1) == 1]
        if len(chosen) <= REGIMES.most_sets:
            return [Regime(float(levels[index]), sets[index]) for index in chosen]
    if problem.objective.at_means:
        return [Regime(least)]
    levels = np.linspace(1 - PROBABILITY_TOLERANCE, least, REGIMES.levels)
    cumulative = probabilities[np.argsort(problem.weights.sum(axis=1))].cumsum()
    _, distinct = np.unique(np.searchsorted(cumulative, levels), return_index=True)
    return [Regime(float(levels[index])) for index in sorted({*distinct, REGIMES.levels - 1})]


class RegimeObjective(NamedTuple):
    """The objective while one set of scenarios fits: factor × (profit − Σ rents·times), over a few lanes."""

    fits: Flags
    factor: float
    rents: Floats  # [lane]
    shares: Floats  # [lane]: the lane's probability, given that the load fits
    weights: Floats  # [lane, item]


def objective_within(problem: Problem, fits: Flags, totals: Floats) -> RegimeObjective:
    """The objective while the scenarios in `fits` fit. With too few lanes, like scenarios are averaged."""
    if problem.objective.at_means:
        return RegimeObjective(
            fits, 1.0, np.full(1, problem.instance.rent), np.ones(1), problem.means[np.newaxis]
        )
    scenarios = np.flatnonzero(fits & (problem.probabilities > 0))
    probabilities = problem.probabilities[scenarios]
    if len(scenarios) <= WIDTH:
        weights = problem.weights if len(scenarios) == len(fits) else problem.weights[scenarios]
    else:
        groups = np.array_split(scenarios[np.argsort(totals[scenarios], kind="stable")], WIDTH)
        probabilities = np.array([problem.probabilities[group].sum() for group in groups])
        weights = np.array([np.einsum("s,sj", problem.probabilities[g], problem.weights[g]) for g in groups])
        weights /= probabilities[:, np.newaxis]
    fit = float(probabilities.sum())
    factor, divisor = problem.objective.scales(fit)
    rents = problem.vehicle.rent * probabilities / divisor
    return RegimeObjective(fits, factor, rents, probabilities / fit, weights)
