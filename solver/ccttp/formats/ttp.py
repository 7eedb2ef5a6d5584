"""The benchmark's `.ttp` format: a header of `KEY: value` lines, a table of cities, a table of items."""

import math
import re
from os import PathLike
from typing import NamedTuple

import numpy as np

from ccttp.arrays import Floats, Longs
from ccttp.errors import InputError
from ccttp.formats.text import excerpt, lines_of, read_bytes
from ccttp.instance import Instance, RowError

_NUMERIC_KEYS = {
    "capacity": "CAPACITY OF KNAPSACK",
    "min_speed": "MIN SPEED",
    "max_speed": "MAX SPEED",
    "rent": "RENTING RATIO",
}
_KEYS = _NUMERIC_KEYS | {"edge_weight_type": "EDGE WEIGHT TYPE"}
_CITY_HEADING = re.compile(r"\s*NODE[ _]COORD[ _]SECTION", re.IGNORECASE)
_ITEM_HEADING = re.compile(r"\s*ITEMS?[ _]SECTION", re.IGNORECASE)


class _Entry(NamedTuple):
    line: int
    text: str


class _Header:
    def __init__(self, lines: list[str]) -> None:
        self.entries: dict[str, _Entry] = {}
        for number, line in enumerate(lines, 1):
            key, colon, text = line.partition(":")
            if colon:
                key = " ".join(key.replace("_", " ").upper().split())
                earlier = self.entries.setdefault(key, _Entry(number, text.strip()))
                if earlier.text != text.strip() and key in (*_KEYS.values(), "DIMENSION", "NUMBER OF ITEMS"):
                    raise InputError(f"{key} was given another value on line {earlier.line}", line=number)

    def text(self, key: str) -> str:
        return self.entries[key].text if key in self.entries else ""

    def number(self, key: str) -> float:
        if key not in self.entries:
            raise InputError(f"the header has no {key} line")
        line, text = self.entries[key]
        return _number(text, key, line)

    def count(self, key: str, least: int) -> int:
        value = self.number(key)
        if value < least or not value.is_integer():
            raise InputError(f"{key} must be a whole number from {least}", line=self.entries[key].line)
        return int(value)


class _Table(NamedTuple):
    """Rows in the order of their numbers, without the number, and the line of each."""

    values: Floats
    lines: Longs
    renumbered: bool


def read_instance(path: str | PathLike[str]) -> Instance:
    """Read an instance from a `.ttp` file, gzipped or not."""
    return parse_instance(read_bytes(path))


def parse_instance(data: bytes | str) -> Instance:
    """Read an instance from a `.ttp` file's content. An InputError names the line at fault."""
    lines = lines_of(data)
    while lines and lines[-1].strip().upper() in ("", "EOF"):
        lines.pop()
    cities_at = _find(_CITY_HEADING, lines)
    if cities_at == len(lines):
        raise InputError("the file ends with no NODE_COORD_SECTION", line=max(len(lines), 1))
    items_at = _find(_ITEM_HEADING, lines)
    header = _Header(lines[:cities_at])
    numbers = {field: header.number(key) for field, key in _NUMERIC_KEYS.items()}

    city_columns, item_columns = ("city number", "x", "y"), ("item number", "profit", "weight", "city")
    cities = _table(lines, cities_at + 1, items_at, city_columns, "DIMENSION", header.count("DIMENSION", 1))
    if cities.renumbered:
        raise InputError(f"cities must be numbered from 1 to {len(cities.values)}", line=cities_at + 1)
    item_count = header.count("NUMBER OF ITEMS", 0)
    items = _table(lines, items_at + 1, len(lines), item_columns, "NUMBER OF ITEMS", item_count)

    warnings = []
    if items.renumbered:
        warnings.append(f"The items are not numbered 1 to {item_count}; they were renumbered so, in order.")
    if numbers["rent"] == 0:
        warnings.append("The renting ratio is 0, so the tour does not matter: this is a knapsack problem.")
    if not header.text("EDGE WEIGHT TYPE"):
        warnings.append("There is no EDGE_WEIGHT_TYPE; distances are CEIL_2D, as in the benchmark.")
    try:
        return Instance(
            coordinates=cities.values,
            profits=items.values[:, 0],
            weights=items.values[:, 1],
            item_cities=items.values[:, 2],  # type: ignore[arg-type]  # checked to be whole, then converted
            capacity=numbers["capacity"],
            rent=numbers["rent"],
            min_speed=numbers["min_speed"],
            max_speed=numbers["max_speed"],
            edge_weight_type=header.text("EDGE WEIGHT TYPE").upper() or "CEIL_2D",
            name=header.text("PROBLEM NAME") or "unnamed",
            item_type=header.text("KNAPSACK DATA TYPE"),
            warnings=tuple(warnings),
        )
    except RowError as error:
        table = cities if error.field == "coordinates" else items
        raise InputError(error.reason, line=int(table.lines[error.row])) from None
    except InputError as error:
        key = _KEYS[str(error.field)]
        raise InputError(f"{key} {error.reason}", line=header.entries[key].line) from None


