"""Insertion (Faulkner, Polyakovskiy, Schultz and Wagner, 2015): visit a city later, with its items."""

from ccttp.arrays import Floats
from ccttp.kernels.baselines.haul import EVALUATIONS, WORK, Haul, Thief, fitting, pace, sweep
from ccttp.kernels.geometry import Geometry, distance
from ccttp.kernels.indexing import at, put
from ccttp.kernels.jit import SLICE, inline, kernel
from ccttp.kernels.lanes import read, total, write


@inline
def _best_place(geometry: Geometry, thief: Thief, haul: Haul, origin: int, changes: Floats) -> int:
    """The later position at which the city at `origin` saves the most expected time, or `origin`. O(n)."""
    tour, stops = haul.tour, len(haul.tour)
    city = at(tour, origin)
    shortcut = distance(geometry, at(tour, origin - 1), at(tour, origin + 1))
    for place in range(origin + 1, stops - 1):
        put(changes, place, 0.0)
    for block in range(len(haul.totals)):
        base = block * stops
        probabilities, weight = fitting(thief, haul, block), read(haul.pickups, base + origin)
        arrival = read(haul.times, base + origin - 1) + shortcut * pace(
            thief, read(haul.loads, base + origin)
        )
        inbound = distance(geometry, at(tour, origin + 1), city)
        for place in range(origin + 1, stops - 1):
            load = read(haul.loads, base + place + 1)
            lighter_pace = pace(thief, load - weight)
            outbound = distance(geometry, city, at(tour, place + 1))
            rejoined = arrival + inbound * lighter_pace + outbound * pace(thief, load)
            change = total(probabilities * (rejoined - read(haul.times, base + place + 1)))
            put(changes, place, at(changes, place) + change)
            arrival += at(haul.legs, place) * lighter_pace
            inbound = outbound
    haul.figures[WORK] += 15 * (stops - origin) * len(haul.totals)
    haul.figures[EVALUATIONS] += stops - origin - 2

    # A saving must be more than the rounding in the sums.
    best, least = origin, -1e-12 * total(read(haul.times, stops - 1))
    for place in range(origin + 1, stops - 1):
        if at(changes, place) < least:
            best, least = place, at(changes, place)
    return best


@inline
def _move(geometry: Geometry, thief: Thief, haul: Haul, origin: int, place: int) -> None:
    tour = haul.tour
    for position in range(origin, place):
        tour[position], tour[position + 1] = tour[position + 1], tour[position]
        for row in range(position, len(haul.pickups), len(tour)):
            moved = read(haul.pickups, row)
            write(haul.pickups, row, read(haul.pickups, row + 1))
            write(haul.pickups, row + 1, moved)
    for position in range(origin - 1, place + 1):
        put(haul.positions, at(tour, position), position)
        put(haul.legs, position, distance(geometry, at(tour, position), at(tour, position + 1)))
    sweep(thief, haul, origin - 1)


@kernel
def insert(geometry: Geometry, thief: Thief, haul: Haul, origin: int, changes: Floats) -> int:
    """One slice of Insertion, from the position `origin` back towards 1. Returns where to go on."""
    haul.figures[WORK] = 0
    while origin > 0 and haul.figures[WORK] < SLICE:
        place = _best_place(geometry, thief, haul, origin, changes)
        if place != origin and thief.rent > 0:
            _move(geometry, thief, haul, origin, place)
        origin -= 1
    return origin
