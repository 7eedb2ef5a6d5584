"""The vehicles that a `.ttp` file brings: in a section of their own, or by a thief's `MAX TIME`."""

import json
from collections.abc import Iterator

from pydantic import ValidationError

from ccttp.formats.sections import VEHICLE_SECTION, Entry, Sections
from ccttp.formats.text import parse_json
from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.validation import input_error
from ccttp.model.vehicle import MAX_TYPES, Vehicle

MAX_TIME = "MAX TIME"


def read_vehicles(file: Sections, city_count: int) -> list[Vehicle]:
    """`MAX TIME` states thief orienteering: one vehicle, from the first city to the last within that time."""
    if MAX_TIME in file.entries:
        line, limit = file.entries[MAX_TIME].line, file.number(MAX_TIME)
        if VEHICLE_SECTION in file.sections:
            raise InputError("with a VEHICLE_SECTION, give the time as a vehicle's max_duration", line=line)
        if not 1 / MAX_VALUE <= limit <= MAX_VALUE:
            raise InputError(f"MAX TIME must be above 0 and at most {MAX_VALUE:g}, not {limit:g}", line=line)
        return [Vehicle(end=city_count, max_duration=limit)]
    if VEHICLE_SECTION not in file.sections:
        return []
    section = file.section(VEHICLE_SECTION)
    if not 0 < len(section.rows) <= MAX_TYPES:
        raise InputError(f"this section must have from 1 to {MAX_TYPES} kinds of vehicle", line=section.line)
    return list(map(_vehicle, file.numbered(VEHICLE_SECTION, "kind of vehicle", len(section.rows))))


def _vehicle(row: Entry) -> Vehicle:
    try:
        return Vehicle.model_validate(parse_json(row.text))
    except ValidationError as error:
        raise InputError(f"in this vehicle, {input_error(error.errors()[0])}", line=row.line) from None
    except InputError:
        raise InputError('a vehicle is a JSON object, such as {"count": 2}', line=row.line) from None


def vehicle_lines(instance: Instance) -> Iterator[str]:
    """A section with each kind of vehicle as JSON, without the keys that have their defaults."""
    if instance.vehicles:
        yield f"{VEHICLE_SECTION}_SECTION"
    for number, vehicle in enumerate(instance.vehicles, 1):
        yield f"{number}\t{json.dumps(vehicle.model_dump(exclude_defaults=True), sort_keys=True)}"
