"""Taking a block of cells as amounts of one thing: each a number in range, and all in one unit."""

import re
from collections.abc import Sequence

import numpy as np

from ccttp.formats.sheets.building import doubtful_number
from ccttp.formats.sheets.cells import FRACTION, PERCENT
from ccttp.formats.sheets.sheet import Sheet
from ccttp.formats.sheets.vocabulary import UNITS
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats
from ccttp.model.instance import MAX_VALUE


def quantities(block: Sheet, noun: str, *, missing: bool = False, expected: Floats | None = None) -> Floats:
    """The block's numbers, checked. With `missing`, a gap is NaN. `expected` is each column's likely size."""
    values = block.values
    is_valid = (values >= 0) & (values <= MAX_VALUE)
    if missing:
        is_valid |= ~block.numeric & ~block.worded
    if not is_valid.all():
        row, column = map(int, np.unravel_index(np.argmin(is_valid), values.shape))
        text = block.text(row, column)
        found = text if block.numeric[row, column] else excerpt(text)
        reason = f"must be a number from 0 to {MAX_VALUE:g}, not {found}" if text else "is missing"
        raise block.error_at(row, column, f"{noun} {reason}")
    _check_units(block, noun)
    check_thousands(block, expected)
    return np.ascontiguousarray(values)


def unit_in(heading: str) -> str:
    """The unit in a heading such as `wet (kg)` or `load_kg`."""
    found = re.search(r"[(\[] ?(?:in )?(\w+)\.? ?[)\]]$|[ _,/](\w\w+)$|(?:_|, | in )(t)$", heading[-30:])
    return UNITS.get((found[1] or found[2] or found[3]).casefold(), "") if found else ""


def check_heading_units(sheet: Sheet, places: Sequence[tuple[int, int]]) -> None:
    first = ""
    for place in places:
        unit = unit_in(sheet.word(*place))
        if unit in ("kg", "g", "t", "lb", "oz") and unit != (first := first or unit):
            raise sheet.error_at(*place, f"the unit is {unit}, but others are in {first}; use one unit")


def check_unit_cells(sheet: Sheet, places: Sequence[tuple[int, int]]) -> None:
    """If the cells at `places` hold nothing but units, refuse them unless all are the same unit."""
    units = []
    for place in places:
        units.append(UNITS.get(sheet.text(*place).casefold().strip("()[]")))
        if units[-1] is None:
            return
    for place, unit in zip(places, units, strict=True):
        if unit != units[0]:
            raise sheet.error_at(*place, f"the unit is {unit}, but others are in {units[0]}; use one unit")


def _check_units(block: Sheet, noun: str) -> None:
    codes = np.flatnonzero(np.bincount(block.codes.ravel(order="K")))
    units = list(dict.fromkeys(block.cells[code].unit for code in codes.tolist()))
    units = [unit for unit in units if unit not in ("", FRACTION)]
    if not units:
        return
    odd = PERCENT if PERCENT in units else units[-1]
    has_it = np.array([cell.unit == odd for cell in block.cells])[block.codes]
    row, column = np.argwhere(has_it)[0].tolist()
    text = excerpt(block.text(row, column))
    if odd == PERCENT:
        raise block.error_at(row, column, f"{noun} cannot be a percentage")
    if len(units) > 1:
        raise block.error_at(row, column, f"{text} is in {odd}, but others are in {units[0]}; use one unit")
    bare = block.numeric & ~has_it & (block.values > 0)
    if not bare.any() or odd in "€$£¥":
        return
    # Numbers with no unit are taken to share the others' unit only if they are of like size.
    both = has_it.any(axis=0) & bare.any(axis=0)
    means = [
        np.where(flags, block.values, 0)[:, both].sum(axis=0) / flags[:, both].sum(axis=0)
        for flags in (has_it, bare)
    ]
    if block.width > 1 and both.any():
        is_alike = odd in UNITS.values() and 0.6 < np.median(means[0] / means[1]) < 1.7
    else:
        is_alike = odd == "kg" and 0.05 < np.median(block.values[has_it]) / np.median(block.values[bare]) < 20
    if not is_alike:
        reason = f"{text} has a unit, but numbers of another size have none; give all the same unit, or none"
        raise block.error_at(row, column, reason)


def check_thousands(block: Sheet, expected: Floats | None = None) -> None:
    """Refuse 1.150 where nothing beside it shows that it is not 1150."""
    doubtful, origin = block.doubtful, block.origin
    if origin.mark == "given" or not doubtful.any():
        return
    others = block.values[block.numeric & ~doubtful]
    if (others % 1).any() or (others >= 1000).any():
        return
    are_small = expected is None and (block.values[doubtful] < 20).all()
    is_suspect = others.any() or (origin.mark == "unknown" and (origin.delimiter == ";" or are_small))
    if expected is not None and expected.any():
        ratio = np.median((expected / np.where(doubtful, block.values, 1))[doubtful])
        is_suspect = 300 < ratio < 3000 or (is_suspect and ratio > 30)
    if is_suspect:
        raise doubtful_number(block, *np.argwhere(doubtful)[0])
