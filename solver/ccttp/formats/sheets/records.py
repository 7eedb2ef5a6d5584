"""The rows of data in memory or in JSON: arrays, data frames, lists of lists, records, and named columns."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from ccttp.formats.sheets.building import MAX_CELLS
from ccttp.formats.sheets.vocabulary import LATITUDE, LONGITUDE
from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError


def rows_of(data: Any) -> list[list[float | str]]:
    if type(data) is np.ndarray and data.ndim == 2 and data.dtype.kind in "fiu":
        return list(data.astype(np.float64).tolist())
    return [[cell if type(cell) is float else _cell(cell) for cell in row] for row in _rows(data)]


def records_of_points(collection: Mapping[str, Any]) -> list[dict[str, Any]]:
    """A record for each point of a GeoJSON collection: its plain properties, and where it is."""
    records, features = [], collection["features"]
    for number, feature in enumerate(features if _is_list(features) else [features], 1):
        try:
            longitude, latitude = feature["geometry"]["coordinates"][:2]
            properties = dict(feature.get("properties") or {})
            is_point = feature["geometry"]["type"] == "Point"
        except (KeyError, TypeError, ValueError):
            is_point = False
        if not is_point:
            raise InputError(f"feature {number} of the GeoJSON is no point; each site must be one")
        # The geometry has the last word on where a site is.
        kept = {
            key: value
            for key, value in properties.items()
            if not _is_nested(value) and not (LATITUDE | LONGITUDE).make_up(str(key))
        }
        records.append(kept | {"latitude": latitude, "longitude": longitude})
    return records


def _rows(data: Any) -> list[list[Any]]:
    if hasattr(data, "to_frame"):
        data = data.to_frame()
    if hasattr(data, "columns") and hasattr(data, "to_numpy"):
        return _of_frame(data)
    if isinstance(data, np.ndarray):
        heading = [list(data.dtype.names)] if data.dtype.names else []
        data = heading + np.atleast_1d(data).tolist()
    if isinstance(data, Mapping):
        return _of_mapping(data)
    if not isinstance(data, list | tuple):
        raise InputError(
            f"a table must be a file, an array, a data frame or a list, not {type(data).__name__}"
        )
    if data and all(isinstance(record, Mapping) for record in data):
        keys = list(dict.fromkeys(key for record in data for key in record))
        if len(keys) * len(data) > min(MAX_CELLS, 1_000_000 + 20 * sum(map(len, data))):
            raise InputError("the records of a table must have the same keys")
        for key in (key for key in keys if _is_nested(data[0].get(key))):
            raise InputError(
                f"{excerpt(str(key))} holds a list or an object; give each number a key of its own"
            )
        return [keys, *([record.get(key) for key in keys] for record in data)]
    return [list(row) for row in data] if all(map(_is_list, data)) else [list(data)]


def _of_frame(frame: Any) -> list[list[Any]]:
    """A data frame's rows as `to_csv` would write them, or its bare values if it has only default labels."""
    rows = frame.to_numpy(dtype=object).tolist() if hasattr(frame, "index") else frame.to_numpy().tolist()
    heading, index = list(frame.columns), getattr(frame, "index", None)
    if index is None:
        return [heading, *rows]
    names = list(index.names)
    if heading == list(range(len(heading))) and list(index) == list(range(len(rows))) and names == [None]:
        return list(rows)
    labels = [list(label) if len(names) > 1 else [label] for label in index]
    heading = [label[-1] if isinstance(label, tuple) else label for label in heading]
    return [names + heading, *(label + row for label, row in zip(labels, rows, strict=True))]


def _of_mapping(data: Mapping[Any, Any]) -> list[list[Any]]:
    if _is_list(data.get("columns")) and _is_list(data.get("data")):
        return [list(data["columns"]), *_rows(data["data"])]
    if data and all(isinstance(column, Mapping) for column in data.values()):
        labels, *columns = _rows(list(data.values()))
        return [[None, *data], *map(list, zip(labels, *columns, strict=True))]
    columns = [list(column) if _is_list(column) else [column] for column in data.values()]
    if len(set(map(len, columns))) > 1:
        raise InputError("the named lists of a table must all have the same length")
    return [list(data), *map(list, zip(*columns, strict=True))]


def _is_list(data: object) -> bool:
    return isinstance(data, list | tuple) or (isinstance(data, np.ndarray) and data.ndim > 0)


def _is_nested(data: object) -> bool:
    return _is_list(data) or isinstance(data, Mapping)


def _cell(cell: object) -> float | str:
    if _is_nested(cell):
        raise InputError("a table has only rows and columns, but this one has a list or an object in a cell")
    if isinstance(cell, Real | Decimal) and not isinstance(cell, bool):
        try:
            return float(cell)
        except (OverflowError, ValueError):
            return "inf"
    if type(cell).__name__ == "NaTType":  # pandas's missing time
        return ""
    # JSON can spell what no text holds: a NUL, or half of a surrogate pair.
    text = "" if cell is None else str(cell).encode(errors="replace").decode().replace("\0", " ")
    return text.removesuffix(" 00:00:00")
