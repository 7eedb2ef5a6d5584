"""The scenarios' probabilities: from a column, or from labels such as `dry (20%)`."""

import math
import re

import numpy as np

from ccttp.formats.sheets.cells import FRACTION, PERCENT
from ccttp.formats.sheets.sheet import Sheet
from ccttp.formats.tables.layout import Layout
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats
from ccttp.model.table import PROBABILITY_TOLERANCE

# The most by which rounded probabilities may miss 1.
ROUNDING = 0.0101
_IN_LABEL = re.compile(r"(?<![\d.,+-])(?:(\d{1,3}(?:[.,]\d+)?) ?%|(?<=[(\[=:]) ?(0?[.,]\d+)(?=[)\]]|$))")


def of_rows(
    layout: Layout, rows: list[int], column: int | None, names: list[str], warnings: list[str]
) -> tuple[Floats, str | None]:
    """The scenarios' probabilities, and where they were found, or None if all are taken as equally likely."""
    if column is not None:
        return _from_column(layout.sheet, rows, column, warnings), layout.sheet.column_place(column)
    shares = None if layout.options.probabilities else _from_labels(names, warnings)
    if shares is None:
        return np.full(len(rows), 1 / len(rows)), None
    return shares, "the scenarios' names"


def _from_column(sheet: Sheet, rows: list[int], column: int, warnings: list[str]) -> Floats:
    cells = sheet.values[rows, column]
    units = [sheet.unit(row, column) for row in rows]
    for row, cell, unit in zip(rows, cells, units, strict=True):
        if not (cell >= 0 and unit in ("", PERCENT, FRACTION)):
            text = sheet.text(row, column)
            reason = f"must be a number from 0, not {excerpt(text)}" if text else "is missing"
            remedy = f"if {sheet.row_place(row)} is no scenario, name it in `leave_out`"
            raise sheet.error_at(row, column, f"a probability {reason}; {remedy}")
    marked = np.array(units) == PERCENT
    as_percentages = marked.all() or (not marked.any() and cells.sum() > 50)
    shares = cells / np.where(marked | as_percentages, 100, 1)
    scaled = _scaled(shares, warnings)
    if scaled is None:
        total = math.fsum(shares)
        wanted = f"100%, not {100 * total:.10g}%" if as_percentages else f"1, not {total:.10g}"
        remedy = "if the scenarios are equally likely, set `probabilities` to none"
        raise sheet.error_at(rows[0], column, f"the probabilities must sum to {wanted}; {remedy}")
    return scaled


def _from_labels(labels: list[str], warnings: list[str]) -> Floats | None:
    found = [_IN_LABEL.search(label) for label in labels]
    shares = [float((m[1] or m[2]).replace(",", ".")) / (100 if m[1] else 1) for m in found if m]
    if len(labels) < 2 or not shares:
        return None
    scaled = _scaled(np.array(shares), warnings) if all(found) else None
    if scaled is None and 2 * len(shares) >= len(labels):
        warnings.append(
            "The shares in the scenarios' names are not probabilities that sum to 1, "
            "so the scenarios were taken as equally likely."
        )
    return scaled


def _scaled(shares: Floats, warnings: list[str]) -> Floats | None:
    """The shares scaled to sum to 1, or None if rounding cannot explain how far their sum is from 1."""
    total = math.fsum(shares)
    if abs(total - 1) > PROBABILITY_TOLERANCE / 2:
        digits = next((d for d in range(12) if np.allclose(shares, shares.round(d), 0, 1e-14)), 12)
        if abs(total - 1) > min(ROUNDING, 0.499 * len(shares) * 10.0**-digits + 1e-12):
            return None
        warnings.append(
            f"The probabilities sum to {total:.10g}; they were taken as rounded, and scaled to 1."
        )
        shares = shares / total
    return shares.clip(0, 1)
