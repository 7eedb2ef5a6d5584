"""The distribution of a total of uniform or lognormal weights, by numerical convolution.

Given the shared factor Z the items are independent, and their total has a mean and a deviation in closed
form. Only its standardised shape is convolved: on a lattice, by the FFT, at a few values of Z, with items of
like size in classes. So the cost does not grow with the items, or with α.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erf, ndtri

from ccttp.model.arrays import Floats, Longs
from ccttp.model.fitting.weights import ROOT_3, RandomWeights

# In deviations of the total: an item's value is clipped at the first, and the lattice starts at the second.
_LOWEST_ITEM, _LOWEST_TOTAL = -8.0, -9.0
_FACTOR_RANGE = (-5.5, 6.5)
_NOISE_RANGE = (-7.0, 8.0)
_FEW_ITEMS = 12


class Resolution(NamedTuple):
    classes: int
    cells: int  # of the lattice
    nodes: float  # scales the quadrature over each item's own variable
    shapes: int  # values of Z at which the shape is found


FINE = Resolution(32, 1024, 1.0, 13)
COARSE = Resolution(16, 512, 0.55, 7)


class _Classes(NamedTuple):
    """Items that are alike. Each varies by its deviation times Y, of mean 0 and variance 1."""

    counts: Longs
    deviations: Floats
    logs: Floats | None  # the deviation of a lognormal weight's logarithm; None for uniform weights

    def varying(self, normals: Floats, of: Longs) -> Floats:
        """An item's weight less its mean, for the classes `of`, at these values of their normal variables."""
        if self.logs is None:
            return np.asarray(self.deviations[of] * ROOT_3 * erf(normals / math.sqrt(2)))
        logs, scales = self.logs[of], self.deviations / np.sqrt(np.expm1(self.logs**2))
        return np.asarray(scales[of] * np.expm1(logs * normals - logs * logs / 2))

    def ends(self, factors: Floats, rho: float) -> Floats:
        """For each value of Z, the greatest total in deviations above its mean, or 1e30 if unbounded."""
        if self.logs is not None:
            return np.full(len(factors), 1e30)
        means, variances = self.given(factors, rho)
        room = np.einsum("zc,c", ROOT_3 * self.deviations - means, self.counts)
        return np.asarray(np.maximum(room / np.sqrt(np.einsum("zc,c", variances, self.counts)), 1e-9))

    def given(self, factors: Floats, rho: float) -> tuple[Floats, Floats]:
        """The shift of an item's mean, and its variance, given Z. Each is indexed [value of Z, class]."""
        shifts = math.sqrt(rho) * factors[:, np.newaxis]
        if self.logs is None:
            # The variance is interpolated between these values of Z: it is smooth, and only sets a scale.
            known = np.linspace(*_FACTOR_RANGE, 97)[:, np.newaxis]
            noise = np.linspace(-6, 6, 41)
            masses = np.exp(-(noise**2) / 2) / np.exp(-(noise**2) / 2).sum()
            values = erf((math.sqrt(rho) * known + math.sqrt(1 - rho) * noise) / math.sqrt(2))
            values -= erf(math.sqrt(rho) * known / math.sqrt(4 - 2 * rho))
            logs = np.log((values**2 * masses).sum(axis=1) + 1e-24)
            variances = np.exp(np.interp(factors, known[:, 0], logs))[:, np.newaxis]
            means = erf(shifts / math.sqrt(4 - 2 * rho))
            return ROOT_3 * self.deviations * means, 3 * self.deviations**2 * variances
        squares = self.logs**2
        scales, growth = self.deviations / np.sqrt(np.expm1(squares)), self.logs * shifts - rho * squares / 2
        return scales * np.expm1(growth), scales**2 * np.exp(2 * growth) * np.expm1((1 - rho) * squares)


