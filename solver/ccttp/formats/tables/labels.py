"""The labels of a table's rows, which become the scenarios' names."""

import numpy as np

from ccttp.formats.tables.layout import Layout, counts_up
from ccttp.formats.tables.other_columns import OtherColumns, Role
from ccttp.model.instance import MAX_NAME, plain_name


class Labels:
    def __init__(self, layout: Layout, others: OtherColumns, body: list[int]) -> None:
        self._layout, self._sheet, self._others, self._body = layout, layout.sheet, others, body
        # The columns that may name the rows, the likeliest first: words, and then numbers such as years.
        self.columns = self._columns() if layout.names_column is None else [layout.names_column]

    def _is_worded(self, column: int) -> bool:
        return bool(2 * self._sheet.worded[self._body, column].sum() > len(self._body))

    def _columns(self) -> list[int]:
        sheet, others = self._sheet, self._others
        filled = [c for c in others.columns if 2 * sheet.filled[self._body, c].sum() >= len(self._body)]
        leading = [c for c in filled if c < others.items.min() or others.said[c] is Role.LABELS]
        numbers = [c for c in leading if not self._is_worded(c) and others.said[c] in (None, Role.LABELS)]
        return [*filter(self._is_worded, leading), *numbers] or list(filter(self._is_worded, filled))

    def of_rows(self) -> dict[int, str]:
        """Each row's label, from the most varied column of labels, or a word like `Total` in an index."""
        sheet, body = self._sheet, self._body
        texts = [sheet.column_texts(column, body) for column in self.columns[:3]] or [[""] * len(body)]
        labels = dict(zip(body, max(texts, key=lambda each: len(set(each))), strict=True))
        for column in self.columns[:3] or self._others.columns[:3]:
            overrides = bool(self.columns) and not self._is_worded(column)
            for row in np.array(body)[sheet.worded[body, column]].tolist():
                if overrides or not labels[row]:
                    labels[row] = sheet.text(row, column)
        return labels

    def names(self, rows: list[int], probability_column: int | None) -> tuple[list[int], list[str]]:
        """The columns that are needed to tell the scenarios apart, and the scenarios' names from them."""
        sheet = self._sheet
        columns = [column for column in self.columns if column != probability_column]
        if self._layout.names_column is None:
            columns = [column for column in columns if not counts_up(np.sort(sheet.values[rows, column]))]
        texts = {column: sheet.column_texts(column, rows) for column in columns[:4]}
        distinct = [column for column, each in texts.items() if len(set(each)) == len(rows)]
        chosen = distinct[:1] or sorted(texts)[:3]
        parts = zip(*(texts[column] for column in chosen), strict=True)
        names = [plain_name(" ".join(each))[:MAX_NAME] for each in parts]
        return chosen, [name or str(number) for number, name in enumerate(names, 1)] if any(names) else []
