"""Writing CSV in which no text is taken for a formula."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

# A spreadsheet that expects semicolons starts a new cell after each, whatever the quotes say.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=['\s"]*[=+\-@])""")
_GUARD = re.compile(r"""(?:^|(?<=;))'(?=['\s"]*[=+\-@])""")


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [_FORMULA.sub("'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return text.getvalue()


def unguarded(cell: str) -> str:
    """A cell's text without the apostrophes that `csv_text` puts before what looks like a formula."""
    return _GUARD.sub("", cell)
