"""What a cell's text is: a number, perhaps with separators and a unit, a gap, or words."""

import math
import re
from typing import NamedTuple

from ccttp.formats.sheets.vocabulary import UNITS

FRACTION, PERCENT = "/", "%"

_GAPS = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "?", "."))
_SPACERS = " '\u2019\u202f\u2009"
# East Asian keyboards type digits and signs at full width.
_NARROW = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_QUANTITY = re.compile(
    rf"(?P<currency>[€$£¥]?) ?(?P<sign>[+-]?)(?P<digits>[.,]?\d(?:[\d.,{_SPACERS}]*\d)?[.,]?)"
    r"(?P<exponent>[eE][+-]?\d+)?(?P<space>\s*)(?P<unit>[%°€$£¥]|[^\W\d_]{1,12}[3.]?|)"
)
# Accounts write `£ -` for nothing, and `80,-` for a whole amount.
_NO_MONEY = re.compile(r"^(?:([€$£¥]) *[-–]|[-–] *([€$£¥]))$")
_NO_CENTS = re.compile(r"(?<=\d)[,.][-–]{1,2}(?= ?[€$£¥]?$)")
_FAILED_FORMULA = re.compile(r"#[A-Z/0]+[!?]$|Err:\d+$|(?:uncalculated )?=")
_FRACTION = re.compile(r"(?:(\d{1,9}) )?(\d{1,9}) ?/ ?([1-9]\d{0,8})")
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"\d*[.,]?\d*")
_GROUPED = re.compile(rf"([1-9]\d{{0,2}}([.,{_SPACERS}])(?:\d{{2,3}}\2)*\d{{3}})(?!\2)([.,]\d+)?")


class Cell(NamedTuple):
    text: str
    value: float = math.nan  # 20% is 20
    unit: str = ""
    doubtful_mark: str = ""  # a mark that was read as decimal, but may separate thousands

    @property
    def is_word(self) -> bool:
        return math.isnan(self.value) and self.text.lower() not in _GAPS

    @property
    def is_failed_formula(self) -> bool:
        """Whether it is a spreadsheet's error, or a formula that was never calculated."""
        return self.is_word and _FAILED_FORMULA.match(self.text) is not None


def read_cell(text: str, decimal_mark: str | None) -> Cell:
    """The cell with this text, and its number and unit if it has any. `decimal_mark` is None if unknown."""
    plain = _NO_CENTS.sub("", _NO_MONEY.sub(r"\1\g<2>0", text.translate(_NARROW))) if len(text) < 80 else ""
    found = _QUANTITY.fullmatch(plain)
    if found is None:
        if fraction := _FRACTION.fullmatch(text):
            return Cell(text, int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]), FRACTION)
        return Cell(text)
    digits, unit, doubtful = found["digits"], found["unit"].casefold().rstrip("."), ""
    # Letters that touch a number count only as a known unit: "2o" is a typing error, and "3a" a name.
    if unit.isascii() and unit.isalnum() and unit not in UNITS and not found["space"]:
        return Cell(text)
    if _DOUBTFUL.fullmatch(digits) and not found["exponent"]:
        if decimal_mark in (None, digits[-4]):
            doubtful = digits[-4]
        else:
            digits = digits[:-4] + digits[-3:]
    elif not _DECIMAL.fullmatch(digits):
        grouped = _GROUPED.fullmatch(digits)
        if grouped is None:
            return Cell(text)
        digits = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    value = float(found["sign"] + digits.replace(",", ".") + (found["exponent"] or ""))
    if not math.isfinite(value):
        return Cell(text)
    return Cell(text, value, UNITS.get(unit, unit) or found["currency"], doubtful)


def _evidence(mark: str, other: str) -> re.Pattern[str]:
    decimal = (
        rf"(?![1-9]\d{{0,2}}[{mark}]\d{{3}}(?!\d|[eE][+-]?\d))(?!0\d)"
        rf"(?:\d{{0,20}}|\d{{1,3}}(?:[{other}{_SPACERS}]\d{{3}}){{1,6}})[{mark}]\d+(?:[eE][+-]?\d+)?"
    )
    grouped = rf"[1-9]\d{{0,2}}(?:[{other}]\d{{3}}){{2,6}}"
    return re.compile(rf"\0[€$£¥+-]?(?:{decimal}|{grouped})[^\0\d.,]{{0,12}}(?=\0)")


_EVIDENCE = {".": _evidence(".", ","), ",": _evidence(",", ".")}


def shows_decimal_mark(joined: str, mark: str) -> bool:
    """Whether any cell in `joined`, which has NULs between cells, proves that `mark` is the decimal mark."""
    return _EVIDENCE[mark].search(f"\0{joined}\0") is not None
