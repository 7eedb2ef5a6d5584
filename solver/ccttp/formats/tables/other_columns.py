"""Working out what each column beside the items' holds: labels, probabilities, or something to leave out."""

import re
from enum import Enum

import numpy as np

from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.sheets.cells import FRACTION, PERCENT
from ccttp.formats.sheets.reading import LeftOut
from ccttp.formats.tables.derived import is_sum, sample, statistic_of
from ccttp.formats.tables.layout import Layout, counts_up
from ccttp.formats.tables.options import Match
from ccttp.formats.tables.probabilities import ROUNDING
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats, Longs
from ccttp.model.errors import InputError

_LABELS = words.SCENARIO | words.NUMBERING | words.NAME | words.ITEM
_ASIDES = words.VALUE | words.SITE | words.ASIDE | words.WEATHER


class Role(Enum):
    """What a column holds. Each value is the reason that the user is given if the column is left out."""

    PROBABILITIES = "other shares"
    LABELS = "an index or labels"
    WORDS = "words"
    BLANK = "no weights"
    ASIDE = "not an item, by its heading"
    UNKNOWN = "no site or item of the instance"
    SUM = "the sum of the items"
    STATISTIC = "a statistic of the items"


class OtherColumns:
    def __init__(
        self,
        layout: Layout,
        items: Longs,
        headings: list[str],
        heading_rows: list[int],
        matched_by: Match | None,
    ) -> None:
        """`items` are the items' columns. `matched_by` is the kind of their ids, or None without ids."""
        self._layout, self._sheet, self._matched_by = layout, layout.sheet, matched_by
        self._headings, self._heading_rows = headings, heading_rows
        self._roles: dict[int, Role] = {}
        self.items = items
        self.columns = sorted(set(range(layout.sheet.width)) - set(items.tolist()))
        self.said = {c: role_by_heading(layout, c, headings[c], is_spare=True) for c in self.columns}

    def certain_rows(self, body: list[int]) -> set[int]:
        """The rows that are surely scenarios: those in `keep`, and those whose probabilities sum to 1."""
        layout = self._layout
        for column in self.columns:
            cells, is_said = self._sheet.values[body, column], self.said[column] is Role.PROBABILITIES
            is_whole = np.isclose(np.nansum(cells), [1, 100] if is_said else [1], ROUNDING, 0).any()
            if is_whole and (is_said or not (counts_up(cells) or layout.options.probabilities)):
                return layout.kept_rows | set(np.array(body)[cells > 0].tolist())
        return layout.kept_rows

    def account_for(self, rows: list[int]) -> int | None:
        """Give each column a role, judged by the scenarios' `rows`. Returns the probabilities' column."""
        self._roles = {column: self._role(column, rows) for column in self.columns}
        found = [column for column, role in self._roles.items() if role is Role.PROBABILITIES]
        found = [column for column in found if self.said[column] is Role.PROBABILITIES] or found
        if len(found) > 1:
            reason = "the probabilities could be here or earlier; name the right ones in `probabilities`"
            raise self._sheet.error_at(rows[0], found[1], reason)
        return found[0] if found else None

    def left_out(self, used: set[int | None]) -> list[LeftOut]:
        # The first column of a long table's layout is not the file's.
        used = used | {0} if self._layout.rows == "weights" else used
        return [
            LeftOut(place=self._sheet.column_place(column), heading=self._headings[column], reason=role.value)
            for column, role in self._roles.items()
            if column not in used
        ]

    def _role(self, column: int, rows: list[int]) -> Role:
        layout, sheet, heading = self._layout, self._sheet, self._headings[column]
        said, held = self.said[column], role_by_content(layout, column, rows, self.items)
        cells = sheet.values[rows, column]
        if held is Role.BLANK:
            return held
        if column == layout.names_column:
            return Role.LABELS
        if said is Role.PROBABILITIES and (held is not Role.WORDS or len(heading) > 2):
            return said
        if held is Role.PROBABILITIES and not sheet.unit(rows[0], column) and cells.sum() > 2:
            # Labels, or the weights of a site that the instance lacks, can happen to sum to 100.
            if said and not words.ITEM.make_up(heading):
                return said
            held = None if heading and self._matched_by == "names" else held
        elif held is Role.PROBABILITIES and said is Role.ASIDE and abs(cells.sum() - 1) > 0.02:
            return said
        # A few numbers under `note` may have slipped there from the items' columns.
        if role := held or (said if 2 * np.isnan(cells).sum() <= len(rows) else None):
            return role
        if not np.nansum(cells):
            return Role.BLANK
        if column == 0 and self._heading_rows and self._are_labels_at_edge(cells):
            return Role.LABELS
        # Every item has been found by name, so a history may well cover other sites too.
        if heading and layout.missing and self._matched_by == "names":
            return Role.UNKNOWN
        raise self._unknown(column, rows[int(np.argmax(~np.isnan(cells)))])

    def _are_labels_at_edge(self, cells: Floats) -> bool:
        """Whether the first column holds labels: the file's headings, an index, or evenly spaced integers."""
        if self._layout.rows == "items" or not self._sheet.filled[0, 0]:
            return True
        is_told = self._matched_by == "numbers" or (len(cells) > 4 and cells[0] != cells[1])
        return is_told and not (cells % 1).any() and len(set(np.diff(cells))) <= 1

    def _unknown(self, column: int, row: int) -> InputError:
        sheet = self._sheet
        if heading := self._headings[column]:
            reason = f"{excerpt(heading)} heads numbers, but is no item of the instance"
            remedy = "name it in `leave_out`, or in `names` if it names the scenarios"
            return sheet.error_at(self._heading_rows[0], column, f"{reason}; {remedy}")
        remedy = f"head it, or name {sheet.column_place(column)} in `leave_out`"
        commas = "; decimal commas need semicolons between the cells" * (sheet.origin.delimiter == ",")
        return sheet.error_at(row, column, f"a number belongs to no item; {remedy}{commas}")


