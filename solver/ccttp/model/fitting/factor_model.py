"""The factor model: each item's mean, own variance and shared deviation, estimated from a history.

A search exploits every error in the estimates, so variances and shared deviations are shrunk towards what the
items have in common, by as much as their differences could be chance (empirical Bayes).
"""

import math
from typing import NamedTuple, Self

import numpy as np

from ccttp.model.arrays import Flags, Floats
from ccttp.model.fitting.margin import Margin

# No item is taken to vary less than this share of the typical relative variance: a rare event may be unseen.
_LEAST_VARIANCE = 0.003


class Sums(NamedTuple):
    """Sums over some rows of the residuals r and the row totals t. Leaving rows out is a subtraction."""

    rows: Floats  # the sums of 1, t and t²
    items: Floats  # [4, item]: r, r² and r·t; and r where it was observed
    observed: Floats  # [item]: the number of observed cells

    @classmethod
    def of(cls, residuals: Floats, seen: Flags) -> Self:
        totals = residuals.sum(axis=1)
        items = [
            residuals.sum(axis=0),
            np.einsum("rj,rj->j", residuals, residuals),
            np.einsum("rj,r", residuals, totals),
            residuals.sum(axis=0, where=seen),
        ]
        rows = np.array([len(totals), totals.sum(), (totals**2).sum()])
        return cls(rows, np.array(items), seen.sum(axis=0, dtype=np.float64))

    def plus(self, other: "Sums", sign: float = 1.0) -> "Sums":
        return Sums(*(mine + sign * theirs for mine, theirs in zip(self, other, strict=True)))


def kurtosis_of(residuals: Floats) -> float:
    """The mean kurtosis of the items, or of an even sample of them. It says how noisy a variance is."""
    squares = residuals[:, :: 1 + residuals.shape[1] // 200] ** 2
    variances = squares.mean(axis=0)
    varying = variances > 0
    return float(((squares[:, varying] / variances[varying]) ** 2).mean()) if varying.any() else 3.0


def fitted(centres: Floats, sums: Sums, kurtosis: float) -> Margin:
    """The factor model, as a margin with k = 0, from the `sums` of the weights less `centres`."""
    (count, total, total_square), (first, second, cross, observed) = sums.rows.tolist(), sums.items
    means = np.maximum(centres + observed / np.maximum(sums.observed, 1), 0)
    variances = (second - first**2 / count) / (count - 1)
    # What is left of a constant column is rounding.
    variances[variances <= 1e-12 * (second / count + 1e-12 * centres**2)] = 0
    of_total = max((total_square - total**2 / count) / (count - 1), 0)
    with_others = (cross - first * total / count) / (count - 1) - variances
    of_others = np.maximum(of_total - 2 * with_others - variances, 0)

    shrunk = _shrunk_variances(means, variances, max(kurtosis - 1, 1) / (count - 1))
    scale = np.sqrt(variances * of_others)
    correlations = np.divide(with_others, scale, out=np.zeros_like(scale), where=scale > 0).clip(-1, 1)
    if (known := correlations[scale > 0]).size:
        correlations[scale > 0] = _shrunk(known, known.mean(), (1 - known.mean() ** 2) ** 2 / (count - 1))
    deviations = np.sqrt(shrunk)
    shared_deviations = deviations * np.maximum(correlations, 0)
    # Scale the shared deviations to give the covariance between items that the totals show.
    pairs = float(shared_deviations.sum() ** 2 - (shared_deviations**2).sum())
    wanted = max(of_total - float(variances.sum()), 0)
    shared_deviations = np.minimum(
        shared_deviations * (math.sqrt(wanted / pairs) if pairs > 0 else 0), deviations
    )
    return Margin.of(means, np.maximum(shrunk - shared_deviations**2, 0), shared_deviations, 0.0)


def _shrunk_variances(means: Floats, variances: Floats, noise: float) -> Floats:
    """Shrink the variances towards a power of the means. `noise` is the variance of a log variance."""
    usable = (variances > 0) & (means > 0)
    if not usable.any():
        return variances
    sizes, logs = np.log(means[usable]), np.log(variances[usable])
    sizes -= sizes.mean()
    slope = (sizes * logs).sum() / max(float((sizes**2).sum()), 1e-9)
    shrunk = variances.copy()
    shrunk[usable] = np.exp(_shrunk(logs, logs.mean() + min(max(slope, 0), 2) * sizes, noise))
    shrunk[usable] *= variances[usable].sum() / shrunk[usable].sum()
    return np.asarray(np.maximum(shrunk, _LEAST_VARIANCE * means**2 * variances.sum() / (means**2).sum()))


def _shrunk(values: Floats, common: Floats | float, noise: float) -> Floats:
    """Shrink `values`, each with error variance `noise`, towards `common`: James and Stein's estimator."""
    squares = float(((values - common) ** 2).sum())
    kept = max(1 - max(len(values) - 4, 0) * noise / squares, 0) if squares > 0 else 0.0
    return common + kept * (values - common)
