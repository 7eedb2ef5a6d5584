"""Opening a table, whatever holds it, and choosing among the sheets of a workbook."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from ccttp.formats.sheets.building import Row, build_sheet
from ccttp.formats.sheets.delimited import delimited_sheet
from ccttp.formats.sheets.kinds import SheetKind, kind_of_sheet
from ccttp.formats.sheets.options import SheetOptions, locate
from ccttp.formats.sheets.reading import LeftOut, Reading, listed
from ccttp.formats.sheets.records import records_of_points, rows_of
from ccttp.formats.sheets.sheet import Origin, OtherTableError, Sheet
from ccttp.formats.sheets.trimming import trimmed
from ccttp.formats.sheets.workbook import is_workbook, workbook_sheets
from ccttp.formats.text import decode, decompress, parse_json, text_of
from ccttp.model.errors import InputError

Content = TypeVar("Content")
AnyReading = TypeVar("AnyReading", bound=Reading)
# What `leave_out` calls a workbook's hidden rows and columns.
_HIDDEN = ("hidden rows", "hidden columns")
_MAP_FILE = re.compile(r"\s*(?:<[?!][^>]*>\s*)*<(kml|gpx)\b")


class Text(str):
    """A file's text, with the warnings about its decoding."""

    warnings: tuple[str, ...] = ()


def decoded(data: bytes | str, options: SheetOptions, names: Collection[str] = ()) -> bytes | Text:
    """A file's content as a workbook's bytes, or as Text. Finding `names` in it helps guess a code page."""
    if isinstance(data, Text):
        return data
    code_page = None
    if isinstance(data, bytes):
        data = decompress(data)
        if is_workbook(data):
            return data
        data, code_page = decode(data, options.encoding, names)
    text = Text(text_of(data))
    if code_page:
        text.warnings = (f"The text is not Unicode, and was read as {code_page}; `encoding` sets another.",)
    return text


