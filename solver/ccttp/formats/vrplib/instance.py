"""A `.vrp` file as an instance: each client has one item, whose weight is its demand and profit its prize."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ccttp.formats.city_sections import (
    CITY_COUNT,
    PLACE_SECTIONS,
    TIME_SECTIONS,
    by_city,
    read_cities,
    with_times,
)
from ccttp.formats.listing import Listing, assemble
from ccttp.formats.matrix import FORMAT_KEY
from ccttp.formats.sections import Sections, heading_of
from ccttp.formats.text import excerpt
from ccttp.formats.vrplib.fleet import FLEET_KEYS, FLEET_SECTIONS, read_fleet
from ccttp.model.arrays import Floats
from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_VALUE, Instance, RowError
from ccttp.model.vehicle import Vehicle

_ITEMS = re.compile(r"(?im)^[ \t]*(?:items?[ _]+section|number[ _]+of[ _]+items)")
_SIGNS = re.compile(r"(?im)^[ \t]*(?:(?:demand|depot)[ _]+section|type[ \t]*:[ \t]*\w*vrp|capacity[ \t]*:)")
_METRIC, _SERVICE_TIME = "EDGE WEIGHT TYPE", "SERVICE TIME"
_DEMANDS = ("DEMAND", "LINEHAUL")
_SECTIONS = (*PLACE_SECTIONS, *TIME_SECTIONS, *FLEET_SECTIONS, *_DEMANDS, "PRIZE", "DEPOT")
# These say nothing while all their numbers are 0.
_ONLY_ZEROS = ("RELEASE TIME", "BACKHAUL")
# The types whose rules are all in their sections, apart from OVRP, whose vehicles do not return.
_TYPES = re.compile(r"(?:A|C|D|O|HF|MD|MT|PC)*VRP(?:TW)?R?")


def is_vrplib(text: str) -> bool:
    return _ITEMS.search(text) is None and _SIGNS.search(text) is not None


def parse_vrplib(text: str) -> Instance:
    """The instance, with a speed of 1 and no rent. A client is required unless it has a prize."""
    file = Sections(
        text, (CITY_COUNT, _SERVICE_TIME, *_ONLY_ZEROS, *FLEET_KEYS), ("NAME", "TYPE", _METRIC, FORMAT_KEY)
    )
    _refuse_other_rules(file)
    for key in (CITY_COUNT, _METRIC):
        if not file.text(key):
            raise InputError(f"the header ends with no {key.replace(' ', '_')}", line=file.end_of_header)
    fields: dict[str, Any] = {"name": file.text("NAME"), "edge_weight_type": file.text(_METRIC)}
    cities, line_of_cell = read_cities(file, fields)
    depots = _depots(file)
    items = _clients(file, depots)
    fields |= {"capacity": 1, "rent": 0, "min_speed": 1, "max_speed": 1, "vehicles": [Vehicle()]}
    fields["required_items"] = np.flatnonzero(items.rows[:, 1] == 0) + 1
    try:
        instance = assemble(cities, items, fields)
    except InputError as error:
        if isinstance(error, RowError) and line_of_cell:
            raise InputError(error.reason, line=line_of_cell(error.row)) from None
        if error.field == "edge_weight_type":
            raise InputError(f"EDGE_WEIGHT_TYPE {error.reason}", line=file.entries[_METRIC].line) from None
        raise
    instance = read_fleet(file, _with_service_time(with_times(instance, file), file, depots), depots)
    return replace(instance, warnings=(*instance.warnings, *_warnings(file, instance, depots)))


def _refuse_other_rules(file: Sections) -> None:
    for name, section in file.sections.items():
        if name in _ONLY_ZEROS:
            for row, line in zip(section.rows, section.lines, strict=True):
                if any(file.notation.number(cell, heading_of(name), line) for cell in row.split()[1:]):
                    raise InputError(f"ccttp cannot honour a {heading_of(name)} that is not all 0", line=line)
        elif section.rows and name not in _SECTIONS:
            raise InputError(f"ccttp cannot honour a {heading_of(name)}", line=section.line)
    for key in _ONLY_ZEROS:
        if key in file.entries and file.number(key):
            raise InputError(f"ccttp cannot honour a {key.replace(' ', '_')}", line=file.entries[key].line)


def _depots(file: Sections) -> list[int]:
    """The depots' numbers, from 1. If the file lists none, city 1 is the depot."""
    if "DEPOT" not in file.sections:
        return [1]
    section, count, depots = file.section("DEPOT"), file.count(CITY_COUNT, 1), []
    for row, line in zip(section.rows, section.lines, strict=True):
        for cell in row.split():
            number = file.notation.number(cell, "a depot", line)
            if number != -1 and not (number.is_integer() and 1 <= number <= count):
                raise InputError(f"a depot must be a city from 1 to {count}, not {excerpt(cell)}", line=line)
            depots += [int(number)] * (number != -1)
    return list(dict.fromkeys(depots)) or [1]


