"""A fleet's day in plain Python, slow and obvious. Tours are dicts, and count from 1, as in a solution."""

import math
from types import SimpleNamespace
from typing import NamedTuple

from tests.solver.plain import distance


class Visit(NamedTuple):
    city: int
    action: str
    trip: int
    leg: float
    arrival: float
    wait: float
    departure: float


class Day(NamedTuple):
    visits: list[Visit]
    distance: float
    duration: float
    cost: float
    is_late: bool
    overrun: float


def vehicles_of(instance, spec):
    """Each vehicle by name, with its defaults filled in. Every kind must have a name of its own."""
    vehicles = {}
    for kind in spec.vehicles:
        keys = kind.model_dump()
        keys["capacity"] = kind.capacity or instance.capacity
        keys["max_speed"] = kind.max_speed or instance.max_speed
        keys["min_speed"] = kind.min_speed or min(instance.min_speed, keys["max_speed"])
        keys["rent"] = instance.rent if kind.rent is None else kind.rent
        keys["end"] = kind.end or kind.start
        keys["unload_at"] = kind.unload_at or [keys["end"]]
        keys["ends_loaded"] = not kind.returns and not kind.unload_at
        for number in range(1, kind.count + 1):
            vehicles[f"{kind.name} {number}" if kind.count > 1 else kind.name] = SimpleNamespace(**keys)
    return vehicles


def load_of(trip, weights):
    return sum(weights[item - 1] for item in trip["items"])


def drive(instance, vehicle, trips, weights):
    calls = []
    for number, trip in enumerate(trips, 1):
        for city in trip["stops"]:
            spent = 0 if instance.service_times is None else instance.service_times[city - 1]
            taken = sum(weights[item - 1] for item in trip["items"] if instance.item_cities[item - 1] == city)
            calls.append((city, "serve", number, spent, taken))
        if trip["unload_at"]:
            calls.append((trip["unload_at"], "unload", number, vehicle.unload_time, 0))
    if vehicle.returns and calls[-1][0] != vehicle.end:
        calls.append((vehicle.end, "end", len(trips), 0, 0))
    visits = [Visit(vehicle.start, "start", 1, 0, vehicle.start_time, 0, vehicle.start_time)]
    load, is_late = 0, False
    for city, action, number, spent, taken in calls:
        opens, closes = (0, math.inf) if instance.time_windows is None else instance.time_windows[city - 1]
        speed = vehicle.max_speed - (vehicle.max_speed - vehicle.min_speed) * min(load / vehicle.capacity, 1)
        leg = distance(instance, visits[-1].city - 1, city - 1)
        arrival = visits[-1].departure + leg / speed
        wait = max(opens - arrival, 0)
        visits.append(Visit(city, action, number, leg, arrival, wait, arrival + wait + spent))
        load, is_late = 0 if action == "unload" else load + taken, is_late or arrival > closes + 1e-9
    length, duration = sum(visit.leg for visit in visits), visits[-1].departure - vehicle.start_time
    cost = vehicle.fixed_cost + vehicle.distance_cost * length + vehicle.rent * duration
    overrun = duration - (vehicle.max_duration or math.inf)
    return Day(visits, length, duration, cost, is_late, overrun if overrun > 1e-9 else 0)


def days_of(instance, vehicles, tours, weights):
    return [drive(instance, vehicles[tour["vehicle"]], tour["trips"], weights) for tour in tours]


def fitting(vehicles, tours, weights):
    """Whether each trip fits."""
    return [
        load_of(trip, weights) <= vehicles[tour["vehicle"]].capacity
        for tour in tours
        for trip in tour["trips"]
    ]


def with_item(instance, vehicles, tours, item):
    """Every way to add the item: the new tours, and the vehicle and the trip's number that take it."""
    site = int(instance.item_cities[item - 1])
    moved, trips_of = [item], {name: [] for name in vehicles}
    for tour in tours:
        for trip in tour["trips"]:
            moved += [each for each in trip["items"] if instance.item_cities[each - 1] == site]
            items = [each for each in trip["items"] if each not in moved]
            if stops := [city for city in trip["stops"] if city != site]:
                trips_of[tour["vehicle"]].append(trip | {"stops": stops, "items": items})
    for name, trips in trips_of.items():
        options = [
            (index, 1, trip | {"stops": [*stops[:at], site, *stops[at:]], "items": trip["items"] + moved})
            for index, trip in enumerate(trips)
            for stops in [trip["stops"]]
            for at in range(len(stops) + 1)
        ]
        options += [
            (index, 0, {"stops": [site], "items": moved, "unload_at": place})
            for index in range(len(trips) + 1)
            for place in vehicles[name].unload_at
            if len(trips) < vehicles[name].max_trips
        ]
        for index, replaced, trip in options:
            changed = trips_of | {name: [*trips[:index], trip, *trips[index + replaced :]]}
            yield tours_of(vehicles, changed), name, index + 1


def tours_of(vehicles, trips_of):
    """The tours of the vehicles that have trips. One that ends loaded unloads all but its last."""
    tours = []
    for name, trips in trips_of.items():
        if vehicles[name].ends_loaded:
            places = [vehicles[name].start] * (len(trips) - 1) + [None]
            trips = [trip | {"unload_at": place} for trip, place in zip(trips, places, strict=False)]
        tours += [{"vehicle": name, "trips": trips}] if trips else []
    return tours
