"""The margin, a mean plus a multiple of a deviation: the form in which searches see a rule of fitting."""

import math
from typing import NamedTuple, Self

import numpy as np

from ccttp.model.arrays import Flags, Floats

# The columns of `Margin.moments`.
MEAN, OWN_VARIANCE, SHARED_DEVIATION = range(3)


class Margin(NamedTuple):
    """M + k·√V. Over the packed items, M = Σ mean and V = Σ own variance + (Σ shared deviation)².

    A shared deviation is the deviation that an item has through the one factor which all share.
    """

    moments: Floats  # [item, 3]
    deviations: float  # k

    @classmethod
    def of(cls, means: Floats, own_variances: Floats, shared_deviations: Floats, deviations: float) -> Self:
        return cls(np.stack([means, own_variances, shared_deviations], axis=1), deviations)

    @classmethod
    def at_means(cls, means: Floats) -> Self:
        """The margin of weights that do not vary."""
        return cls.of(means, np.zeros_like(means), np.zeros_like(means), 0.0)

    def sums(self, packed: Flags) -> Floats:
        sums: Floats = np.einsum("jk->k", self.moments.compress(packed, axis=0))
        return sums

    def spread(self, packed: Flags) -> tuple[float, float]:
        """The packing's mean weight M and standard deviation √V."""
        mean, own, shared = self.sums(packed).tolist()
        return mean, math.sqrt(own + shared * shared)

    def load(self, packed: Flags) -> float:
        mean, deviation = self.spread(packed)
        return mean + self.deviations * deviation

    def loads(self, sums: Floats) -> Floats:
        """M + k·√V for each row of summed moments, indexed [..., 3]."""
        variances = np.maximum(sums[..., OWN_VARIANCE], 0) + sums[..., SHARED_DEVIATION] ** 2
        return sums[..., MEAN] + self.deviations * np.sqrt(variances)

    def through(self, packed: Flags, load: float) -> Self:
        """A copy of the margin, with k chosen so that the packing has exactly this load."""
        mean, deviation = self.spread(packed)
        return self._replace(deviations=(load - mean) / deviation) if deviation > 0 else self

    def tangent(self, packed: Flags, limit: float) -> tuple[Floats, float]:
        """Linearise the margin: a weight for each item and a limit, for full loads that resemble `packed`.

        √V is concave in the own variances, so without a shared factor all that fits this way truly fits.
        """
        sums = self.sums(packed) if packed.any() else np.einsum("jk->k", self.moments)
        (mean, own, shared), k = sums.tolist(), max(self.deviations, 0.0)
        # Find the multiple `scale` of the packing that just fills the limit, by Newton's method in logs.
        scale = 1.0
        for _ in range(8 if mean + k * (own + shared) > 0 else 0):
            deviation = math.sqrt(scale * own + (scale * shared) ** 2)
            load = scale * mean + k * deviation
            elasticity = 1 - k * scale * own / (2 * deviation * load) if deviation > 0 else 1.0
            scale = min(max(scale * (limit / load) ** (1 / elasticity), 1e-50), 1e50)
        # Items with no variance say nothing of the others, whose deviation is then at most this.
        deviation = math.sqrt(scale * own + (scale * shared) ** 2) or limit / max(k, 1.0)
        slopes = np.array([1, k / (2 * deviation), k * scale * shared / deviation])
        return np.einsum("jk,k", self.moments, slopes), max(limit - slopes[1] * scale * own, limit / 2)
