"""Refusing rows that are unlike the other weights, as prices, quantities, codes and deviations are."""

from typing import NamedTuple

import numpy as np

from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.tables.body import AS_DISTRIBUTION, Body
from ccttp.formats.tables.derived import are_multiples
from ccttp.formats.tables.ids import COINCIDENCE
from ccttp.formats.tables.layout import mismatch, size_ratio
from ccttp.model.arrays import Floats

# A row is unlike the others if it is this many times their size, or this far from their shape.
_OTHER_SIZE, _OTHER_SHAPE = 4, 0.25
# With more rows than this, what is typical is computed once, since leaving out one row hardly changes it.
_MANY = 20


class _Typical(NamedTuple):
    profile: Floats
    scatter: float | None  # the typical mismatch between the rows' shapes, or None if it is unknown
    least_size: float
    most_size: float


def refuse_strangers(body: Body) -> None:
    if len(body.rows) < 2:
        return
    total = np.nansum(body.values[body.rows], axis=0)
    of_all = _typical(body, body.rows) if len(body.rows) > _MANY else None
    for row in body.in_question() or _possible_codes(body):
        cells, others = body.values[row], body.rows if of_all else body.others(row)
        if body.sheet.is_transposed and not body.labels[row] and any(body.labels.values()):
            commas = "decimal commas need semicolons between the cells, and a scenario needs a heading"
            raise body.doubt(row, "holds numbers", commas * (body.sheet.origin.delimiter == ","))
        if not np.nansum(cells):
            continue
        is_near_sum = min(len(cells), len(body.rows)) > 2 and mismatch(cells, total - cells) < 0.05
        if is_near_sum and body.is_at_an_end(row) and not are_multiples(cells, body.values[others]):
            raise body.doubt(row, "is nearly the sum of the others")
        if _is_stranger(body, row, of_all or _typical(body, others)):
            remedy = body.remedy(row) + f"; {AS_DISTRIBUTION}" * (len(body.rows) == 2)
            raise body.doubt(row, "does not look like the other weights", remedy)


def _possible_codes(body: Body) -> list[int]:
    """The rows to check when no label raises doubt: the file's first column, if it may be item codes."""
    first = body.values[0]
    is_open = body.sheet.is_transposed and body.rows[0] == 0 and 0 not in body.certain
    if not (is_open and len(set(first.tolist())) == len(first) > 3 and not (first % 1).any()):
        return []
    # Two columns may also be a single one that was split at its decimal commas, so check both.
    return body.rows if len(body.rows) == 2 and not body.certain else [0]


def _typical(body: Body, rows: list[int]) -> _Typical:
    profile, block, instance = body.profile(rows), body.block(rows), body.layout.instance
    sizes = [size for cells in block if (size := size_ratio(cells, profile))] or [1]
    least, most = np.quantile(sizes, (0.25, 0.75)) if len(sizes) > 3 else (min(sizes), max(sizes))
    if len(block) > 1:
        gaps = [mismatch(*pair, scaled=True) for pair in zip(block, np.roll(block, 1, axis=0), strict=True)]
        return _Typical(profile, float(np.median(gaps) if len(gaps) > 4 else min(gaps)), least, most)
    gap = mismatch(profile, instance.weights[body.items]) if instance.weights_known else np.inf
    return _Typical(profile, gap if gap < 0.15 else None, least, most)


def _is_stranger(body: Body, row: int, typical: _Typical) -> bool:
    cells, profile, instance = body.values[row], typical.profile, body.layout.instance
    are_whole = not (cells % 1).any()
    if are_whole and len(cells) > 1 and not np.ptp(cells) and np.ptp(profile) > 0.1 * profile.mean():
        return True
    if len(body.rows) == 2 and instance.weights_known:
        own = instance.weights[body.items]
        if mismatch(cells, own) < min(mismatch(profile, own), 0.5):
            return False
    size = size_ratio(cells, profile)
    if len(cells) > 1 and not typical.least_size / _OTHER_SIZE < size < typical.most_size * _OTHER_SIZE:
        return bool(profile.any())
    if words.TOTAL.occur_in(body.labels[row]) and size > 1.5:
        return True
    are_sorted_codes = are_whole and len(cells) > COINCIDENCE + 1 and (np.diff(cells) > 0).all()
    if are_sorted_codes and (np.diff(profile) < 0).mean() > 0.25:
        return True
    if len(cells) < 4 or typical.scatter is None:
        return False
    factor = 5 if len(cells) < 20 else 2.5
    return mismatch(cells, profile, scaled=True) > max(_OTHER_SHAPE, factor * typical.scatter)
