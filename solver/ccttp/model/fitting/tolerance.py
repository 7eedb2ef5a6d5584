"""One-sided tolerance limits: a load that the share α of future totals stays within, at a confidence."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy.special import betainc, betaincinv, nctdtr, nctdtrit, ndtr, ndtri

from ccttp.model.arrays import Floats


class Tolerance(ABC):
    """A tolerance limit for samples of `count` totals. Its methods take the totals in rising order."""

    # For compiled searches: the share of a gap that the limit gives up, and its deviations above the mean.
    terms = (0.0, 0.0)

    def __init__(self, count: int, alpha: float, confidence: float) -> None:
        self.count, self.alpha, self.confidence = count, alpha, confidence

    @abstractmethod
    def limit(self, totals: Floats) -> float: ...

    @abstractmethod
    def fit(self, totals: Floats, load: float) -> tuple[float, float]:
        """The share of future totals within `load`: an estimate, and a lower bound that is α at `limit`."""


class OrderTolerance(Tolerance):
    """With no assumption: the share below the k-th smallest of N is Beta(k, N + 1 − k) (Wilks, 1941).

    The rank k may be a fraction (Hutson, 1999). That presumes that totals can lie between two neighbours,
    so the gap that is interpolated over is capped at the totals' standard deviation.
    """

    def __init__(self, count: int, alpha: float, confidence: float) -> None:
        super().__init__(count, alpha, confidence)
        self.rank = _bisect(lambda k: betainc(k, count + 1 - k, alpha) <= 1 - confidence, 1.0, float(count))
        self.terms = (math.ceil(self.rank) - self.rank, 0.0)

    def limit(self, totals: Floats) -> float:
        above = math.ceil(self.rank)
        return float(totals[above - 1] - (above - self.rank) * _gap(totals, above - 1))

    def fit(self, totals: Floats, load: float) -> tuple[float, float]:
        within = int(np.searchsorted(totals, load, side="right"))
        if not within:
            return 0.0, 0.0
        rank = float(within)
        if within < self.count and (gap := _gap(totals, within)) > 0:
            rank += max(1 - (totals[within] - load) / gap, 0)
        return rank / (self.count + 1), float(betaincinv(rank, self.count + 1 - rank, 1 - self.confidence))


class NormalTolerance(Tolerance):
    """For normal totals: their mean plus a multiple of their deviation, from the noncentral t."""

    def __init__(self, count: int, alpha: float, confidence: float) -> None:
        super().__init__(count, alpha, confidence)
        self._root = math.sqrt(count)
        self._factor = float(nctdtrit(count - 1, ndtri(alpha) * self._root, confidence)) / self._root
        self.terms = (0.0, max(self._factor, 0.0))

    def limit(self, totals: Floats) -> float:
        return float(totals.mean() + self._factor * totals.std(ddof=1))

    def fit(self, totals: Floats, load: float) -> tuple[float, float]:
        if not (deviation := float(totals.std(ddof=1))):
            return (1.0, 1.0) if totals[-1] <= load else (0.0, 0.0)
        score = min(max((load - float(totals.mean())) / deviation, -1e3), 1e3) * self._root
        # Far in a tail the distribution function is NaN.
        lower = _bisect(
            lambda z: (
                np.nan_to_num(nctdtr(self.count - 1, z * self._root, score), nan=score > z * self._root)
                < self.confidence
            ),
            -8.0,
            8.0,
        )
        return float(nctdtr(self.count - 1, 0, score / math.sqrt(self.count + 1))), float(ndtr(lower))


class LognormalTolerance(NormalTolerance):
    """For lognormal totals: the normal tolerance limit, applied to their logarithms."""

    def limit(self, totals: Floats) -> float:
        return math.exp(min(super().limit(_logarithms(totals)), 700)) if totals[-1] > 0 else 0.0

    def fit(self, totals: Floats, load: float) -> tuple[float, float]:
        return super().fit(_logarithms(totals), math.log(load)) if totals[-1] > 0 else (1.0, 1.0)


def lower_bound(successes: int, count: int, confidence: float) -> float:
    """Clopper and Pearson's one-sided lower confidence bound on a probability of success."""
    return float(betaincinv(successes, count + 1 - successes, 1 - confidence)) if successes else 0.0


def _gap(totals: Floats, index: int) -> float:
    return min(float(totals[index] - totals[max(index - 1, 0)]), float(totals.std()))


def _logarithms(totals: Floats) -> Floats:
    """The totals' logarithms, with a floor: a total near 0 would count as a vast deviation."""
    return np.asarray(np.log(np.maximum(totals, np.maximum(totals, 0).mean() / 20)))


def _bisect(holds: Callable[[float], object], low: float, high: float) -> float:
    """The least value between `low` and `high` at which `holds` is true."""
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
