"""The options that apply to any sheet, and finding the row or column that an option names."""

import re
from collections.abc import Mapping
from typing import Any, Literal, TypeVar

import numpy as np
from pydantic import Field, ValidationError

from ccttp.formats.sheets.sheet import Sheet
from ccttp.formats.sheets.vocabulary import folded
from ccttp.formats.text import excerpt
from ccttp.model.base import Model
from ccttp.model.errors import InputError
from ccttp.model.validation import input_error


class SheetOptions(Model):
    """Options for any sheet. Name a row or column by its heading, or as `line 3`, `row 3` or `column B`."""

    sheet: str | None = Field(default=None, description="A workbook's sheet, by name or number.")
    decimal_mark: Literal[".", ","] | None = None
    encoding: str | None = Field(default=None, description="The code page of text that is not Unicode.")
    leave_out: list[str] = Field(default=[], max_length=1000, description="Rows and columns to pass over.")

    def named_rows(self) -> list[str]:
        """Names that mark a row as part of the table, however few cells it has."""
        return []


Options = TypeVar("Options", bound=SheetOptions)


def options_of(kind: type[Options], given: Mapping[str, Any]) -> Options:
    """Validate keyword arguments as options. One name may stand for a list, and `sheet` may be a number."""
    given = {key: value for key, value in given.items() if value is not None}
    given |= {key: [given[key]] for key in ("leave_out", "keep", "places") if isinstance(given.get(key), str)}
    given |= {"sheet": str(given["sheet"])} if "sheet" in given else {}
    try:
        return kind.model_validate(given)
    except ValidationError as error:
        raise input_error(error.errors()[0]) from None


def locate(sheet: Sheet, name: str, field: str) -> tuple[int, int]:
    """The axis (0 for a row) and index of the row or column called `name`, in a sheet not yet transposed."""
    if found := re.fullmatch(r"(?i)(line|row|column) +([0-9]{1,9}|[a-z]{1,3})", name.strip()):
        axis = int(found[1].lower() == "column")
        letters = enumerate(reversed(found[2].upper()))
        number = int(found[2]) if found[2].isdigit() else sum((ord(c) - 64) * 26**i for i, c in letters)
        for index in np.flatnonzero((sheet.lines, sheet.columns)[axis].ravel() == number).tolist():
            return axis, index
    first = int(np.argmax(2 * sheet.filled.sum(axis=1) > sheet.filled.sum(axis=1).max()))
    for same in (str.strip, folded):
        wanted = same(name)
        matches = np.array([bool(wanted) and same(cell.text) == wanted for cell in sheet.cells])[sheet.codes]
        if re.fullmatch(r"[0-9]{1,15}", wanted):
            matches[first] |= sheet.values[first] == int(wanted)
            matches[:, 0] |= sheet.values[:, 0] == int(wanted)
        for row, column in np.argwhere(matches)[:1].tolist():
            is_heading = row == first or (row > first and not sheet.numeric[row].any())
            return (1, column) if is_heading else (0, row)
    raise InputError(f"the table has no row or column {excerpt(name)}", field=field)
