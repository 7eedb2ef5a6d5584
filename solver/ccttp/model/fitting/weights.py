"""Random item weights: one shape for all, a mean and a deviation for each, and a Gaussian copula."""

import math
from typing import Literal, NamedTuple, Self

import numpy as np

from ccttp.model.arrays import Flags, Floats, Longs

Shape = Literal["uniform", "normal", "lognormal"]
ROOT_3 = math.sqrt(3)


class RandomWeights(NamedTuple):
    """Item i weighs a rising function of √ρ·Z + √(1 − ρ)·Z_i, for standard normal Z and Z_i."""

    shape: Shape
    means: Floats
    spreads: Floats  # the half-width of `uniform`, and the deviation of the others
    correlation: float

    @property
    def deviations(self) -> Floats:
        return self.spreads / ROOT_3 if self.shape == "uniform" else self.spreads

    @property
    def log_deviations(self) -> Floats:
        """The standard deviation of each weight's logarithm, if the weights are lognormal."""
        ratios = np.divide(self.spreads, self.means, out=np.zeros_like(self.means), where=self.means > 0)
        deviations: Floats = np.sqrt(np.log1p(np.minimum(ratios, 1e100) ** 2))
        return deviations

    def among(self, items: Flags | Longs) -> Self:
        return self._replace(means=self.means[items], spreads=self.spreads[items])

    def at(self, normals: Floats | float) -> Floats:
        """The weights for these values of their normal variables."""
        if self.shape == "lognormal":
            logs = self.log_deviations
            return self.means * np.exp(logs * normals - logs * logs / 2)
        if self.shape == "uniform":
            from scipy.special import erf

            normals = erf(normals / math.sqrt(2))
        return self.means + self.spreads * normals

    def draw(self, count: int, rng: np.random.Generator | np.random.RandomState) -> Floats:
        """Draw `count` rows with a weight for each item. Uniform and normal weights may be negative."""
        size = (count, len(self.means))
        if self.correlation:
            normals = rng.standard_normal(size) * math.sqrt(1 - self.correlation)
            normals += rng.standard_normal((count, 1)) * math.sqrt(self.correlation)
            return self.at(normals)
        if self.shape == "lognormal":
            return self.at(rng.standard_normal(size))
        drawn = rng.uniform(-1, 1, size) if self.shape == "uniform" else rng.standard_normal(size)
        drawn *= self.spreads
        drawn += self.means
        return drawn