def role_by_heading(layout: Layout, column: int, heading: str, *, is_spare: bool) -> Role | None:
    """The role that a column's heading gives it. Words that could name an item count only if `is_spare`."""
    if column == layout.probability_column:
        return Role.PROBABILITIES
    if column == layout.names_column:
        return Role.LABELS
    is_too_short = len(heading) < 3 and heading.isascii() and not is_spare
    if column in layout.kept_columns or not heading or is_too_short:
        return None
    if words.PROBABILITY.make_up(heading):
        return Role.ASIDE if layout.options.probabilities else Role.PROBABILITIES
    if _LABELS.make_up(heading) or heading.startswith("Unnamed: "):
        return Role.LABELS
    if words.DERIVED.make_up(heading):
        return Role.ASIDE
    if is_spare and (words.TOTAL.occur_in(heading) or _ASIDES.make_up(heading)):
        return Role.ASIDE
    return None


def role_by_content(layout: Layout, column: int, rows: list[int], items: Longs) -> Role | None:
    """The role that a column's cells give it, or None. `items` are the items' columns, as far as known."""
    sheet = layout.sheet
    cells, worded = sheet.values[rows, column], sheet.worded[rows, column].sum()
    numbers = (~np.isnan(cells)).sum()
    if worded > numbers or not numbers:
        return Role.WORDS if worded else Role.BLANK
    if column in layout.kept_columns:
        return None
    is_leading = not len(items) or column < items.min()
    if len(rows) > 1 and are_labels(cells) and is_leading:
        return Role.LABELS
    if are_probabilities(layout, column, rows):
        return Role.ASIDE if layout.options.probabilities else Role.PROBABILITIES
    if are_labels(cells) or (is_leading and sheet.unit(rows[0], column) not in ("", *words.UNITS.values())):
        return Role.LABELS
    return derived_role(layout, column, rows, items)


def derived_role(layout: Layout, column: int, rows: list[int], items: Longs) -> Role | None:
    rows = [rows[index] for index in sample(len(rows))]
    cells, others = layout.sheet.values[rows, column], layout.sheet.values[rows][:, items].T
    if len(items) > 1 and is_sum(cells, np.nansum(others, axis=0), len(items)):
        return Role.SUM
    statistic = statistic_of(cells, others)
    return Role.STATISTIC if statistic and (statistic.chance < 0.01 or len(items) > 4) else None


def are_labels(cells: Floats) -> bool:
    """Whether the numbers look like labels: an index, or weeks, years or dates."""
    if np.isnan(cells).any() or (cells % 1).any():
        return False
    steps = np.diff(cells)
    are_years = ((cells >= 1950) & (cells <= 2100)).all() and (np.abs(steps) <= 5).all()
    are_dates = all(re.fullmatch(r"20\d\d[01]\d([0-3]\d)?", f"{cell:.0f}") for cell in cells[:20])
    are_ordered = (steps > 0).all() or (steps < 0).all()
    is_index = counts_up(cells) or (len(cells) > 2 and (counts_up(np.sort(cells)) or (steps == 1).all()))
    return bool(is_index or (len(cells) > 1 and are_ordered and (are_years or are_dates)))


def are_probabilities(layout: Layout, column: int, rows: list[int]) -> bool:
    """Whether the column's cells look meant as probabilities, even if their sum is wrong."""
    sheet = layout.sheet
    cells, unit = sheet.values[rows, column], sheet.unit(rows[0], column)
    if unit == PERCENT:
        return not any(sheet.text(row, column).startswith(("+", "-")) for row in rows[:20])
    if unit:
        return unit == FRACTION and bool(abs(cells.sum() - 1) < 0.3)
    stand_out = cells.min() > 0 and cells.max() < 1 and (sheet.values[rows[:100]] >= 1).mean() >= 0.5
    return bool(stand_out or (cells.min() >= 0 and np.isclose(cells.sum(), [1, 100], ROUNDING, 0).any()))
