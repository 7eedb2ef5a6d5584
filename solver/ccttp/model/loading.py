"""How the load grows along a tour: its mean, and its α-quantile by the problem's own rule.

Two rules have no closed form: `exact` for uniform and lognormal weights, and a history. They are asked at a
limited number of the stops where something is taken, densest at the start and including the last. Between
those, the quantile is the mean plus an interpolated multiple of the deviation.
"""

import numpy as np

from ccttp.model.arrays import Flags, Floats, Longs
from ccttp.model.fitting.bounds import DistributionRule
from ccttp.model.fitting.rule import Rule
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan

# A rule with no closed form is asked at so many stops. A quick one is asked at more, up to the second
# number, for as long as it reads no more weights than this in all.
LEAST_EXACT_STOPS, _MOST_EXACT_STOPS, _MOST_WEIGHTS_READ = 64, 2000, 200_000_000
_WEIGHTS_AT_ONCE = 2**20


class Loading:
    """Arrays have an entry for each stop, with the load on leaving it, and one for the return."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem = problem
        items = np.flatnonzero(plan.packed)
        stops = plan.stops_at(problem.instance.item_cities[items] - 1)
        self._items = items[np.argsort(stops, kind="stable")]
        self._taken_by = np.bincount(stops, minlength=len(plan.tour) + 1).cumsum()

    def taken_at(self, stop: int) -> Longs:
        return self._items[self._taken_by[stop - 1] if stop else 0 : self._taken_by[stop]]

    def under(self, weights: Floats) -> Floats:
        """From a weight for each item."""
        loads: Floats = np.append(0.0, weights[self._items].cumsum())[self._taken_by]
        return loads

    def expected(self) -> Floats:
        rule = self._problem.rule
        # A distribution's table is only a sample of it.
        return self.under(rule.weights.means if isinstance(rule, DistributionRule) else self._problem.means)

    def quantiles(self, last: float | None) -> tuple[Floats, Flags]:
        """With where they are interpolated. `last` is the promise's load, which sums in another order."""
        counts, places = np.unique(np.append(0, self._taken_by), return_inverse=True)
        loads, interpolated = np.zeros(len(counts)), np.zeros(len(counts), dtype=np.bool_)
        if len(self._items) and (rule := self._problem.rule) is not None:
            loads[1:], interpolated[1:] = self._by_rule(rule, counts[1:])
        elif len(self._items):
            loads[1:] = self._in_cases(counts[1:])
        if last is not None:
            loads[-1] = last
        return loads[places[1:]], interpolated[places[1:]]

    def _in_cases(self, counts: Longs) -> Floats:
        """For the first so many items."""
        totals = self._problem.weights[:, self._items].cumsum(axis=1)[:, counts - 1].T
        parts = np.array_split(totals, -(-totals.size // _WEIGHTS_AT_ONCE))
        return np.concatenate([case_quantiles(self._problem, part) for part in parts])

    def _by_rule(self, rule: Rule, counts: Longs) -> tuple[Floats, Flags]:
        """Between the stops where the rule is asked, k in its margin M + k·√V is interpolated."""
        sums = rule.margin.moments[self._items].cumsum(axis=0)[counts - 1]
        interpolated = np.full(len(counts), rule.form != "margin")
        if rule.form == "margin":
            return rule.margin.loads(sums), interpolated
        means = rule.margin._replace(deviations=0).loads(sums)
        deviations = rule.margin._replace(deviations=1).loads(sums) - means
        asked = _dense_at_first(len(counts), self._exact_stops(rule))
        exact = np.array([rule.load(self._first(count)) for count in counts[asked]])
        varies = deviations[asked] > 0
        multiples = (exact - means[asked])[varies] / deviations[asked][varies]
        loads = means.copy()
        if varies.any():
            loads += deviations * np.interp(counts, counts[asked][varies], multiples)
        loads[asked], interpolated[asked] = exact, False
        return loads, interpolated

    def _exact_stops(self, rule: Rule) -> int:
        affordable = _MOST_WEIGHTS_READ // self._problem.listed_table.weights.size
        return (
            LEAST_EXACT_STOPS
            if rule.form == "slow"
            else min(max(affordable, LEAST_EXACT_STOPS), _MOST_EXACT_STOPS)
        )

    def _first(self, count: int) -> Flags:
        packed = np.zeros(self._problem.instance.item_count, dtype=np.bool_)
        packed[self._items[:count]] = True
        return packed


def case_quantiles(problem: Problem, totals: Floats) -> Floats:
    """From [packing, scenario], the least load that each stays within with probability α."""
    order = np.argsort(totals, axis=1)
    needed = (problem.probabilities[order].cumsum(axis=1) < problem.least_probability).sum(axis=1)
    rows = np.arange(len(totals))
    quantiles: Floats = totals[rows, order[rows, np.minimum(needed, totals.shape[1] - 1)]]
    return quantiles


def _dense_at_first(count: int, most: int) -> Longs:
    """Indices with the first and the last. The shape of a total changes most while it has few items."""
    most = min(most, count)
    skipped = np.linspace(1, 0, most)[::-1] ** 4 * (count - most)
    return np.arange(most) + skipped.round().astype(np.int64)
