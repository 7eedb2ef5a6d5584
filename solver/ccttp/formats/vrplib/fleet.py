"""The vehicles of a `.vrp` file. It gives each figure once for all, or in a section with a row for each."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ccttp.formats.sections import Entry, Sections, heading_of
from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_VALUE, Instance
from ccttp.model.vehicle import MAX_TRIPS, MAX_TYPES, MAX_UNLOADING_PLACES, MAX_VEHICLES, Vehicle

_COUNT, _CAPACITY = "VEHICLES", "CAPACITY"
_DEPOT, _RELOAD_DEPOTS, _RELOADS = "VEHICLES DEPOT", "VEHICLES RELOAD DEPOT", "VEHICLES MAX RELOADS"
_FIXED_COST, _DISTANCE_COST = "VEHICLES FIXED COST", "VEHICLES UNIT DISTANCE COST"
_MAX_DISTANCE = "VEHICLES MAX DISTANCE"
# CVRPLIB's DISTANCE limits a route's length with its service times, and so is a duration.
_DURATIONS = ("VEHICLES MAX DURATION", "DISTANCE", _MAX_DISTANCE)
FLEET_SECTIONS = (_CAPACITY, _DEPOT, _RELOAD_DEPOTS, _RELOADS, _FIXED_COST, _DISTANCE_COST, *_DURATIONS)
FLEET_KEYS = (_COUNT, *FLEET_SECTIONS)


class _Figures(NamedTuple):
    """What the file says of one vehicle."""

    file: Sections
    entries: dict[str, Entry]

    def error(self, key: str, reason: str) -> InputError:
        return InputError(f"{key.replace(' ', '_')} {reason}", line=self.entries[key].line)

    def number(self, key: str, default: float, least: float = 0) -> float:
        if key not in self.entries:
            return default
        line, text = self.entries[key]
        value = self.file.notation.number(text, key.replace(" ", "_"), line)
        if not least <= value <= MAX_VALUE:
            raise self.error(key, f"must be {'above' if least else 'from'} 0 and at most {MAX_VALUE:g}")
        return value

    def depots(self, key: str, depots: list[int]) -> list[int]:
        line, text = self.entries.get(key, (0, ""))
        numbers = [self.file.notation.number(cell, "a depot", line) for cell in text.split()]
        for number in numbers:
            if number not in depots:
                raise self.error(key, f"names city {number:g}, which is not in the DEPOT_SECTION")
        return list(dict.fromkeys(map(int, numbers)))


def read_fleet(file: Sections, instance: Instance, depots: list[int]) -> Instance:
    """The instance with the file's vehicles, in the file's order, and with their largest capacity."""
    kinds: list[dict[str, Any]] = []
    for keys, run in itertools.groupby(_vehicles(file, instance, depots), key=lambda vehicle: vehicle[0]):
        kinds.append(keys | {"count": sum(count for _, count in run)})
    if len(kinds) > MAX_TYPES:
        raise InputError(
            f"there may be {MAX_TYPES} kinds of vehicle, not {len(kinds)}; list like ones together"
        )
    capacities = {kind["capacity"] for kind in kinds}
    vehicles = tuple(Vehicle(**kind | ({} if len(capacities) > 1 else {"capacity": None})) for kind in kinds)
    warnings = list(instance.warnings)
    if instance.time_windows is not None and any(vehicle.max_duration for vehicle in vehicles):
        warnings.append("A vehicle leaves when its depot opens, so any wait counts towards its duration.")
    if unused := set(depots) - {
        place for each in vehicles for place in (each.start, *(each.unload_at or ()))
    }:
        warnings.append(f"No vehicle uses the depot in city {min(unused)}; see VEHICLES_DEPOT_SECTION.")
    return replace(instance, capacity=max(capacities), vehicles=vehicles, warnings=tuple(warnings))


def _vehicles(file: Sections, instance: Instance, depots: list[int]) -> Iterator[tuple[dict[str, Any], int]]:
    """The keys of each vehicle, and for how many vehicles they stand."""
    shared = {key: file.entries[key] for key in FLEET_SECTIONS if key in file.entries}
    listed = [name for name in FLEET_SECTIONS if name in file.sections]
    for name in listed:
        if name in shared:
            raise InputError(f"give either this line or a {heading_of(name)}", line=shared[name].line)
    if listed:
        count = file.count(_COUNT, 1) if _COUNT in file.entries else len(file.section(listed[0]).rows)
        if not 0 < count <= MAX_VEHICLES:
            reason = f"there must be from 1 to {MAX_VEHICLES:,} vehicles, not {count:,}"
            raise InputError(reason, line=file.section(listed[0]).line)
        for rows in zip(*(file.numbered(name, "vehicle", count) for name in listed), strict=True):
            figures = _Figures(file, shared | dict(zip(listed, rows, strict=True)))
            yield _keys(figures, instance, depots, depots[0]), 1
    elif _COUNT in file.entries:
        yield (
            _keys(_Figures(file, shared), instance, depots, depots[0]),
            min(file.count(_COUNT, 1), MAX_VEHICLES),
        )
    else:
        # No plan needs more vehicles at a depot than there are clients.
        homes = depots[:1] if _DEPOT in shared else depots
        for home in homes:
            count = max(1, min(instance.item_count, MAX_VEHICLES // len(homes)))
            yield _keys(_Figures(file, shared), instance, depots, home), count


def _keys(figures: _Figures, instance: Instance, depots: list[int], home: int) -> dict[str, Any]:
    if len(homes := figures.depots(_DEPOT, depots) or [home]) > 1:
        raise figures.error(_DEPOT, "must name one depot for a vehicle")
    home = homes[0]
    if instance.has_times and figures.number(_MAX_DISTANCE, 0):
        raise figures.error(_MAX_DISTANCE, "cannot be honoured together with service times or time windows")
    # Files write a limit of 0 for none.
    limits = [limit for key in _DURATIONS if (limit := figures.number(key, 0))]
    return {
        "capacity": figures.number(_CAPACITY, 1, 1 / MAX_VALUE),
        "distance_cost": figures.number(_DISTANCE_COST, 1),
        "fixed_cost": figures.number(_FIXED_COST, 0),
        "start": home,
        "returns": figures.file.text("TYPE").upper() not in ("OVRP", "OVRPTW"),
        "start_time": 0 if instance.time_windows is None else float(instance.time_windows[home - 1, 0]),
        "max_duration": max(min(limits), 1 / MAX_VALUE) if limits else None,
        **_reloading(figures, instance, depots, home),
    }


def _reloading(figures: _Figures, instance: Instance, depots: list[int], home: int) -> dict[str, Any]:
    if not (places := figures.depots(_RELOAD_DEPOTS, depots)):
        return {}
    if home not in places or len(places) > MAX_UNLOADING_PLACES:
        reason = f"must hold the vehicle's own depot, city {home}, and at most {MAX_UNLOADING_PLACES} in all"
        raise figures.error(_RELOAD_DEPOTS, reason)
    reloads = figures.number(_RELOADS, float(MAX_TRIPS))
    if not reloads.is_integer():
        raise figures.error(_RELOADS, "must be a whole number")
    trips = min(int(reloads) + 1, max(instance.item_count, 1), MAX_TRIPS)
    return {"max_trips": trips, "unload_at": places if len(places) > 1 else None}
