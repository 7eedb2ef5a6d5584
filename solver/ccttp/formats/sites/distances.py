"""Reading a sheet of distances: a matrix with a row for each origin, or rows of from, to and distance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccttp.formats.matrix import NO_DISTANCE
from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.sheets.names import Names, suggestion
from ccttp.formats.sheets.quantities import quantities
from ccttp.formats.sheets.reading import LeftOut, Reading, listed
from ccttp.formats.sheets.sheet import OtherTableError, Sheet
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats, Longs
from ccttp.model.errors import InputError

# The units that a cell may show, for each value of `distances_are`.
_UNITS = {"distances": ("km", "m", "mi"), "times": ("h",), "minutes": ("min",), "seconds": ("sec",)}


def distances_of(sheet: Sheet, names: Sequence[str], count: int, holds: str) -> tuple[Floats, Reading]:
    """The matrix of distances between `count` cities, and how it was read. `names` may be empty."""
    known = Names(names or [str(number) for number in range(1, count + 1)])
    if len(set(known.names)) < count:
        raise InputError("several sites share a name, so their distances cannot be told apart")
    is_long = (
        sheet.width <= 6 and sheet.height > count + 2 and len(set(sheet.column_texts(0))) < sheet.height - 1
    )
    block, matched, left_out = _long(sheet, known) if is_long else _square(sheet, known, bool(names))
    diagonal = np.eye(count, dtype=np.bool_)
    is_word = np.array([cell.is_word and cell.text.lower() not in NO_DISTANCE for cell in sheet.cells])
    for row in np.flatnonzero(is_word[block.codes[diagonal]])[:1].tolist():
        raise block.error_at(row, row, f"a distance must be a number, not {excerpt(block.text(row, row))}")
    block = replace(
        block, values=np.where(diagonal, 0, block.values), codes=np.where(diagonal, 0, block.codes)
    )
    matrix = quantities(block, "a distance", missing=True)
    units = {block.cells[code].unit for code in np.unique(block.codes).tolist()} - {"", "/", *_UNITS[holds]}
    if units:
        raise InputError(f"the cells are in {min(units)}, which does not suit {holds}", field="distances_are")
    is_blank = np.isnan(matrix)
    if (is_blank ^ is_blank.T ^ diagonal).all():
        matrix = np.where(is_blank, matrix.T, matrix)
    for row, column in np.argwhere(np.isnan(matrix))[:1].tolist():
        reason = f"the distance from {excerpt(known.names[row])} to {excerpt(known.names[column])} is missing"
        raise InputError(reason) if is_long else block.error_at(row, column, reason)
    ways = "the same both ways" if np.array_equal(matrix, matrix.T) else "which differ by direction"
    kind = holds if holds == "distances" else f"{holds} at full speed"
    summary = [f"Read the {kind} from each site to each other, matched {matched}, {ways}."]
    return matrix, Reading(summary=summary, left_out=left_out)


def _square(sheet: Sheet, known: Names, has_names: bool) -> tuple[Sheet, str, list[LeftOut]]:
    count = len(known.names)
    if sheet.values.shape == (count, count) and not sheet.worded[~np.eye(count, dtype=np.bool_)].any():
        diagonal = np.diag(sheet.values)
        if has_names and count > 2 and np.nansum(diagonal) > 0 and len(set(diagonal)) > 1:
            raise OtherTableError("the sheet has no names, and no zeros on its diagonal")
        return sheet, "by their order", []
    # The names may stand in any column.
    names = int(np.argmax(sheet.worded[1:].sum(axis=0)))
    if names and sheet.worded[1:, names].all():
        sheet = sheet.take(columns=[names, *(column for column in range(sheet.width) if column != names)])
    columns = _places(sheet, known, is_optional=sheet.height == count)
    rows = _places(sheet.transposed(), known, is_optional=sheet.width == count)
    if columns is None or rows is None:
        # With names on one side only, the other side is in the same order.
        rows = columns = rows if columns is None else columns
        if rows is None or columns is None:
            raise OtherTableError(f"the sheet does not have the distances of {listed(known.names)}")
        if max(sheet.values.shape) != count + 1:
            raise OtherTableError("the sheet needs the sites' names in its first row and its first column")
        rows, columns = (rows + 1, columns) if sheet.width == count else (rows, columns + 1)
    left_out = [
        LeftOut(place=sheet.row_place(row), heading=sheet.text(row, 0), reason="no site of the instance")
        for row in sorted(set(range(1, sheet.height)) - set(rows.tolist()))
    ]
    return sheet.take(rows, columns), "by name" if has_names else "by number", left_out


def _places(sheet: Sheet, known: Names, is_optional: bool) -> Longs | None:
    """Each site's column, by the first row's headings; None if `is_optional` and that row has no names."""
    headings = sheet.row_texts(0)
    found = known.match(headings)
    lacks_sites = len(set(found) - {None}) < len(known.names)
    if is_optional and lacks_sites and 2 * sheet.worded[0].sum() < sheet.width:
        return None
    columns: dict[int, int] = {}
    for column, site in enumerate(found):
        if site is not None and columns.setdefault(site, column) != column:
            raise sheet.error_at(0, column, f"{excerpt(headings[column])} is repeated")
    if absent := [name for site, name in enumerate(known.names) if site not in columns]:
        lacking = f"the sheet has no distances for {listed(absent)}"
        unknown = [column for column, site in enumerate(found) if site is None and column]
        if not (columns and unknown):
            raise OtherTableError(f"{lacking}; head its rows and its columns with the sites' names")
        heading = headings[unknown[0]]
        raise sheet.error_at(
            0, unknown[0], f"{excerpt(heading)} is no site{suggestion(heading, absent)}, and {lacking}"
        )
    return np.array([columns[site] for site in range(len(known.names))])


def _long(sheet: Sheet, known: Names) -> tuple[Sheet, str, list[LeftOut]]:
    if sheet.width != 3:
        raise OtherTableError("a list of distances has three columns: from, to and the distance")
    first, count = int(not sheet.numeric[0].any()), len(known.names)
    ends = [1, 0] if words.TO.make_up(sheet.word(0, 0)) and words.FROM.make_up(sheet.word(0, 1)) else [0, 1]
    sites = {text: known.find(text) for column in ends for text in set(sheet.column_texts(column))}
    rows = np.full((count, count), -1)
    for row in range(first, sheet.height):
        origin, destination = (sites[sheet.text(row, column)] for column in ends)
        if origin is not None and destination is not None:
            if (earlier := rows[origin, destination]) >= 0:
                raise sheet.error_at(row, 0, f"this pair is already in {sheet.row_place(earlier)}")
            rows[origin, destination] = row
    return sheet.gather(rows, np.array([[2]])), "by name", []