def _find(heading: re.Pattern[str], lines: list[str]) -> int:
    return next((index for index, line in enumerate(lines) if heading.match(line)), len(lines))


def _number(text: str, name: str, line: int) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{name} must be a number, not {excerpt(text)}", line=line)
    return value


def _table(lines: list[str], start: int, end: int, columns: tuple[str, ...], key: str, count: int) -> _Table:
    """The `count` rows in lines[start:end], as the header's `key` announced them."""
    numbers = [index + 1 for index in range(start, end) if lines[index].strip()]
    values = _rows([lines[number - 1] for number in numbers], numbers, columns)
    if len(numbers) > count:
        raise InputError(f"{key} is {count}, but there are {len(numbers)} rows", line=numbers[count])
    if len(numbers) < count:
        raise InputError(f"{key} is {count}, but the rows end after {len(numbers)}", line=max(end, 1))
    order = np.argsort(values[:, 0], kind="stable")
    values, row_lines = values[order], np.array(numbers, dtype=np.int64)[order]
    repeats = np.flatnonzero(np.diff(values[:, 0]) == 0) + 1
    if repeats.size:
        raise InputError(
            f"{columns[0]} {values[repeats[0], 0]:.0f} is repeated", line=int(row_lines[repeats[0]])
        )
    return _Table(values[:, 1:], row_lines, not np.array_equal(values[:, 0], np.arange(1, count + 1)))


def _rows(rows: list[str], numbers: list[int], columns: tuple[str, ...]) -> Floats:
    try:
        values = np.loadtxt(rows, ndmin=2, comments=None) if rows else np.empty((0, len(columns)))
        if values.shape[1] == len(columns) and np.isfinite(values).all():
            return values
    except ValueError:
        pass
    # Ten times slower, but it can tell where the fault is.
    return np.array([_row(row, line, columns) for row, line in zip(rows, numbers, strict=True)])


def _row(row: str, line: int, columns: tuple[str, ...]) -> list[float]:
    cells = row.split()
    if len(cells) != len(columns):
        raise InputError(f"expected {', '.join(columns)}, but found {excerpt(row)}", line=line)
    return [_number(cell, column, line) for cell, column in zip(cells, columns, strict=True)]


def format_instance(instance: Instance) -> str:
    """The instance as the benchmark spells it. Reading this back gives the same numbers."""
    items = np.column_stack([instance.profits, instance.weights, instance.item_cities])
    lines = [
        f"PROBLEM NAME: \t{' '.join(instance.name.split())}",
        f"KNAPSACK DATA TYPE: {' '.join(instance.item_type.split())}",
        f"DIMENSION:\t{instance.city_count}",
        f"NUMBER OF ITEMS: \t{instance.item_count}",
        *(f"{key}: \t{_plain(getattr(instance, field))}" for field, key in _NUMERIC_KEYS.items()),
        f"EDGE_WEIGHT_TYPE:\t{instance.edge_weight_type}",
        "NODE_COORD_SECTION\t(INDEX, X, Y): ",
        *_numbered(instance.coordinates),
        "ITEMS SECTION\t(INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER): ",
        *_numbered(items),
    ]
    return "\n".join(lines) + "\n"


def _plain(value: float) -> str:
    return repr(value).removesuffix(".0")


def _numbered(table: Floats) -> list[str]:
    columns = [map(_plain, column) for column in table.T.tolist()]
    return list(map("\t".join, zip(map(str, range(1, len(table) + 1)), *columns, strict=True)))