def _classes_of(weights: RandomWeights, most: int) -> _Classes:
    deviations = weights.deviations
    # At a log deviation of 1e-7 the lognormal is already normal to six digits.
    logs = np.maximum(weights.log_deviations, 1e-7) if weights.shape == "lognormal" else None
    if len(deviations) <= most // 2:
        return _Classes(np.ones(len(deviations), dtype=np.int64), deviations, logs)
    sizes, width = np.minimum(np.log(deviations.max() / deviations), 5.0), 2.0 / most
    while True:
        keys = (sizes / width).astype(np.int64)
        if logs is not None:
            keys += (keys.max() + 1) * (np.log1p(2 * logs) / width).astype(np.int64)
        counts = np.bincount(keys)
        if np.count_nonzero(counts) <= most:
            break
        width *= 1.3
    used, totals = counts > 0, np.bincount(keys, deviations)
    if logs is not None:
        logs = np.bincount(keys, deviations * logs)[used] / totals[used]
    return _Classes(counts[used], totals[used] / counts[used], logs)


class Total:
    """The distribution of a total, accurate out to `least_tail`. All weights must vary, and ρ be below 1."""

    def __init__(self, weights: RandomWeights, least_tail: float, resolution: Resolution) -> None:
        classes, rho = _classes_of(weights, resolution.classes), weights.correlation
        self._mean = float(weights.means.sum())
        if rho:
            own, shared = (1 - rho) * (weights.spreads**2).sum(), rho * weights.spreads.sum() ** 2
            step = min(max(math.sqrt(own / shared) / 3, 0.005), 0.1) / resolution.nodes
            factors, nodes = np.arange(*_FACTOR_RANGE, step), np.linspace(-3, 6, resolution.shapes)
        else:
            factors = nodes = np.zeros(1)
        self._masses = np.exp(-(factors**2) / 2)
        self._masses /= self._masses.sum()
        means, variances = classes.given(factors, rho)
        # A class has less variance than its items, which differ in size.
        lost = (weights.deviations**2).sum() / (classes.counts * classes.deviations**2).sum()
        self._means = np.einsum("zc,c", means, classes.counts)
        self._deviations = np.sqrt(lost * np.einsum("zc,c", variances, classes.counts))

        is_few = len(weights.means) <= _FEW_ITEMS
        cells = resolution.cells * (4 if is_few else 1) // (2 if rho else 1)
        self._step, self._tails = _tails(classes, rho, nodes, least_tail, cells, resolution.nodes)
        places = np.interp(factors, nodes, np.arange(len(nodes)))
        self._lower = np.minimum(places.astype(np.int64), max(len(nodes) - 2, 0))
        self._upper, self._between = np.minimum(self._lower + 1, len(nodes) - 1), places - self._lower
        self._ends = classes.ends(factors, rho), classes.ends(nodes, rho)

    def tail(self, load: float) -> float:
        """The probability that the total exceeds `load`."""
        standard = (load - self._mean - self._means) / self._deviations
        lower, upper = (self._tails_at(rows, standard) for rows in (self._lower, self._upper))
        return float((self._masses * (lower + (upper - lower) * self._between)).sum())

    def _tails_at(self, rows: Longs, standard: Floats) -> Floats:
        """Look up tails in the shapes `rows`, each stretched so that blending keeps the greatest total."""
        ends, of_shapes = self._ends
        standard = standard + (of_shapes[rows] - ends) * np.clip(standard / ends, 0, 1) ** 2
        places = np.clip((standard - _LOWEST_TOTAL) / self._step + 0.5, 0, self._tails.shape[1] - 1.000001)
        cells = places.astype(np.int64)
        before, after = self._tails[rows, cells], self._tails[rows, cells + 1]
        return np.asarray(before + (after - before) * (places - cells))

    def exceeded_with(self, tail: float, guess: float, scale: float) -> float:
        """The load that is exceeded with probability `tail`, by the Illinois method on normal scores."""

        def excess(load: float) -> float:
            return float(ndtri(tail) - ndtri(min(max(self.tail(load), 1e-16), 1 - 1e-16)))

        old, old_excess = guess, excess(guess)
        new, new_excess, step = old, old_excess, -math.copysign(scale / 4, old_excess)
        while new_excess * old_excess > 0:
            if abs(step) > 1e6 * scale:
                return math.inf
            old, old_excess, new, step = new, new_excess, new + step, 2 * step
            new_excess = excess(new)
        for _ in range(60):
            if abs(new_excess) < 1e-7 or abs(new - old) < 1e-7 * scale:
                break
            middle = new - new_excess * (new - old) / (new_excess - old_excess)
            middle_excess = excess(middle)
            old, old_excess = (new, new_excess) if middle_excess * new_excess < 0 else (old, old_excess / 2)
            new, new_excess = middle, middle_excess
        return new


