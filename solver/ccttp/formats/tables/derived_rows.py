"""Rows that were computed from the scenarios: totals, subtotals and statistics."""

import numpy as np

from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.tables.body import AS_DISTRIBUTION, Body
from ccttp.formats.tables.derived import (
    Statistic,
    are_multiples,
    chance_of_match,
    is_sum,
    is_symmetric,
    statistic_of,
    sums_of_rows_above,
)
from ccttp.formats.tables.layout import mismatch

# A table has at most this many rows of statistics, and levels of subtotals.
_MOST_STATISTICS, _MOST_LEVELS = 8, 4


def drop_sums(body: Body) -> None:
    """Leave out totals and subtotals. Subtotals go first, so that a grand total is the sum of the rest."""
    for _ in range(_MOST_LEVELS):
        found = _beside_parts(body, body.rows) or _beside_parts(body, body.rows[::-1]) or _amid_parts(body)
        if not found:
            return
        body.drop(found)


def _beside_parts(body: Body, rows: list[int]) -> dict[int, str]:
    return {
        rows[row]: "the sum of the others"
        if row - start == len(rows) - 1
        else f"the sum of {row - start} others"
        for row, start in sums_of_rows_above(body.values[rows])
        if _is_total(body, rows[row], rows[start:row])
    }


def _amid_parts(body: Body) -> dict[int, str]:
    """A total that stands among its parts, as after sorting by heading, with the reason to leave it out."""
    half = np.nansum(body.values[body.rows], axis=0) / 2
    for row in body.in_question():
        may_be = (len(body.rows) > 2 or body.says_derived(row)) and len(body.rows) > 1
        equals_sum = may_be and is_sum(body.values[row], half, len(body.rows))
        if equals_sum and _is_total(body, row, body.others(row)):
            return {row: "the sum of the others"}
    return {}


def _is_total(body: Body, row: int, parts: list[int]) -> bool:
    """Whether a row that equals the sum of `parts` is their total and not a scenario. Raises if in doubt."""
    if row in body.certain:
        return False
    if words.TOTAL.occur_in(body.labels[row]):
        return True
    cells, block = body.values[row], body.values[parts]
    if are_multiples(cells, block):
        return False
    chance = chance_of_match(cells, cells / 3)
    if row in body.regular:
        return chance < 1e-4 and not (len(parts) == 2 and mismatch(block[0], block[1], scaled=True) < 0.01)
    if chance > 1e-3:
        raise body.doubt(row, "equals the sum of others")
    return True


def drop_statistics(body: Body) -> None:
    for is_last in (True, False):
        found = _at_end(body, body.rows if is_last else body.rows[::-1])
        rest = [row for row in body.rows if row not in found]
        confirmed = [row for row in found if _is_statistic(body, row, found[row], rest, is_last)]
        body.drop({row: f"the {found[row].name} of the others" for row in confirmed})
    for row in body.in_question()[: 2 * _MOST_STATISTICS] if len(body.rows) > 3 else ():
        others = body.values[body.others(row)]
        mean = None if body.is_at_an_end(row) else statistic_of(body.values[row], others)
        if mean and mean.name == "mean" and mean.chance < 1e-6 and not is_symmetric(others):
            body.drop({row: "the mean of the others"})


def _at_end(body: Body, rows: list[int]) -> dict[int, Statistic]:
    """The longest tail of `rows` in which each row is a statistic of the rows before the tail."""
    first = len(rows)
    while first > max(2, len(rows) - _MOST_STATISTICS):
        row = rows[first - 1]
        is_bare_end = first == len(rows) and not body.labels[row]
        if row in body.certain or (row in body.regular and not is_bare_end):
            break
        first -= 1
    for split in range(first, len(rows)):
        found = {}
        for index in range(split, len(rows)):
            if (statistic := _statistic(body, rows[index], rows[:split], rows[split:index])) is None:
                break
            found[rows[index]] = statistic
        else:
            return found
    return {}


def _statistic(body: Body, row: int, scenarios: list[int], earlier: list[int]) -> Statistic | None:
    """The statistic of `scenarios` that the row equals. It may also cover `earlier` statistics and totals."""
    rows = set(body.rows)
    totals = [other for other in body.labels if scenarios[0] < other < row and other not in rows]
    for basis in dict.fromkeys(map(tuple, (scenarios, scenarios + earlier, scenarios + earlier + totals))):
        others = body.values[list(basis)]
        statistic = statistic_of(body.values[row], others)
        if statistic and (statistic.chance < 0.01 or body.says_derived(row)):
            return statistic
        if earlier and is_sum(body.values[row], np.nansum(others, axis=0), len(others)):
            return Statistic("sum", 0)
    return None


def _is_statistic(body: Body, row: int, statistic: Statistic, scenarios: list[int], is_last: bool) -> bool:
    """Whether a row that equals a statistic is one, not a middle or worst scenario. Raises if in doubt."""
    is_said, name = body.says_derived(row), statistic.name
    is_middle = name in ("mean", "median") and is_symmetric(body.values[scenarios])
    is_scaled = name != "mean" and mismatch(body.values[row], body.values[scenarios[0]], scaled=True) < 0.01
    is_doubtful = (
        is_middle or is_scaled or name in ("median", "minimum", "maximum") or statistic.chance > 1e-4
    )
    if not is_doubtful or (is_said and (is_last or not is_middle)):
        return True
    if row in body.regular or not (is_last or is_said):
        return False
    raise body.doubt(row, f"equals the {name} of the others")


def refuse_false_statistics(body: Body) -> None:
    """Refuse rows labelled as statistics that match none. Drop such a mean if only it has no probability."""
    for row in body.in_question():
        if (words.DEVIATION | words.VARIANCE).make_up(body.labels[row]):
            raise body.doubt(row, "is no scenario", AS_DISTRIBUTION)
    for row in body.in_question() if len(body.rows) > 1 else ():
        if words.TOTAL.make_up(body.labels[row]):
            raise body.doubt(row, "is not the sum of the others")
        if words.MEAN.make_up(body.labels[row]) and body.is_at_an_end(row):
            if body.layout.kept_rows or not body.certain.issuperset(body.others(row)):
                raise body.doubt(row, "is not the mean of the others")
            body.drop({row: "a mean, with no probability"})
