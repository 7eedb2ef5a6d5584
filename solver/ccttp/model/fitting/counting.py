"""The rule for a table that lists all that can occur: add up the probabilities of the scenarios that fit."""

from collections.abc import Callable, Sequence

import numpy as np

from ccttp.model.arrays import Flags, Floats, Longs
from ccttp.model.fitting.rule import Assessment, Rule, TripLoad
from ccttp.model.fitting.weights import RandomWeights
from ccttp.model.result import FutureFit, Promise
from ccttp.model.table import PROBABILITY_TOLERANCE, ScenarioTable, quantiles_of
from ccttp.model.travel import loads_along

# A table with at least this many equally likely rows is probably a sample, and not all that can occur.
_MANY_ROWS = 10
# A `sampled` result is tried on about this many fresh weights, with the number of rows in this range.
_FRESH_WEIGHTS, _FRESH_ROWS = 2_000_000, (30, 20_000)
_CONFIDENCE = 0.9
_TOTALS_AT_ONCE = 2**20


class CountingRule(Rule):
    """Adds up the scenarios that fit. `source` is the distribution that the table was drawn from, if any."""

    def __init__(self, table: ScenarioTable, alpha: float, source: RandomWeights | None = None) -> None:
        self._table, self._alpha, self._source = table, alpha, source
        # Never 0, however small α is.
        self.least_probability = max(alpha - PROBABILITY_TOLERANCE, alpha / 2, 1e-300)
        if source:
            self.assessing_s = 1.5e-8 * _fresh_rows(len(source.means)) * len(source.means)

    def load(self, packed: Flags) -> float:
        return float(self._quantiles(self._table.totals(packed)[np.newaxis])[0])

    def admits(self, packed: Flags, limit: float) -> bool:
        return self._table.probability_of(self._table.totals(packed) <= limit) >= self.least_probability

    def assess(self, packed: Flags, limit: float) -> Assessment:
        probabilities, (fit, load) = (
            self._table.probabilities,
            self._fit_and_load(self._table.totals(packed), limit),
        )
        count, future_fit, warnings = len(probabilities), None, []
        if count == 1:
            return Assessment(fit, Promise(text="The weights are taken as certain.", load=load))
        if self._source:
            future_fit = _on_fresh_draws(self._source.among(packed), limit)
            if fit >= self.least_probability and future_fit.estimate < self._alpha:
                warnings.append(
                    f"On fresh draws the load fits with probability {future_fit.estimate:.3f}, below alpha: "
                    "it was chosen to suit its sample. The kind `distribution` makes a promise about every "
                    "draw."
                )
        elif count >= _MANY_ROWS and np.ptp(probabilities) < 1e-9:
            warnings.append(
                f"The probability is only the share of these {count} rows, and a search picks the items that "
                "were light in them. If they are past observations, solve them as a `history`, which makes a "
                "promise about future days."
            )
        text = f"The probability is that of these {count} scenarios, and says nothing of other weights."
        return Assessment(fit, Promise(text=text, load=load), future_fit, warnings=tuple(warnings))

    def loads_so_far(self, items: Longs, counts: Longs) -> tuple[Floats, Flags]:
        totals = np.concatenate([loads_along(block, counts) for block in self._table.blocks(items)]).T
        parts = np.array_split(totals, -(-totals.size // _TOTALS_AT_ONCE))
        return np.concatenate([self._quantiles(part) for part in parts]), np.zeros(
            len(counts), dtype=np.bool_
        )

    def days(self, items: Longs) -> ScenarioTable:
        return ScenarioTable(self._table.probabilities, self._table.weights.take(items, axis=1))

    def all_fit(self, trips: Sequence[TripLoad]) -> tuple[float, str]:
        fits = np.all([self._table.totals(trip.packed) <= trip.limit for trip in trips], axis=0)
        return self._table.probability_of(fits), ""

    def with_one_more(self, packed: Flags, limit: float) -> Callable[[int], tuple[float, float]]:
        totals = self._table.totals(packed)
        return lambda item: self._fit_and_load(totals + self._table.weights[:, item], limit)

    def _fit_and_load(self, totals: Floats, limit: float) -> tuple[float, float]:
        return self._table.probability_of(totals <= limit), float(self._quantiles(totals[np.newaxis])[0])

    def _quantiles(self, totals: Floats) -> Floats:
        return quantiles_of(totals, self._table.probabilities, self.least_probability)


def _fresh_rows(items: int) -> int:
    return min(max(_FRESH_WEIGHTS // max(items, 1), _FRESH_ROWS[0]), _FRESH_ROWS[1])


def _on_fresh_draws(weights: RandomWeights, limit: float) -> FutureFit:
    from ccttp.model.fitting.tolerance import lower_bound

    items = max(len(weights.means), 1)
    rows = _fresh_rows(items)
    # No seed of a sample or of a risk check gives this stream.
    rng, step = np.random.default_rng(np.random.SeedSequence(0, spawn_key=[2])), max(2**15 // items, 1)
    fitting = sum(
        int((np.maximum(weights.draw(min(step, rows - first), rng), 0).sum(axis=1) <= limit).sum())
        for first in range(0, rows, step)
    )
    lower = lower_bound(fitting, rows, _CONFIDENCE)
    return FutureFit(estimate=fitting / rows, lower=lower, confidence=_CONFIDENCE, rows=rows)
