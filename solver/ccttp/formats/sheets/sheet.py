"""A rectangle of cells, each of which knows its place in the file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ccttp.formats.sheets.cells import Cell
from ccttp.model.arrays import Flags, Floats, Ints, Longs
from ccttp.model.errors import InputError

Indices: TypeAlias = Sequence[int] | Longs


class OtherTableError(InputError):
    """The sheet does not hold the kind of table that was asked for, so another sheet may be meant."""


class Origin(NamedTuple):
    kind: Literal["text", "workbook", "data"]
    name: str | None = None  # the sheet's name, if it is from a workbook
    delimiter: str = ""
    # Whether the user gave the decimal mark, or some cell shows it.
    mark: Literal["given", "shown", "unknown"] = "unknown"
    warnings: tuple[str, ...] = ()
    hidden: tuple[Sequence[int], Sequence[int]] = ((), ())  # a workbook's hidden rows and columns, from 1


@dataclass(frozen=True, eq=False)
class Sheet:
    values: Floats  # NaN where a cell is not a number
    codes: Ints  # each cell's index in `cells`; 0 for a blank or a plain number
    doubtful: Flags  # the numbers like 1.150, which were read as decimals but may mean 1150
    # Each cell's line and column in the file, from 1. Both arrays broadcast to the shape of `values`.
    lines: Ints
    columns: Ints
    cells: list[Cell]
    origin: Origin
    is_transposed: bool = False

    @property
    def height(self) -> int:
        return int(self.values.shape[0])

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def numeric(self) -> Flags:
        return ~np.isnan(self.values)

    @cached_property
    def worded(self) -> Flags:
        flags: Flags = np.array([cell.is_word for cell in self.cells])[self.codes]
        return flags

    @cached_property
    def filled(self) -> Flags:
        return self.numeric | (self.codes > 0)

    def transposed(self) -> Self:
        arrays: dict[str, Any] = {name: getattr(self, name).T for name in _ARRAYS}
        return replace(self, **arrays, is_transposed=not self.is_transposed)

    def take(self, rows: Indices | None = None, columns: Indices | None = None) -> Self:
        def taken(array: NDArray[Any]) -> NDArray[Any]:
            for axis, indices in enumerate((rows, columns)):
                if indices is not None and array.shape[axis] == self.values.shape[axis]:
                    array = array.take(np.asarray(indices, dtype=np.intp), axis)
            return array

        arrays: dict[str, Any] = {name: taken(getattr(self, name)) for name in _ARRAYS}
        return replace(self, **arrays)

    def gather(self, rows: Longs, columns: Longs) -> Self:
        """The sheet whose cell [i, j] is this sheet's [rows[i, j], columns[i, j]], or blank for row −1."""
        is_blank = rows < 0
        # An error at a blank cell names the line of a cell beside it.
        rows = np.where(is_blank, rows.max(axis=1, keepdims=True).clip(0), rows)
        return replace(
            self,
            values=np.where(is_blank, np.nan, self.values[rows, columns]),
            codes=np.where(is_blank, 0, self.codes[rows, columns]),
            doubtful=self.doubtful[rows, columns] & ~is_blank,
            lines=self.lines[rows, 0],
            columns=self.columns[0, columns],
        )

    def text(self, row: int, column: int) -> str:
        if code := int(self.codes[row, column]):
            return self.cells[code].text
        value = self.values[row, column]
        return "" if math.isnan(value) else f"{value:.15g}"

    def word(self, row: int, column: int) -> str:
        return self.text(row, column) if self.worded[row, column] else ""

    def unit(self, row: int, column: int) -> str:
        return self.cells[int(self.codes[row, column])].unit

    def row_texts(self, row: int) -> list[str]:
        return [self.text(row, column) for column in range(self.width)]

    def column_texts(self, column: int, rows: Indices | None = None) -> list[str]:
        return [self.text(row, column) for row in (range(self.height) if rows is None else rows)]

    def place(self, row: int, column: int) -> tuple[int, int]:
        """A cell's line and column in the file."""
        line, number = (
            int(array[min(row, len(array) - 1), min(column, array.shape[1] - 1)])
            for array in (self.lines, self.columns)
        )
        return line, number

    def row_place(self, row: int) -> str:
        """Where a row is in the file, such as `line 3` or `column B`, in words that the options accept."""
        line, column = self.place(row, self.width - 1)
        if self.is_transposed:
            return f"column {_letters(column) if self.origin.kind == 'workbook' else column}"
        return f"{'line' if self.origin.kind == 'text' else 'row'} {line}"

    def column_place(self, column: int) -> str:
        return self.transposed().row_place(column)

    def error_at(self, row: int, column: int, reason: str, kind: type[InputError] = InputError) -> InputError:
        line, number = self.place(row, column)
        if self.origin.kind == "text":
            return kind(f"in column {number}, {reason}", line=line)
        if self.origin.kind == "workbook":
            return kind(f"in cell {_letters(number)}{line} of the sheet {self.origin.name!r}, {reason}")
        return kind(f"in row {line}, column {number}, {reason}")


_ARRAYS = ("values", "codes", "doubtful", "lines", "columns")


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""
