"""Finding the table in a sheet: without blank rows and columns, titles and footers."""

import re
from collections.abc import Collection

import numpy as np

from ccttp.formats.sheets.building import NO_NUMBERS
from ccttp.formats.sheets.reading import LeftOut
from ccttp.formats.sheets.sheet import OtherTableError, Sheet
from ccttp.formats.sheets.vocabulary import folded
from ccttp.model.arrays import Longs
from ccttp.model.errors import InputError

# A title or a footer has fewer cells than this share of a typical row's.
_SPARSE = 0.6
_MOST_NUMBERS = 2
# Five or more numbers in one cell, with no spaces between them, show a line that uses another separator.
_ROW_OF_NUMBERS = re.compile(r'(?:\d[\d.]{0,30}"?[,;\t|]"?){4}\d')


def trimmed(sheet: Sheet, kept: Collection[str] = ()) -> tuple[Sheet, list[LeftOut]]:
    """The table, and what was left out around it. A row that holds one of the names `kept` is no footer."""
    sheet = without_blanks(sheet)
    counts, numbers = sheet.filled.sum(axis=1), sheet.numeric.sum(axis=1)
    if not numbers.any():
        raise OtherTableError(NO_NUMBERS)
    # The median of the rows' cell counts is weighted by their numbers, so that titles cannot outvote rows.
    by_count = np.argsort(counts)
    typical = counts[by_count[np.searchsorted(numbers[by_count].cumsum(), numbers.sum() / 2)]]
    first, last = _bounds(sheet, counts, numbers, int(typical))
    names = set(map(folded, kept)) - {""}
    for row in range(last + 1, sheet.height) if names else ():
        last = row if names & set(map(folded, sheet.row_texts(row))) else last
    left_out = []
    for row in (*range(first), *range(last + 1, sheet.height)):
        text = sheet.text(row, int(np.argmax(sheet.filled[row])))
        if _ROW_OF_NUMBERS.search(text[:1000]):
            raise InputError(
                "this line holds a row of numbers, but not in the table's columns; "
                "put the same separator between the cells of every line, or remove it",
                line=int(sheet.lines[row, 0]),
            )
        reason = "a title" if row < first else "a footer"
        left_out.append(LeftOut(place=sheet.row_place(row), heading=text, reason=reason))
    return without_blanks(sheet.take(range(first, last + 1))) if left_out else sheet, left_out


def _bounds(sheet: Sheet, counts: Longs, numbers: Longs, typical: int) -> tuple[int, int]:
    """The table's first and last row. A sparse row with a number is kept unless clearly outside the table."""
    words = sheet.worded.sum(axis=1)
    gaps = np.diff(sheet.lines[:, 0])
    # Whether a blank line follows, in a file that does not have one after every row.
    is_apart = np.append(gaps > (gaps.min() if len(gaps) > 1 else 1), False)
    is_prose = (words > 0) & (numbers <= _MOST_NUMBERS)
    is_sparse = is_prose & (counts < _SPARSE * typical)

    first = int(np.argmin(is_sparse | (is_prose & (counts < typical) & is_apart & sheet.worded[:, 0])))
    has_headings = words[first] > numbers[first]
    if first and not (has_headings or is_apart[first - 1]):
        first = min(first, int(np.argmax(numbers > 0)))
    # In a narrow table, headings beside a blank corner look sparse.
    if first and not sheet.filled[first - 1, np.argmax(sheet.filled[first])]:
        first -= bool(sheet.filled[first - 1, np.flatnonzero(sheet.filled[first])[-1]])
    last = sheet.height - 1 - int(np.argmin(is_sparse[::-1]))
    while numbers[last + 1 :].any() and not is_apart[last]:
        last += 1
    return first, max(first, last)


def without_blanks(sheet: Sheet) -> Sheet:
    rows, columns = (np.flatnonzero(sheet.filled.any(axis=axis)) for axis in (1, 0))
    return sheet if (len(rows), len(columns)) == sheet.values.shape else sheet.take(rows, columns)
