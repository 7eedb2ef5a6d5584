"""Numbers as people write them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats
from ccttp.model.errors import InputError

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")


def _patterns(mark: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Two patterns: for numbers in which `mark` could separate thousands, and for those where it cannot."""
    start, end = r"(?<![\w.,])", r"(?![\w.,])"
    grouped = rf"[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}{end}"
    decimal = rf"(?!{grouped})[0-9]*[{mark}][0-9]+(?:[eE][+-]?[0-9]+)?{end}"
    return re.compile(start + grouped), re.compile(start + decimal)


_GROUPED_BY_COMMA, _DECIMAL_COMMA = _patterns(",")
_GROUPED_BY_POINT, _DECIMAL_POINT = _patterns(".")


class Notation(NamedTuple):
    """How one file writes its numbers. 1,234 is read only where other numbers show what its comma is."""

    doubtful: re.Pattern[str] | None  # matches the numbers that are ambiguous in this file

    @classmethod
    def of(cls, text: str) -> Self:
        """The notation of a file, from a `text` that holds all its numbers with spaces between them."""
        if "," not in text:
            return cls(None)
        if not _DECIMAL_COMMA.search(text):
            return cls(_GROUPED_BY_COMMA)
        return cls(None if "." in text and _DECIMAL_POINT.search(text) else _GROUPED_BY_POINT)

    def number(self, text: str, name: str, line: int) -> float:
        value = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
        if not math.isfinite(value):
            raise InputError(f"{name} must be a number, not {excerpt(text)}", line=line)
        if self.doubtful and self.doubtful.search(text):
            raise InputError(
                f"{name} {excerpt(text)} could mean {value:g} or {value * 1000:.0f}; "
                "write no thousands separators, and one kind of decimal mark",
                line=line,
            )
        return value

    def table(self, rows: Sequence[str]) -> Floats | None:
        """Parse rows of equally many numbers quickly. Returns None if any is bad: `number` can say which."""
        text = "\n".join(rows)
        if not text.strip() or (self.doubtful and self.doubtful.search(text)):
            return None
        try:
            values = np.loadtxt(
                text.replace(",", ".").split("\n") if "," in text else rows, ndmin=2, comments=None
            )
        except ValueError:
            return None
        return values if len(values) == len(rows) and np.isfinite(values).all() else None
