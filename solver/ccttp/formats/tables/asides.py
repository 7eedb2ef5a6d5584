"""Rows that say something else about the items: names and notes, an index, profits, cities, quantities."""

import re

import numpy as np

from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.tables.body import Body
from ccttp.formats.tables.layout import mismatch, size_ratio
from ccttp.formats.text import excerpt

_ATTRIBUTES = (
    words.VALUE | words.SITE | words.ASIDE | words.NUMBERING | words.ITEM | words.LATITUDE | words.LONGITUDE
)


def drop_words(body: Body, heading_rows: list[int]) -> None:
    """Leave out the rows of words or blanks. Refuse any such row, or spare heading, that may hide weights."""
    sheet = body.sheet
    numbers, worded = (flags[:, body.columns].sum(axis=1) for flags in (sheet.numeric, sheet.worded))
    weighed = [row for row in body.rows if numbers[row] > 0 and numbers[row] >= worded[row]]
    rest = sorted(set(body.rows) - set(weighed) - body.certain)
    for row in (*heading_rows[1:], *rest) if weighed else ():
        label = body.labels.get(row, "")
        is_aside = (
            row in heading_rows or (sheet.is_transposed and row < weighed[0]) or _ATTRIBUTES.make_up(label)
        )
        has_failed = not (is_aside or words.DERIVED.occur_in(label)) and any(
            sheet.cells[code].is_failed_formula
            for code in sheet.codes[row, body.columns[body.items]].tolist()
        )
        if worded[row] and (
            (numbers[row] and not is_aside) or has_failed or _hides_weights(body, row, weighed)
        ):
            column = int(body.columns[np.argmax(sheet.worded[row, body.columns])])
            reason = f"a weight must be a number, not {excerpt(sheet.text(row, column))}"
            remedy = f"if {sheet.row_place(row)} holds no weights, name it in `leave_out`"
            raise sheet.error_at(row, column, f"{reason}; {remedy}")
        if heading_rows and row in rest and row > weighed[0]:
            _refuse_other_headings(body, heading_rows[0], row)
    # Except in a history, an empty row that is labelled like the scenarios stays, to be refused as missing.
    dropped = [row for row in rest if worded[row] or body.layout.missing or row not in body.regular]
    body.drop({row: "words" if worded[row] else "no weights" for row in dropped})
    body.empty_rows = [row for row in dropped if not worded[row]]


def _hides_weights(body: Body, row: int, weighed: list[int]) -> bool:
    """Whether the row's words hold numbers of the weights' size, as `about 400` and `380-420` do."""
    found = [re.search(r"\d{1,15}", body.sheet.text(row, column)) for column in body.columns[body.items]]
    if 2 * sum(map(bool, found)) < len(found):
        return False
    numbers = np.array([float(match[0]) if match else np.nan for match in found])
    profile = body.profile(weighed)
    is_near = (numbers > profile / 2) & (numbers < 2 * profile)
    return bool(is_near.mean() > 0.7 and (row > weighed[0] or mismatch(numbers, profile, scaled=True) < 0.15))


def _refuse_other_headings(body: Body, first: int, row: int) -> None:
    """Refuse a row that repeats most headings but not all in place, as a second table pasted below may."""
    above, here = ([body.sheet.text(each, column) for column in body.columns] for each in (first, row))
    if above != here and 2 * len(set(above) & set(here)) > len(above):
        column = next(c for c, one, other in zip(body.columns, above, here, strict=True) if one != other)
        raise body.sheet.error_at(
            row, column, "a second table starts, with other headings; make them the same"
        )


def drop_attributes(body: Body) -> None:
    instance, reasons = body.layout.instance, {}
    said = [row for row in body.in_question() if _ATTRIBUTES.make_up(body.labels[row])]
    owned = {"the items' profits": instance.profits, "the items' cities": 1.0 * instance.item_cities}
    owned = {reason: own for reason, own in owned.items() if not np.array_equal(own, instance.weights)}
    for row in body.in_question():
        cells = body.sheet.values[row, body.columns]
        for reason, own in owned.items():
            if np.array_equal(cells, own) and (row in said or len(set(own[:100].tolist())) > 2):
                reasons[row] = reason
    if _is_index(body):
        reasons[body.rows[0]] = "an index"
    others = sorted(set(body.rows) - {*said, *reasons})
    others = [row for row in others if row in body.regular or not body.says_derived(row)] or others
    for row in (row for row in said if others and row not in reasons):
        cells, profile = body.values[row], body.profile(others)
        is_alike = len(cells) < 3 or mismatch(cells, profile, scaled=True) < 0.2
        if is_alike and 0.5 < size_ratio(cells, profile) < 2:
            raise body.doubt(row, "does not sound like a scenario, but looks like one")
        reasons[row] = "not weights, by its heading and its numbers"
    if len(reasons) < len(body.rows):
        body.drop(reasons)


def _is_index(body: Body) -> bool:
    """Whether the first row has no label, and counts up across the whole sheet."""
    if body.rows[:1] != [0] or 0 in body.certain or body.labels[0]:
        return False
    cells = body.sheet.values[0, body.sheet.numeric[0]]
    return len(cells) > max(body.layout.item_count, 3) and cells[0] <= 1 and bool((np.diff(cells) == 1).all())
