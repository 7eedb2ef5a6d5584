"""The process in which a workbook is unpacked: its bytes come in, and its sheets or a refusal go out.

A few bytes can place a cell so far out that the parser asks for more memory than there is, and aborts.
This file is run as a script, and imports nothing of ccttp, so that it starts quickly.
"""

import datetime
import io
import marshal
import sys
from contextlib import suppress
from typing import Any


def sheets_of(data: bytes, wanted: str, max_cells: int) -> dict[str, Any]:
    """The sheets' names, and the rows of the `wanted` sheet, or else of each visible sheet with cells."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    chosen = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if wanted:
        by_number = [name for number, name in enumerate(names, 1) if str(number) == wanted]
        alike = [name for name in names if name.casefold() == wanted.casefold()]
        chosen = (alike or by_number)[:1]
    rows = {}
    for name in chosen:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.end is not None:
            max_cells -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
            if max_cells < 0:
                raise MemoryError
            rows[name] = [_plain_row(row) for row in sheet.to_python(skip_empty_area=False)]
    return {"names": names, "rows": rows, "found": bool(chosen)}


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
    data, wanted, sys.path[:] = marshal.loads(sys.stdin.buffer.read())
    try:
        answer = marshal.dumps(sheets_of(data, wanted, max_cells))
    except MemoryError:
        sys.exit(1)
    # A panic in the parser's Rust code is a BaseException.
    except BaseException as error:
        answer = marshal.dumps({"error": str(error)[:200]})
    sys.stdout.buffer.write(answer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
