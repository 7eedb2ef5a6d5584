"""Recognising a row that was computed from others: a total, a subtotal, a mean or another statistic."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ccttp.model.arrays import Floats

# At most this many items or rows are compared; more would only cost time.
SAMPLE = 64


class Statistic(NamedTuple):
    name: str
    chance: float  # the probability that a real scenario would equal the statistic by coincidence


def sample(count: int) -> list[int]:
    return list(range(count)) if count <= SAMPLE else [i * (count - 1) // (SAMPLE - 1) for i in range(SAMPLE)]


def resolution(numbers: Floats) -> float:
    """The value of the last decimal place that any of the numbers uses, such as 0.01."""
    numbers = numbers[~np.isnan(numbers)][:1000]
    return next((10.0**-d for d in range(9) if np.allclose(numbers, numbers.round(d), 1e-12, 0)), 1e-9)


def chance_of_match(row: Floats, spread: Floats) -> float:
    """The probability that a scenario whose weights vary by about `spread` equals `row` in every digit."""
    step = resolution(row)
    return float(np.prod(step / np.fmax(spread, step))) if len(row) > 1 else 1.0


def are_multiples(row: Floats, parts: Floats) -> bool:
    """Whether two `parts` and their sum `row` are as 1 : 2 : 3, like scenarios at 50%, 100% and 150%."""
    slack = 3 * resolution(row) + 1e-9 * np.abs(row)
    return len(parts) == 2 and bool((np.abs(3 * parts.min(axis=0) - row) <= slack).all())


def is_sum(row: Floats, total: Floats, count: int) -> bool:
    """Whether `row` equals `total`, the sum of `count` rows, within what rounding them could explain."""
    slack = np.minimum(resolution(row) * (0.5 + np.sqrt(count)), 0.01 * total) + 1e-9 * total
    return bool(total.any() and (np.abs(np.nan_to_num(row) - total) <= slack).all())


def sums_of_rows_above(block: Floats) -> Iterator[tuple[int, int]]:
    """Each row that is the sum of two or more rows just above it, with the first row of that sum."""
    running = np.vstack([np.zeros(block.shape[1]), np.nancumsum(block.clip(0), axis=0)])
    ends, sizes = running.sum(axis=1), np.nansum(block.clip(0), axis=1)
    wanted = ends[:-1] - sizes
    above = np.searchsorted(ends, wanted).clip(0, len(block))
    below = (above - 1).clip(0)
    starts = np.where(np.abs(ends[below] - wanted) < np.abs(ends[above] - wanted), below, above)
    is_near = (np.abs(ends[starts] - wanted) <= 0.01 * sizes) & (starts <= np.arange(len(block)) - 2)
    with np.errstate(invalid="ignore"):
        is_near &= (
            np.abs(running[:-1] - running[starts] - np.nan_to_num(block)) <= 0.02 * np.nan_to_num(block)
        ).all(axis=1)
    for row in np.flatnonzero(is_near).tolist():
        start = int(starts[row])
        has_parts = (sizes[start:row] > 0).sum() > 1
        if has_parts and is_sum(block[row], running[row] - running[start], row - start):
            yield row, start


def statistic_of(row: Floats, others: Floats) -> Statistic | None:
    """The statistic of the `others` that `row` equals, such as their mean, or None. Sums are not tested."""
    known = ~np.isnan(row) & ~np.isnan(others).all(axis=0)
    if len(others) < 2 or 2 * known.sum() <= len(row):
        return None
    row, others, step = row[known], others[:, known], resolution(row)
    with warnings.catch_warnings():
        # A column of one observation has no deviation.
        warnings.simplefilter("ignore", RuntimeWarning)
        spread, unbiased = np.nanstd(others, axis=0), np.nanstd(others, axis=0, ddof=1)
    least, most = np.nanmin(others, axis=0), np.nanmax(others, axis=0)
    statistics = [
        ("mean", np.nanmean(others, axis=0)),
        ("deviation", spread),
        ("deviation", unbiased),
        ("variance", spread**2),
        ("variance", unbiased**2),
        ("median", np.nanmedian(others, axis=0)),
        ("minimum", least),
        ("maximum", most),
        ("range", most - least),
        ("count", (~np.isnan(others)).sum(axis=0)),
    ]
    for name, values in statistics:
        if (np.abs(row - np.nan_to_num(values)) <= 0.501 * step + 1e-6 * np.abs(row)).all():
            return Statistic(name, chance_of_match(row, spread))
    return None


def is_symmetric(others: Floats) -> bool:
    """Whether the rows pair up around their middle, as scenarios at −10% and +10% of a base do."""
    ordered = np.sort(others, axis=0)
    middles = ordered + ordered[::-1]
    return bool((np.abs(middles - middles[0]) <= 2 * resolution(others) + 1e-9 * middles[0]).all())
