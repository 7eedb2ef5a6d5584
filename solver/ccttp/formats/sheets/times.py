"""Taking cells as durations or clock times, in hours."""

import re
from dataclasses import replace

import numpy as np

from ccttp.formats.hours import HOUR, SECONDS_IN, hours_in
from ccttp.formats.sheets.cells import Cell
from ccttp.formats.sheets.sheet import Sheet
from ccttp.formats.sheets.vocabulary import folded
from ccttp.model.errors import InputError

# A workbook holds a clock time from 24:00 on as a moment in the first days of its calendar.
_NEXT_DAYS = re.compile(r"1900-01-0([1-9])(?: (.+))?")
_CLOCK = re.compile(r"(?:\d{1,4} days?,? )?\d{1,4}:[0-5]\d(?::[0-5]\d(?:\.\d+)?)?")


def time_unit_in(heading: str) -> int | None:
    """The seconds in the unit that a heading such as `stop time (min)` or `service_minutes` names."""
    words = folded(heading).split()
    # `min` as the first word stands for the minimum, and `hh:mm` is no unit.
    units = {SECONDS_IN[word] for word in words[words[:1] == ["min"] :] if word in SECONDS_IN}
    return units.pop() if len(units) == 1 and max(units) <= HOUR else None


def hours_at(sheet: Sheet, row: int, column: int, unit: int | None) -> float | None:
    """The hours in a cell, or None if it is blank. A bare number counts `unit` seconds, or else hours.

    The InputError for any other cell does not say where the cell is.
    """
    if not (sheet.numeric[row, column] or sheet.worded[row, column]):
        return None
    text = sheet.text(row, column)
    if sheet.numeric[row, column]:
        # The sheet knows its decimal mark, so its reading of the number is the better one.
        number = f"{sheet.values[row, column]:.17g}" if not sheet.unit(row, column) else None
        if sheet.values[row, column] < 0:
            raise InputError(f"a time cannot be negative, as {text} is")
        text = number or text
    elif sheet.origin.kind == "workbook" and (found := _NEXT_DAYS.fullmatch(text)):
        text = f"{found[1]} days {found[2] or '0:00:00'}"
    return hours_in(text, unit or HOUR)


def with_hours(sheet: Sheet, unit: int = HOUR) -> Sheet:
    """The sheet in which each cell such as 0:06:48 is a number of hours. `unit` is as for `hours_in`."""
    if not any(_CLOCK.fullmatch(cell.text) for cell in sheet.cells):
        return sheet
    cells = [
        Cell(cell.text, hours_in(cell.text, unit), "h") if _CLOCK.fullmatch(cell.text) else cell
        for cell in sheet.cells
    ]
    values = np.where(sheet.codes > 0, np.array([cell.value for cell in cells])[sheet.codes], sheet.values)
    return replace(sheet, values=values, cells=cells)
