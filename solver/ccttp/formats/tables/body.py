"""The rows below a table's headings, from which those that are not scenarios are dropped step by step.

What a row holds decides. Its label only settles what the content leaves open, and where the two disagree
the table is refused.
"""

import re
import warnings
from collections import Counter

import numpy as np

from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.sheets.reading import LeftOut
from ccttp.formats.tables.derived import sample
from ccttp.formats.tables.layout import Layout
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats, Longs
from ccttp.model.errors import InputError

AS_DISTRIBUTION = (
    "for weights with a deviation, put both in the sheet of sites, or use the kind `distribution` "
    "with a `spread` for each item"
)


class Body:
    def __init__(self, layout: Layout, columns: Longs, labels: dict[int, str], certain: set[int]) -> None:
        """`columns` are the items', `labels` has each row's label, and `certain` rows are scenarios."""
        self.layout, self.sheet, self.columns = layout, layout.sheet, columns
        self.labels, self.certain = labels, certain
        self.rows = list(labels)
        self.left_out: list[LeftOut] = []
        self.empty_rows: list[int] = []  # left out because their items' cells are all blank
        # Rows are judged by a sample of the items. `values` has those items' cells in every row.
        self.items = sample(len(columns))
        self.values = layout.sheet.values[:, columns[self.items]]
        shapes = {row: shape(label) for row, label in labels.items()}
        counts = Counter(shapes.values())
        is_unlabelled = 2 * counts[""] > len(labels)
        # Rows whose labels share a pattern, such as dates, are regular: they are presumed to be scenarios.
        self.regular = {
            row
            for row, each in shapes.items()
            if counts[each] > 1 and (each or is_unlabelled) and not words.DERIVED.occur_in(each)
        }

    def in_question(self) -> list[int]:
        return [row for row in self.rows if row not in self.certain and row not in self.regular]

    def others(self, row: int) -> list[int]:
        return [other for other in self.rows if other != row]

    def is_at_an_end(self, row: int) -> bool:
        return row in (self.rows[0], self.rows[-1])

    def says_derived(self, row: int) -> bool:
        return words.DERIVED.occur_in(self.labels[row])

    def block(self, rows: list[int]) -> Floats:
        """The sampled items' weights in a sample of the given rows."""
        return self.values[[rows[index] for index in sample(len(rows))]]

    def profile(self, rows: list[int]) -> Floats:
        """Each sampled item's median weight in the given rows."""
        with warnings.catch_warnings():
            # An item may have no observation.
            warnings.simplefilter("ignore", RuntimeWarning)
            profile: Floats = np.nanmedian(self.block(rows), axis=0)
        return profile

    def drop(self, reasons: dict[int, str]) -> None:
        for row, reason in reasons.items():
            place = self.sheet.row_place(row)
            self.left_out.append(LeftOut(place=place, heading=self.labels[row], reason=reason))
        self.rows = [row for row in self.rows if row not in reasons]

    def remedy(self, row: int) -> str:
        return f"name {self.sheet.row_place(row)} in `keep` if it is a scenario, and else in `leave_out`"

    def doubt(self, row: int, reason: str, remedy: str = "") -> InputError:
        subject = excerpt(self.labels[row]) if self.labels[row] else "a row or column with no heading"
        column = max(int(self.columns.min()) - 1, 0)
        return self.sheet.error_at(row, column, f"{subject} {reason}; {remedy or self.remedy(row)}")


def shape(label: str) -> str:
    """The label with 0 for each of its numbers, so that `day 1` and `day 12` have the same shape."""
    return re.sub(r"\d+", "0", label)
