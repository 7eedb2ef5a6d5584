"""A layout's rows of headings, and the evidence that they give for or against that layout."""

import re
from functools import cached_property

import numpy as np

from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.tables.derived import sample
from ccttp.formats.tables.ids import corner, find_ids, is_heading_of_ids
from ccttp.formats.tables.layout import Layout, ShapeError, hint
from ccttp.formats.tables.other_columns import are_labels
from ccttp.model.arrays import Longs

_MOST_ROWS = 20


class Headings:
    def __init__(self, layout: Layout) -> None:
        """Find the headings. Raises ShapeError if the layout does not fit, and Fault if its ids are bad."""
        self._layout, self._sheet = layout, layout.sheet
        self.ids, self._numbered = find_ids(layout)
        if self.ids is None and layout.sheet.width < layout.item_count:
            raise ShapeError
        # The row that best names the items is first.
        self.rows = self._rows()
        self.body = sorted(set(range(layout.sheet.height)) - set(self.rows))
        if not self.body:
            raise ShapeError

    @cached_property
    def of_columns(self) -> list[str]:
        sheet = self._sheet
        return [next(filter(None, (sheet.word(row, c) for row in self.rows)), "") for c in range(sheet.width)]

    def _rows(self) -> list[int]:
        layout, sheet, ids = self._layout, self._sheet, self.ids
        chosen = ids.row if ids else layout.ids_row
        rows = {*self._numbered, *range(layout.heading_rows), *([] if chosen is None else [chosen])}
        numbers, worded = sheet.numeric.sum(axis=0), sheet.worded.sum(axis=0)
        columns = ids.columns if ids else np.flatnonzero((numbers > 0) & (2 * numbers + 3 >= worded))
        for row in range(min(sheet.height - 1, _MOST_ROWS)):
            count = sheet.numeric[row, columns].sum()
            is_first = row == 0 and (sheet.worded[0, columns].sum() > count or self._has_corner())
            if row in layout.kept_rows or not (row in rows or is_first or not count):
                break
            rows.add(row)

        def rank(row: int) -> tuple[bool, int, int]:
            distinct_words = set(sheet.codes[row, columns][sheet.worded[row, columns]].tolist())
            return row != chosen, -len(distinct_words), row

        return sorted(rows, key=rank)

    def _has_corner(self) -> bool:
        """Whether the first cell shows that the numbers beside it are headings."""
        sheet = self._sheet
        if not sheet.filled[0, 0]:
            return bool(sheet.worded[1, 0] or are_labels(sheet.values[1:3, 0]))
        heading = sheet.word(0, 0)
        return is_heading_of_ids(heading) and not (sheet.is_transposed and words.PROBABILITY.make_up(heading))

    def evidence(self) -> int:
        """A score above 0 if the headings name items and the labels scenarios, and below 0 if the reverse."""
        sheet, ids = self._sheet, self.ids
        body = [self.body[index] for index in sample(len(self.body))]
        for row in body:
            is_whole = np.isclose(np.nansum(sheet.values[row]), [1, 100], 0.02).any()
            if is_whole and words.PROBABILITY.make_up(sheet.word(row, 0)):
                raise ShapeError
        labels = np.flatnonzero(sheet.worded[body].any(axis=0))[:2].tolist()
        evidence = -max(
            (hint([sheet.word(row, column) for row in body]) for column in labels), key=abs, default=0
        )
        if not self.rows:
            return evidence
        columns = ids.columns if ids else np.arange(1, sheet.width)
        evidence += hint([sheet.word(self.rows[0], column) for column in columns[sample(len(columns))]])
        # A corner heads the file's first column, whichever way the sheet is laid out.
        heading = corner(self._layout, ids.row, ids.columns) if ids else sheet.word(self.rows[0], 0)
        if self._layout.rows != "scenarios":
            evidence += hint([heading])
        elif not re.search(r"\d", heading):
            evidence -= min(hint([heading]), 0 if ids else 2)
        return evidence + (ids.evidence if ids else 0)

    def unmatched_row(self, columns: Longs) -> int | None:
        """A row other than the ids that has a name or a code of its own for each item."""
        sheet = self._sheet
        for row in (*self.rows, *self.body[-3:]):
            if row in self._numbered or (self.ids and row == self.ids.row):
                continue
            is_index = not sheet.filled[row, 0] and (
                self.ids or (np.diff(sheet.values[row, columns]) == 1).all()
            )
            are_codes = row in self.rows and sheet.filled[row, columns].all() and not is_index
            are_names = are_codes or sheet.worded[row, columns].all()
            if are_names and len({sheet.text(row, column) for column in columns}) == len(columns):
                return row
        return None
