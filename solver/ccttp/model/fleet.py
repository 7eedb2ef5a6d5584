"""A problem's vehicles, with their places found among its cities."""

import difflib
import itertools
import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ccttp.model.arrays import Floats
from ccttp.model.errors import InputError
from ccttp.model.instance import MAX_NAME, Instance, plain_name
from ccttp.model.pins import name_key
from ccttp.model.vehicle import MAX_VEHICLES, NOWHERE, Speeds, Vehicle, VehicleType


class Fleet:
    """Without `vehicles`, the instance's capacity, speeds and rent make one vehicle."""

    def __init__(self, instance: Instance) -> None:
        vehicles, cities = instance.vehicles or (Vehicle(),), instance.city_count
        if (count := sum(vehicle.count for vehicle in vehicles)) > MAX_VEHICLES:
            raise InputError(
                f"there may be {MAX_VEHICLES:,} vehicles in all, not {count:,}", field="vehicles"
            )
        self.types = tuple(
            _type_of(instance, vehicle, names, f"vehicles[{index}]")
            for index, (vehicle, names) in enumerate(zip(vehicles, _names_of(vehicles), strict=True))
        )
        self.type_of = {name: kind for kind in self.types for name in kind.names}
        # Starts, ends and places to unload are no sites, and nothing can be taken there.
        self.is_site = np.ones(cities, dtype=np.bool_)
        for kind in self.types:
            self.is_site[[city for city in (kind.start, kind.end, *kind.unload_at) if city != NOWHERE]] = (
                False
            )
        self.service_times: Floats = (
            np.zeros(cities) if instance.service_times is None else instance.service_times
        )
        windows = (
            np.tile([0, np.inf], (cities, 1)) if instance.time_windows is None else instance.time_windows
        )
        self.opens, self.closes = windows.T
        self.has_deadlines = bool(
            np.isfinite([*self.closes, *(kind.max_duration for kind in self.types)]).any()
        )


def _names_of(vehicles: Sequence[Vehicle]) -> list[tuple[str, ...]]:
    """`van 1`, `van 2` and so on for each kind. A name that only one vehicle has gets no number."""
    stems = [plain_name(vehicle.name or "") or "vehicle" for vehicle in vehicles]
    totals, used, names = Counter[str](), Counter[str](), []
    for stem, vehicle in zip(stems, vehicles, strict=True):
        totals[stem] += vehicle.count
    for stem, vehicle in zip(stems, vehicles, strict=True):
        numbered = tuple(f"{stem} {used[stem] + number + 1}" for number in range(vehicle.count))
        names.append((stem,) if totals[stem] == 1 and vehicle.name else numbered)
        used[stem] += vehicle.count
    name, count = Counter(itertools.chain(*names)).most_common(1)[0]
    if count > 1:
        raise InputError(f"two vehicles would both be called {name!r}; rename one", field="vehicles")
    return names


def _type_of(instance: Instance, vehicle: Vehicle, names: tuple[str, ...], field: str) -> VehicleType:
    def city_of(place: int | str, key: str) -> int:
        return _city_of(instance, place, names[0], f"{field}.{key}")

    capacity, greatest = vehicle.capacity or instance.capacity, vehicle.max_speed or instance.max_speed
    least = vehicle.min_speed or min(instance.min_speed, greatest)
    if not 1e-9 * greatest <= least <= greatest:
        reason = (
            f"for {names[0]}, it must be from a billionth of the maximum speed to that speed, {greatest:g}"
        )
        raise InputError(reason, field=f"{field}.min_speed")
    start = city_of(vehicle.start, "start")
    end = start if vehicle.end is None else city_of(vehicle.end, "end")
    unload_at = dict.fromkeys(city_of(place, "unload_at") for place in vehicle.unload_at or ())
    return VehicleType(
        capacity=capacity,
        speeds=Speeds.between(least, greatest, capacity),
        rent=instance.rent if vehicle.rent is None else vehicle.rent,
        names=names,
        start=start,
        end=end if vehicle.returns else NOWHERE,
        max_duration=vehicle.max_duration or math.inf,
        unload_at=tuple(unload_at) or (end,),
        unloads_last=vehicle.returns or bool(unload_at),
        **vehicle.model_dump(
            include={"distance_cost", "fixed_cost", "start_time", "max_trips", "unload_time"}
        ),
    )


def _city_of(instance: Instance, place: int | str, vehicle: str, field: str) -> int:
    """A text is a city's name. It may be a number too, unless some city's name is a number."""
    hint = f": the instance has {instance.city_count} cities, from 1"
    if isinstance(place, str):
        keys, key = list(map(name_key, instance.city_names)), name_key(place)
        if keys.count(key) > 1:
            raise InputError(
                f"for {vehicle}, several cities are called {place!r}; give a number", field=field
            )
        if key in keys:
            return keys.index(key)
        if key.isdecimal() and len(key) < 16 and not any(map(str.isdecimal, keys)):
            return _city_of(instance, int(key), vehicle, field)
        place = place[:MAX_NAME]
        close = difflib.get_close_matches(place, instance.city_names[:1000], 1)
        hint = f"; is it {close[0]!r}?" if close else "" if keys else "; the cities have no names"
    elif 1 <= place <= instance.city_count:
        return place - 1
    raise InputError(f"for {vehicle}, there is no place {place!r}{hint}", field=field)
