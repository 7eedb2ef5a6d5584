"""The process in which a workbook is unpacked: its bytes come in, and its sheets or a refusal go out.

A few bytes can place a cell so far out that the parser asks for more memory than there is, and aborts.
This file is run as a script, and imports nothing of ccttp, so that it starts quickly.
"""

import datetime
import io
import marshal
import re
import runpy
import sys
import zipfile
from contextlib import suppress
from typing import Any

_AMOUNT = re.compile(r"[\d.,]+ ?\D{0,12}")


def sheets_of(data: bytes, wanted: str, units: list[str], max_cells: int) -> dict[str, Any]:
    """The sheets' names, and the `wanted` sheet or else each visible sheet with cells, as it is shown."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    chosen = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if wanted:
        by_number = [name for number, name in enumerate(names, 1) if str(number) == wanted]
        alike = [name for name in names if name.casefold() == wanted.casefold()]
        chosen = (alike or by_number)[:1]
    found, xlsx = {}, _xlsx(data, units)
    for name in chosen:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.end is None:
            continue
        texts, *hidden = xlsx.display(name) if xlsx else ({}, [], [])
        height, width = (max(axis) + 1 for axis in zip(sheet.end, *texts, strict=True))
        max_cells -= height * width
        if max_cells < 0:
            raise MemoryError
        rows = [_plain_row(row) for row in sheet.to_python(skip_empty_area=False)]
        rows += [[] for _ in range(height - len(rows))]
        for (row, column), text in texts.items():
            rows[row] += [""] * (width - len(rows[row]))
            rows[row][column] = text
        _fill_merged(rows, sheet.merged_cell_ranges or [])
        found[name] = (rows, *hidden)
    return {"names": names, "sheets": found, "found": bool(chosen)}


def _xlsx(data: bytes, units: list[str]) -> Any:
    """The workbook's `xlsx_display.Workbook`, or None if it is no zip archive."""
    if not data.startswith(b"PK"):
        return None
    # Importing it as a part of ccttp would import all of ccttp.
    module = runpy.run_path(__file__.replace("workbook_process.py", "xlsx_display.py"))
    return module["Workbook"](zipfile.ZipFile(io.BytesIO(data)), units)


def _fill_merged(
    rows: list[list[float | str]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]
) -> None:
    """A word merged over several rows of figures holds for each. A number would count several times."""
    for (top, column), (bottom, last_column) in ranges:
        word = rows[top][column] if top < len(rows) and column < len(rows[top]) else ""
        if column == last_column and isinstance(word, str) and word and not _AMOUNT.fullmatch(word):
            for row in rows[top + 1 : bottom + 1]:
                if column < len(row) and float in map(type, row):
                    row[column] = word


def _plain_row(row: list[Any]) -> list[float | str]:
    if set(map(type, row)) <= {float, str}:
        return row
    return [cell if type(cell) is float else _plain(cell) for cell in row]


def _plain(cell: object) -> float | str:
    if type(cell) is int:
        return float(cell)
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else str(cell)


def main(max_memory: int, max_cells: int) -> None:
    # Not every system has these limits.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    data, wanted, units, sys.path[:] = marshal.loads(sys.stdin.buffer.read())
    try:
        answer = marshal.dumps(sheets_of(data, wanted, units, max_cells))
    except MemoryError:
        sys.exit(1)
    # A panic in the parser's Rust code is a BaseException.
    except BaseException as error:
        answer = marshal.dumps({"error": str(error)[:200]})
    sys.stdout.buffer.write(answer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
