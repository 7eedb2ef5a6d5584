"""Reading a sheet of distances or of driving times, or a routing tool's answer."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ccttp.formats.hours import HOUR, MINUTE
from ccttp.formats.matrix import NO_DISTANCE
from ccttp.formats.sheets import vocabulary as words
from ccttp.formats.sheets.cells import FRACTION
from ccttp.formats.sheets.options import SheetOptions
from ccttp.formats.sheets.quantities import quantities
from ccttp.formats.sheets.reading import Reading
from ccttp.formats.sheets.sheet import Sheet
from ccttp.formats.sheets.sources import opened, read_sheet
from ccttp.formats.sheets.times import with_hours
from ccttp.formats.sites.distance_layouts import Layout, layout_of
from ccttp.formats.sites.distance_units import conversion
from ccttp.formats.sites.options import InstanceOptions, SitesReading
from ccttp.formats.sites.routing_tools import answer_in
from ccttp.formats.text import excerpt
from ccttp.model.arrays import Floats
from ccttp.model.errors import InputError


class Sites(NamedTuple):
    names: Sequence[str]  # [city], or none
    first_rows: Sequence[int]  # [city]: where the user listed it. The depot is city 1 wherever that was.
    is_plane: bool  # whether they have coordinates in a plane


def distance_fields(
    data: Any, options: InstanceOptions, sites: Sites, speed: float
) -> tuple[dict[str, Any], SitesReading]:
    """The instance's fields from a sheet of distances or times, and how that sheet was read."""
    own = SheetOptions(sheet=options.distances_sheet, decimal_mark=options.decimal_mark)
    # A matrix without names follows the user's list, and not the cities' numbers.
    cities = np.argsort(sites.first_rows)
    listed = sites._replace(names=[sites.names[city] for city in cities] if sites.names else ())
    try:
        content, unit = opened(data, own, sites.names), ""
        if answer := answer_in(content):
            takes_times = answer.seconds and (options.distances_are != "distances" or not answer.lengths)
            content, unit = (answer.seconds, "sec") if takes_times else (answer.lengths, answer.unit)
            options = options.model_copy(update={"distances_are": "seconds"} if takes_times else {})
            _check_shape(content, len(cities))
        clock_unit = MINUTE if options.distances_are in ("minutes", "seconds") else HOUR
        read, prepare = partial(_read, options, listed, speed, unit), partial(with_hours, unit=clock_unit)
        matrix, reading = read_sheet(content, own, "distances", read, prepare)
    except InputError as error:
        if error.field in ("distances_are", "distances_column"):
            raise
        raise InputError(str(error), field="distances") from None
    if answer and answer.lengths and answer.seconds:
        other = "distances" if takes_times else "times"
        note = f"The routing tool's {other} were not used; `distances_are` chooses between the two."
        reading = reading.model_copy(update={"summary": [*reading.summary, note]})
    places = np.argsort(cities)
    matrix = matrix if (places == np.arange(len(places))).all() else matrix[np.ix_(places, places)]
    return {"distance_matrix": matrix, "edge_weight_type": "EXPLICIT"}, SitesReading(**dict(reading))


def _check_shape(rows: Any, count: int) -> None:
    if (
        not isinstance(rows, list)
        or len(rows) != count
        or any(not isinstance(row, list) or len(row) != count for row in rows)
    ):
        raise InputError(
            f"the routing tool's answer must be from each of the {count} sites to each, in their order"
        )


def _read(
    options: InstanceOptions, sites: Sites, speed: float, unit: str, sheet: Sheet
) -> tuple[Floats, Reading]:
    """`unit` is that of a sheet whose cells are known to have one without showing it."""
    count, holds = len(sites.first_rows), options.distances_are
    layout = layout_of(sheet, sites.names, count, holds != "distances", options.distances_column)
    block = _without_diagonal(layout.block)
    matrix = _filled(quantities(block, "a distance", missing=True), layout, sites.names)
    cells = [block.cells[code] for code in np.unique(block.codes).tolist()]
    units = {cell.unit for cell in cells} - {"", FRACTION}
    # A time such as 0:06:48 says itself what it is.
    is_clock = any(":" in cell.text for cell in cells)
    turned = conversion(
        "times" if is_clock else holds, speed, sites.is_plane, min(units, default=unit), layout.heading
    )
    notes, warnings = list(turned.notes), list(turned.warnings)
    is_symmetric = np.array_equal(matrix, matrix.T)
    ends = re.split(r"[\\/]", layout.heading)
    if len(ends) == 2 and words.TO.make_up(ends[0]) and words.FROM.make_up(ends[1]) and not is_symmetric:
        if "\\" in layout.heading:
            matrix = matrix.T.copy()
            notes.append(
                f"The corner says {excerpt(layout.heading)}, so a row has the distances to its site."
            )
        else:
            warnings.append(
                f"The corner says {excerpt(layout.heading)}, but a row was taken as from its site."
            )
    ways = "the same both ways" if is_symmetric else "which differ by direction"
    summary = [f"Read the {turned.content} from each site to each other, matched {layout.matched}, {ways}."]
    return matrix * turned.factor, Reading(
        summary=summary + notes, left_out=list(layout.left_out), warnings=warnings
    )


def _without_diagonal(block: Sheet) -> Sheet:
    diagonal = np.eye(block.height, dtype=np.bool_)
    is_word = np.array([cell.is_word and cell.text.lower() not in NO_DISTANCE for cell in block.cells])
    for row in np.flatnonzero(is_word[block.codes[diagonal]])[:1].tolist():
        raise block.error_at(row, row, f"a distance must be a number, not {excerpt(block.text(row, row))}")
    return replace(
        block, values=np.where(diagonal, 0, block.values), codes=np.where(diagonal, 0, block.codes)
    )


def _filled(matrix: Floats, layout: Layout, names: Sequence[str]) -> Floats:
    """Where every pair has a distance one way, and a blank or a 0 the other way, it holds both ways."""
    diagonal = np.eye(len(matrix), dtype=np.bool_)
    for is_blank in (np.isnan(matrix), (matrix == 0) & ~diagonal & (len(matrix) > 2)):
        if (is_blank ^ is_blank.T ^ diagonal).all():
            return np.where(is_blank, matrix.T, matrix)
    for row, column in np.argwhere(np.isnan(matrix))[:1].tolist():
        origin, destination = (excerpt(names[site] if names else str(site + 1)) for site in (row, column))
        reason = f"the distance from {origin} to {destination} is missing"
        raise InputError(reason) if layout.is_list else layout.block.error_at(row, column, reason)
    return matrix