def _tails(
    classes: _Classes, rho: float, factors: Floats, least_tail: float, cells: int, density: float
) -> tuple[float, Floats]:
    """The lattice's step, and the standardised total's probability from each cell on, [value of Z, cell].

    An item beyond the lattice counts as a total beyond it, which errs on the safe side.
    """
    means, variances = classes.given(factors, rho)
    totals = np.einsum("zc,c", variances, classes.counts)[:, np.newaxis]
    every = np.arange(len(classes.counts))

    def standardised(noise: Floats, of: Longs) -> Floats:
        normals = math.sqrt(rho) * factors[:, np.newaxis] + math.sqrt(1 - rho) * noise
        return np.asarray((classes.varying(normals, of) - means[:, of]) / np.sqrt(totals))

    # The FFT wraps around. A heavy tail gets room for two items at the top, so that little mass wraps.
    top = end = -_LOWEST_TOTAL
    shares = (variances / totals).max(axis=0)
    sizes = density * (48 + 3 * cells * shares)
    if classes.logs is not None:
        rare = -ndtri(least_tail / classes.counts.sum() / (30 if rho else 3))
        top = max(top, 6 + 1.5 * float(standardised(np.full(len(every), rare), every).max()))
        end = 2 * top
        sizes = np.minimum(sizes * (1 + 2 * (1 - rho) * classes.logs**2), 8 * cells)
    step = (end - _LOWEST_TOTAL) / cells

    counts = sizes.astype(np.int64)
    of = np.repeat(every, counts)
    ranks = np.arange(len(of)) - (counts.cumsum() - counts)[of]
    noise = _NOISE_RANGE[0] + (_NOISE_RANGE[1] - _NOISE_RANGE[0]) * (ranks + 0.5) / counts[of]
    masses = np.exp(-(noise**2) / 2)
    masses /= np.bincount(of, masses)[of]
    values = standardised(noise, of)
    rows = np.arange(len(factors))[:, np.newaxis] * len(every) + of
    lattice = _binned(np.clip(values, _LOWEST_ITEM, top) / step, masses * (values <= top), rows, cells)

    transforms = np.fft.rfft(lattice.reshape(len(factors), len(every), cells))
    repeated = classes.counts > 1
    transforms[:, repeated] **= classes.counts[repeated, np.newaxis]
    # The shift puts the first cell at the lowest total.
    shift = np.exp(2j * np.pi * np.arange(cells // 2 + 1) * _LOWEST_TOTAL / step / cells)
    total = np.fft.irfft(transforms.prod(axis=1) * shift, cells)
    beyond = np.maximum(1 - total.sum(axis=1, keepdims=True), 0)
    tails = np.maximum.accumulate(np.maximum(total[:, ::-1].cumsum(axis=1), 0), axis=1)[:, ::-1] + beyond
    return step, np.minimum(tails[:, : int((top - _LOWEST_TOTAL) / step)], 1)


def _binned(places: Floats, masses: Floats, rows: Longs, cells: int) -> Floats:
    """Each mass is shared among four cells by Lagrange's weights, which keep its first three moments.

    So items far smaller than a cell still add up correctly. Returns the lattices, indexed [row, cell].
    """
    floors = np.floor(places)
    x, size = places - floors, (int(rows.max()) + 1) * cells
    targets = (rows * cells + floors.astype(np.int64) % cells).ravel()
    inner, outer = x * (x - 1) * masses / 6, (x + 1) * (x - 2) * masses / 2
    shares = (-inner * (x - 2), outer * (x - 1), -outer * x, inner * (x + 1))
    lattice = np.zeros((size // cells, cells))
    for offset, share in enumerate(shares, -1):
        lattice += np.roll(np.bincount(targets, share.ravel(), size).reshape(-1, cells), offset, axis=1)
    return lattice