def _clients(file: Sections, depots: list[int]) -> Listing:
    """The items: one for each city that is no depot."""
    names = [name for name in _DEMANDS if name in file.sections]
    if len(names) > 1:
        raise InputError("the demands are in the DEMAND_SECTION already", line=file.section(names[1]).line)
    is_limited = "CAPACITY" in file.entries or "CAPACITY" in file.sections
    if names and not is_limited:
        raise InputError("the header ends with no CAPACITY", line=file.end_of_header)
    count = file.count(CITY_COUNT, 1)
    demands = _amounts(file, (names or _DEMANDS)[0], "demand", depots) if is_limited else np.zeros(count)
    prizes = _amounts(file, "PRIZE", "prize", depots) if "PRIZE" in file.sections else np.zeros(count)
    clients = np.setdiff1d(np.arange(count), np.array(depots) - 1)
    rows = np.column_stack([np.arange(len(clients)) + 1, prizes[clients], demands[clients], clients + 1])
    return Listing(rows, lambda _, reason: InputError(reason))


def _amounts(file: Sections, name: str, noun: str, depots: list[int]) -> Floats:
    table, lines = by_city(file, name, (noun,))
    amounts = table[:, 0]
    for city in np.flatnonzero((amounts < 0) | (amounts > MAX_VALUE))[:1].tolist():
        reason = f"city {city + 1} must have a {noun} from 0 to {MAX_VALUE:g}, not {amounts[city]:g}"
        raise InputError(reason, line=lines[city])
    for depot in depots:
        if amounts[depot - 1]:
            raise InputError(f"city {depot} is a depot, so its {noun} must be 0", line=lines[depot - 1])
    return amounts


def _with_service_time(instance: Instance, file: Sections, depots: list[int]) -> Instance:
    """The instance with the header's one service time at every client, if the header has one."""
    if _SERVICE_TIME not in file.entries:
        return instance
    line, time = file.entries[_SERVICE_TIME].line, file.number(_SERVICE_TIME)
    if _SERVICE_TIME in file.sections:
        raise InputError("give either SERVICE_TIME or a SERVICE_TIME_SECTION", line=line)
    if not 0 <= time <= MAX_VALUE:
        raise InputError(f"SERVICE_TIME must be from 0 to {MAX_VALUE:g}, not {time:g}", line=line)
    times = np.full(instance.city_count, time)
    times[np.array(depots) - 1] = 0
    return replace(instance, service_times=times)


def _warnings(file: Sections, instance: Instance, depots: list[int]) -> list[str]:
    warnings, kind = [], file.text("TYPE")
    if kind and not _TYPES.fullmatch(kind.upper()):
        warnings.append(f"The TYPE {excerpt(kind)} is unknown, so only the rules in the sections hold.")
    if instance.service_times is not None and instance.service_times[np.array(depots) - 1].any():
        warnings.append("The service time of a depot is not spent.")
    return warnings
