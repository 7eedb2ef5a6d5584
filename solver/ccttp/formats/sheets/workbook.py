"""The rows of `.xlsx`, `.xls` and `.ods` workbooks, unpacked by python-calamine within limits."""

import io
import marshal
import subprocess
import sys
import zipfile
from typing import Any, NamedTuple

from ccttp.formats.sheets import workbook_process
from ccttp.formats.sheets.vocabulary import UNITS
from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError

MAX_UNPACKED_BYTES = 256 * 2**20
MAX_CELLS = 10_000_000
MAX_MEMORY = 2**30
MAX_SECONDS = 60

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MEASURES = [spelling for spelling, unit in UNITS.items() if unit not in "€$£"]


class Shown(NamedTuple):
    rows: list[list[Any]]
    hidden_rows: list[int]  # from 1
    hidden_columns: list[int]


def is_workbook(data: object) -> bool:
    return isinstance(data, bytes) and data.startswith((_ZIP, _COMPOUND_FILE))


def unpacked_size(data: bytes) -> int:
    """The unpacked size that the workbook declares. If that is too low, the limit on memory still holds."""
    if not data.startswith(_ZIP):
        return len(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("this zip archive or workbook is damaged or cut off") from None
    if not any(part.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise InputError("this is a zip archive, but no workbook; unpack it")
    return sum(part.file_size for part in parts)


def workbook_sheets(data: bytes, sheet: str | None) -> tuple[dict[str, Shown], list[str]]:
    """The sheet with this name or number, or each visible one; and all sheets' names."""
    if (size := unpacked_size(data)) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"unpacked, the workbook is {size:,} bytes, over the limit of {MAX_UNPACKED_BYTES:,}"
        )
    # A small workbook gets lower limits: it could reach the full ones only by repeats or far-off cells.
    cells, memory = min(MAX_CELLS, 1_000_000 + size), min(MAX_MEMORY, 2**28 + 24 * size)
    command = [sys.executable, "-I", "-S", workbook_process.__file__, str(memory), str(cells)]
    request = marshal.dumps((data, sheet or "", _MEASURES, list(map(str, sys.path))))
    try:
        output = subprocess.run(command, input=request, capture_output=True, timeout=MAX_SECONDS, check=True)
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired):
        raise InputError(
            f"the workbook unpacks past the limit of {cells:,} cells, {memory >> 20:,} MiB of memory "
            f"or {MAX_SECONDS} s; delete any cells far outside the table, or save the sheet as CSV"
        ) from None
    answer = marshal.loads(output.stdout)
    if "error" in answer:
        raise InputError(f"the workbook cannot be read: {excerpt(answer['error'])}; save the sheet as CSV")
    if sheet and not answer["found"]:
        names = ", ".join(map(excerpt, answer["names"][:20]))
        raise InputError(f"there is no sheet {excerpt(sheet)}; the workbook has {names}", field="sheet")
    if not answer["sheets"]:
        raise InputError(f"the sheet {excerpt(sheet)} is empty" if sheet else "the workbook is empty")
    return {name: Shown(*parts) for name, parts in answer["sheets"].items()}, answer["names"]
