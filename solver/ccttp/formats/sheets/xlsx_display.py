"""What an `.xlsx` sheet shows and python-calamine drops: units, errors, bare formulas and hidden rows.

The workbook's process imports this file, so it imports nothing of ccttp.
"""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_IS_SPECIAL = re.compile(rb"""<(?:\w+:)?f[ >/]| t=["']e["']| hidden=["'][1t]""")


class Display(NamedTuple):
    texts: dict[tuple[int, int], str]  # by row and column from 0: the cells that show more than their value
    hidden_rows: list[int]  # from 1
    hidden_columns: list[int]


class Workbook:
    def __init__(self, archive: ZipFile, units: Collection[str]) -> None:
        """`units` are the words that count as a unit in a number's format."""
        self._archive = archive
        self._paths = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        book, links = self._part("xl/workbook.xml"), self._part("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): link.get("Target", "").lower().lstrip("/") for link in links}
        self._sheets = {
            sheet.get("name"): "xl/" + targets.get(value, "").removeprefix("xl/")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        # A program that writes formulas and cannot calculate them asks for this, and may store 0 for each.
        self._recalculates = any(each.get("fullCalcOnLoad") in ("1", "true") for each in book)
        styles = self._part("xl/styles.xml")
        codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
        self._units = {
            str(style): unit
            for style, each in enumerate(styles.iterfind("{*}cellXfs/*"))
            if (unit := _unit_of((_PERCENT_FORMATS | codes).get(each.get("numFmtId", ""), ""), units))
        }

    def display(self, name: str) -> Display:
        shown, zeros, is_calculated = Display({}, [], []), {}, not self._recalculates
        path = self._paths.get(self._sheets.get(name, ""))
        if path is None or not (self._units or _IS_SPECIAL.search(self._archive.read(path))):
            return shown
        for place, cell in self._cells(path, shown):
            parts = {part.tag.rpartition("}")[2]: part.text or "" for part in cell}
            kind, value = cell.get("t", "n"), parts.get("v", "")
            if kind == "e":
                shown.texts[place] = value or "#ERROR"
            elif "f" in parts and not value and kind == "n":
                shown.texts[place] = _uncalculated(parts["f"])
            elif kind == "n" and value and (unit := self._units.get(cell.get("s", "0"))):
                shown.texts[place] = _with_unit(float(value), *unit)
            if "f" in parts and value == "0":
                zeros[place] = _uncalculated(parts["f"])
            is_calculated |= "f" in parts and value not in ("", "0")
        return shown if is_calculated else shown._replace(texts=shown.texts | zeros)

    def _cells(self, path: str, shown: Display) -> Iterator[tuple[tuple[int, int], Element]]:
        """Each cell with its row and column. Notes in `shown` which rows and columns are hidden."""
        row = 0
        with self._archive.open(path) as part:
            for _, element in iterparse(part):
                tag, is_hidden = element.tag.rpartition("}")[2], element.get("hidden") in ("1", "true")
                if tag == "col" and is_hidden:
                    first, last = int(element.get("min", 1)), int(element.get("max", 0))
                    shown.hidden_columns.extend(range(first, min(last, 2**14) + 1))
                if tag != "row":
                    continue
                row, column = int(element.get("r", row + 1)), 0
                shown.hidden_rows.extend([row] * is_hidden)
                for cell in element:
                    column = _column_of(cell.get("r", "")) or column + 1
                    yield (row - 1, column - 1), cell
                element.clear()

    def _part(self, path: str) -> Element:
        return fromstring(self._archive.read(self._paths[path])) if path in self._paths else Element("")


def _unit_of(code: str, units: Collection[str]) -> tuple[float, str] | None:
    """The factor by which a format multiplies the number that it shows, and the unit that it adds."""
    # A format with conditions shows one quantity in several units, and one such as [h] shows a duration.
    if re.search(r"(?i)\[(?:[<>=]|[hms]+\])", code):
        return None
    section = code.split(";")[0]
    digits = _LITERAL.sub("", section)
    if "%" in digits:
        return 100.0, "%"
    words = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(section)).strip()
    if words.casefold().rstrip(".") not in (*units, "%") or re.search(r"(?i)[dmyhs]", digits):
        return None
    thousands = re.search(r"[0#?](,+)[^0#?]*$", digits)
    return 1000.0 ** -len(thousands[1] if thousands else ""), words


def _with_unit(value: float, factor: float, unit: str) -> str:
    number = f"{value * factor:.15g}"
    # Exactly three decimals could be taken for thousands.
    number += "0" * (number[-4:-3] == "." and "e" not in number)
    return number + " " * (unit != "%") + unit


def _uncalculated(formula: str) -> str:
    return f"uncalculated ={formula[:20]}"


def _column_of(reference: str) -> int:
    column = 0
    for letter in reference.rstrip("0123456789"):
        column = 26 * column + ord(letter) - 64
    return column
