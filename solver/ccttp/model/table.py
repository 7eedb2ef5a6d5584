"""A table of scenarios: a probability for each, and a weight for each item in each."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Flags, Floats, Longs

# Probabilities are compared with this slack: in floating point 0.3 + 0.3 + 0.2 + 0.1 is below 0.9.
PROBABILITY_TOLERANCE = 1e-9
_WEIGHTS_AT_ONCE = 2**17


class ScenarioTable(NamedTuple):
    probabilities: Floats  # [scenario]
    weights: Floats  # [scenario, item]
    names: Sequence[str] = ()  # [scenario], or none

    def blocks(self, items: Longs) -> Iterator[Floats]:
        """These items' weights [scenario, item], a few scenarios at a time, so that no copy is large."""
        step = max(_WEIGHTS_AT_ONCE // max(len(items), 1), 1)
        for first in range(0, len(self.weights), step):
            yield self.weights[first : first + step].take(items, axis=1)

    def totals(self, packed: Flags) -> Floats:
        """What a packing weighs in each scenario."""
        return np.concatenate([block.sum(axis=1) for block in self.blocks(packed.nonzero()[0])])

    def probability_of(self, chosen: Flags) -> float:
        """The probability that one of the chosen scenarios occurs."""
        return min(math.fsum(self.probabilities[chosen].tolist()), 1.0)


def equally_likely(weights: Floats, names: Sequence[str] = ()) -> ScenarioTable:
    return ScenarioTable(np.full(len(weights), 1 / len(weights)), weights, names)


def quantiles_of(totals: Floats, probabilities: Floats, level: float) -> Floats:
    """The `level` quantile of each row of `totals` [packing, scenario], under these probabilities."""
    order, rows = np.argsort(totals, axis=1), np.arange(len(totals))
    too_light = (probabilities[order].cumsum(axis=1) < level).sum(axis=1)
    quantiles: Floats = totals[rows, order[rows, np.minimum(too_light, totals.shape[1] - 1)]]
    return quantiles
