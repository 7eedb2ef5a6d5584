"""A `.sol` file: a line such as `Route #2: 5 3 8` for each vehicle. It numbers the cities from 0."""

import re
from collections import defaultdict

from ccttp.formats.text import excerpt
from ccttp.model.errors import InputError
from ccttp.model.fleet import Fleet
from ccttp.model.instance import Instance
from ccttp.model.solution import GivenTour, GivenTrip, Solution
from ccttp.model.vehicle import VehicleType

_ROUTE = re.compile(r"(?im)^[ \t]*route[ \t]*#?[ \t]*([0-9]{1,9})[ \t]*:(.*)")


def solution_of_vrplib(text: str, instance: Instance | None) -> Solution | None:
    """The solution, or None if the text has no routes. Route k is the tour of the instance's kth vehicle.

    Every item of a client is taken. Without an instance, there is one depot, and client k has item k.
    """
    if not _ROUTE.search(text):
        return None
    fleet = Fleet(instance) if instance is not None and instance.vehicles else None
    names = list(fleet.type_of) if fleet else []
    routes = _routes(text, instance)
    items = defaultdict(list)
    for item, city in enumerate(instance.item_cities.tolist() if instance else (), 1):
        items[city].append(item)
    tours = []
    for number, (line, cities) in routes.items():
        if not cities:
            continue
        number += 0 in routes
        if fleet and number > len(names):
            raise InputError(f"this route is for vehicle {number}, but there are {len(names)}", line=line)
        name = names[number - 1] if fleet else f"vehicle {number}"
        trips = [
            GivenTrip(
                stops=stops,
                items=sorted(item for city in stops for item in (items[city] if instance else [city - 1])),
                unload_at=place,
            )
            for stops, place in _trips(cities, fleet.type_of[name] if fleet else None)
        ]
        tours.append(GivenTour(vehicle=name, trips=trips))
    return Solution.model_validate({"tours": tours})


def _routes(text: str, instance: Instance | None) -> dict[int, tuple[int, list[int]]]:
    """The line and the cities, from 1, of each route by its number. Lines such as `Cost 784` are skipped."""
    routes: dict[int, tuple[int, list[int]]] = {}
    for line, row in enumerate(text.split("\n"), 1):
        if not (found := _ROUTE.match(row)):
            if re.match(r"(?i)\s*(route\b|[0-9\s]*[0-9]\s*$)", row):
                raise InputError(f"expected a route such as 'Route #1: 4 2', not {excerpt(row)}", line=line)
            continue
        number, cities = int(found[1]), []
        if number in routes:
            raise InputError(f"route {number} was already given on line {routes[number][0]}", line=line)
        for cell in found[2].replace(",", " ").split():
            if not re.fullmatch(r"[0-9]{1,9}", cell):
                raise InputError(f"{excerpt(cell)} is not the number of a client", line=line)
            if instance and int(cell) >= instance.city_count:
                reason = f"there is no client {cell}: from 0, the last is {instance.city_count - 1}"
                raise InputError(reason, line=line)
            cities.append(int(cell) + 1)
        routes[number] = line, cities
    return routes


def _trips(cities: list[int], vehicle: VehicleType | None) -> list[tuple[list[int], int | None]]:
    """The stops of each trip, and where it unloads. A depot within a route ends a trip."""
    places = {city + 1 for city in (vehicle.start, *vehicle.unload_at)} if vehicle else {1}
    trips: list[tuple[list[int], int | None]] = []
    stops: list[int] = []
    for city in cities:
        if city not in places:
            stops.append(city)
        elif stops:
            trips.append((stops, city))
            stops = []
    if stops:
        trips.append((stops, vehicle.end + 1 if vehicle and vehicle.end in vehicle.unload_at else None))
    return trips