def holds_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[\[{]|\[[\s\d.,eE+-]*\]\s*$)', text) is not None


def opened(source: Any, options: SheetOptions, names: Collection[str] = ()) -> Any:
    """A file's content as a workbook's bytes, parsed JSON or Text. Data in memory is returned unchanged."""
    content = decoded(source, options, names) if isinstance(source, bytes | str) else source
    if options.sheet is not None and not isinstance(content, bytes):
        raise InputError("only a workbook has sheets to choose from", field="sheet")
    if isinstance(content, Text) and (found := _MAP_FILE.match(content[:2000])):
        raise InputError(f"{found[1].upper()} is not read; save the sites as GeoJSON or CSV")
    content = parse_json(content) if isinstance(content, Text) and holds_json(content) else content
    if isinstance(content, Mapping) and "features" in content and "type" in content:
        return records_of_points(content)
    return content


def sheets_of(content: Any, options: SheetOptions) -> tuple[dict[str, Callable[[], Sheet]], list[str]]:
    """A function that builds each candidate sheet of `opened` content, and all sheet names of a workbook."""
    mark = options.decimal_mark
    if isinstance(content, Text):
        return {"": partial(delimited_sheet, content, mark, content.warnings)}, []
    if not isinstance(content, bytes):
        return {"": partial(build_sheet, _numbered(rows_of(content)), Origin("data"), mark)}, []
    sheets, names = workbook_sheets(content, options.sheet)
    return {
        name: cache(
            partial(
                build_sheet, list(_numbered(rows)), Origin("workbook", name, hidden=(lines, columns)), mark
            )
        )
        for name, (rows, lines, columns) in sheets.items()
    }, names


def read_sheet(
    content: Any,
    options: SheetOptions,
    kind: SheetKind,
    read: Callable[[Sheet], tuple[Content, AnyReading]],
    prepare: Callable[[Sheet], Sheet] = lambda sheet: sheet,
) -> tuple[Content, AnyReading]:
    """Apply `read` to the table in `opened` content. In a workbook, exactly one sheet must be readable.

    `prepare` may turn words into numbers before the table is looked for.
    """
    built, names = sheets_of(content, options)

    def prepared(name: str) -> Sheet:
        return prepare(built[name]())

    sheets: dict[str, Callable[[], Sheet]] = {name: partial(prepared, name) for name in built}
    if len(sheets) == 1:
        return _read(sheets.popitem()[1](), names, options, read)
    option = "`distances_sheet`" if kind == "distances" else "`sheet`"
    readings, others = {}, []
    for name, build in _likely(sheets, kind).items():
        try:
            readings[name] = _read(build(), names, options, read)
        except InputError as error:
            if not (isinstance(error, OtherTableError) or error.field):
                raise InputError(f"{error}; or choose among {listed(list(sheets))} with {option}") from None
            others.append(f"in {name!r}, {error}")
    if len(readings) > 1:
        raise InputError(f"the sheets {listed(list(readings))} could each be meant; choose one with {option}")
    if not readings:
        raise InputError(f"no sheet of the workbook can be read: {'; '.join(others[:3])}")
    return readings.popitem()[1]


def _likely(sheets: dict[str, Callable[[], Sheet]], kind: SheetKind) -> dict[str, Callable[[], Sheet]]:
    """The sheets that look like the `kind` asked for, or else like tables of weights, or else all sheets."""
    kinds: dict[str, SheetKind] = dict.fromkeys(sheets, "table")
    for name, build in sheets.items():
        with suppress(InputError):
            kinds[name] = kind_of_sheet(trimmed(build())[0])
    evident = {kind} if kind != "table" and kind in kinds.values() else {"table", "values"}
    return {name: build for name, build in sheets.items() if kinds[name] in evident} or sheets


def _numbered(rows: list[list[Any]]) -> Iterator[Row]:
    return ((line, cells) for line, cells in enumerate(rows, 1) if any(cell != "" for cell in cells))


def _read(
    sheet: Sheet, names: list[str], options: SheetOptions, read: Callable[[Sheet], tuple[Content, AnyReading]]
) -> tuple[Content, AnyReading]:
    sheet, unwanted = _without(sheet, options.leave_out)
    sheet, titles_and_footers = trimmed(sheet, options.named_rows())
    # Cells are compared before their range is checked, and one of 1e308 overflows any sum.
    with np.errstate(all="ignore"):
        content, reading = read(sheet)
    reading = reading.model_copy(
        update={
            "sheet": sheet.origin.name,
            "sheets": names,
            "left_out": [*unwanted, *reading.left_out, *titles_and_footers],
            "warnings": [*sheet.origin.warnings, *_hidden_warnings(sheet, reading), *reading.warnings],
        }
    )
    return content, reading.model_copy(update={"summary": [*reading.summary, *reading.omissions()]})


def _without(sheet: Sheet, names: list[str]) -> tuple[Sheet, list[LeftOut]]:
    kept = [np.ones(length, np.bool_) for length in sheet.values.shape]
    left_out = []
    for name in names:
        if is_hidden := name in _HIDDEN:
            found = [(_HIDDEN.index(name), index) for index in _hidden(sheet, _HIDDEN.index(name))]
        else:
            found = [locate(sheet, name, "leave_out")]
        for axis, index in found:
            kept[axis][index] = False
            place = _place(sheet, axis, index)
            heading = "" if is_hidden or name == place else name
            left_out.append(
                LeftOut(place=place, heading=heading, reason="hidden" if is_hidden else "as asked")
            )
    return sheet.take(*map(np.flatnonzero, kept)) if names else sheet, left_out


def _place(sheet: Sheet, axis: int, index: int) -> str:
    return sheet.column_place(index) if axis else sheet.row_place(index)


def _hidden(sheet: Sheet, axis: int) -> list[int]:
    """The indices of the sheet's rows, or for axis 1 its columns, that the workbook hides."""
    return np.flatnonzero(
        np.isin((sheet.lines, sheet.columns)[axis].ravel(), sheet.origin.hidden[axis])
    ).tolist()


def _hidden_warnings(sheet: Sheet, reading: Reading) -> Iterator[str]:
    unread = {each.place for each in reading.left_out}
    for axis, name in enumerate(_HIDDEN):
        places = [_place(sheet, axis, index) for index in _hidden(sheet, axis)]
        if places := [place for place in places if place not in unread]:
            yield f"Hidden cells were read: {listed(places)}. To skip them, set `leave_out` to {name!r}."
