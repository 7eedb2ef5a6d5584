"""Rank tests: Kruskal and Wallis (1952), then Dunn (1964) with Bonferroni's correction."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from ccttp.model.arrays import Floats

SIGNIFICANCE = 0.05
# Equally good solutions can differ by this share of their value, through the order of summation alone.
_TIE = 1e-11


class Ranking(NamedTuple):
    """The outcome of the rank tests. Each matrix is indexed [sample, other sample]."""

    kruskal_p: float | None  # None where all values are equal
    dunn_p: Floats
    signs: Floats  # 1 for significantly higher, −1 for lower, and 0 for neither
    a12: Floats  # Vargha and Delaney (2000): the chance of a higher value, with ties as half


def rank(samples: Sequence[Sequence[float]]) -> Ranking:
    """Compare two or more samples, none of them empty."""
    sizes = np.array([len(sample) for sample in samples])
    levels = _levels(np.concatenate(samples))
    groups = np.split(levels, sizes.cumsum()[:-1])
    a12 = np.array([[_a12(one, other) for other in groups] for one in groups])
    if not levels.any():
        return Ranking(None, np.ones_like(a12), np.zeros_like(a12), a12)

    kruskal_p = float(stats.kruskal(*groups).pvalue)
    ranks = stats.rankdata(levels)
    means = np.bincount(np.repeat(np.arange(len(sizes)), sizes), ranks) / sizes
    # The variance of the ranks is N(N + 1)/12 less Dunn's term for ties.
    z = (means[:, np.newaxis] - means) / np.sqrt(ranks.var(ddof=1) * (1 / sizes[:, np.newaxis] + 1 / sizes))
    pairs = len(sizes) * (len(sizes) - 1) / 2
    dunn_p = np.minimum(2 * special.ndtr(-np.abs(z)) * pairs, 1)
    return Ranking(kruskal_p, dunn_p, np.sign(z) * (dunn_p < SIGNIFICANCE) * (kruskal_p < SIGNIFICANCE), a12)


def can_separate(sizes: Sequence[int], one: int, other: int) -> bool:
    """Whether Dunn's test is sure to find a difference where all of one sample lies above all of the other.

    At the least, when no third sample lies between them, their mean ranks are (m + n)/2 apart.
    """
    m, n, total = sizes[one], sizes[other], sum(sizes)
    z = (m + n) / 2 / math.sqrt(total * (total + 1) / 12 * (1 / m + 1 / n))
    return math.erfc(z / math.sqrt(2)) * math.comb(len(sizes), 2) < SIGNIFICANCE


@functools.cache
def runs_needed(samples: int) -> int:
    """The least number of runs in each of two or more `samples` at which `can_separate` is true."""
    return next(size for size in itertools.count(2) if can_separate([size] * samples, 0, 1))


def _levels(values: Floats) -> Floats:
    """The values' dense ranks from 0, with the same rank for values that differ only by rounding."""
    order = np.argsort(values)
    ascending = values[order]
    levels = np.zeros(len(values))
    levels[order[1:]] = (np.diff(ascending) > _TIE * np.abs(ascending[1:])).cumsum()
    return levels


def _a12(one: Floats, other: Floats) -> float:
    ascending = np.sort(other)
    beaten = ascending.searchsorted(one, "left") + ascending.searchsorted(one, "right")
    return float(beaten.sum() / (2 * len(one) * len(other)))
