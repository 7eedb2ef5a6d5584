"""Checks that a solution is one of a fleet's problem, and turns it into a plan."""

import itertools
from collections import Counter

import numpy as np

from ccttp.model.arrays import Flags
from ccttp.model.errors import InputError
from ccttp.model.fleet import Fleet
from ccttp.model.instance import MAX_NAME, Instance, label_of
from ccttp.model.solution import GivenTour, GivenTrip, Plan, Solution, TourPlan, TripPlan, indices_of
from ccttp.model.vehicle import NOWHERE, VehicleType


def fleet_plan(instance: Instance, fleet: Fleet, solution: Solution, field: str) -> Plan:
    """Raises InputError, naming `field`. A solution without `tours` is one trip of the first vehicle."""
    tours = _as_one_trip(instance, fleet, solution, field) if solution.tours is None else solution.tours
    field = f"{field}.{'tour' if solution.tours is None else 'tours'}"
    trips = [trip for tour in tours for trip in tour.trips]
    stops = indices_of([city for trip in trips for city in trip.stops], instance.city_count, "city", field)
    items = indices_of([item for trip in trips for item in trip.items], instance.item_count, "item", field)
    for city in stops[~fleet.is_site[stops]][:1]:
        place = label_of("city", city, instance.city_names)
        raise InputError(f"{place} is a start, an end or a place to unload, so it is no stop", field=field)
    trip_at = np.full(instance.city_count, -1)
    trip_at[stops] = np.repeat(np.arange(len(trips)), [len(trip.stops) for trip in trips])
    taken_by = np.repeat(np.arange(len(trips)), [len(trip.items) for trip in trips])
    for item in items[trip_at[instance.item_cities[items] - 1] != taken_by][:1]:
        reason = f"item {item + 1} is in city {instance.item_cities[item]}, where its trip does not stop"
        raise InputError(reason, field=field)
    for name, count in Counter(tour.vehicle for tour in tours).items():
        if name not in fleet.type_of:
            known = ", ".join(map(repr, itertools.islice(fleet.type_of, 5))) + ", ..." * (
                len(fleet.type_of) > 5
            )
            raise InputError(f"there is no vehicle {name[:MAX_NAME]!r}; there are {known}", field=field)
        if count > 1:
            raise InputError(f"{name} has more than one tour", field=field)
    packed = np.zeros(instance.item_count, dtype=np.bool_)
    packed[items] = True
    return Plan.of_fleet(
        (_tour_plan(tour, fleet.type_of[tour.vehicle], field) for tour in tours if tour.trips), packed
    )


def without_empty_stops(instance: Instance, fleet: Fleet, plan: Plan) -> Plan:
    """The plan without the stops where nothing is taken, or the trips and tours that then have none."""
    gives = np.bincount(instance.item_cities[plan.packed] - 1, minlength=instance.city_count) > 0
    tours = (with_stops_among(fleet, tour, gives) for tour in plan.tours or ())
    return Plan.of_fleet((tour for tour in tours if tour.trips), plan.packed)


def with_stops_among(fleet: Fleet, tour: TourPlan, is_kept: Flags) -> TourPlan:
    """The tour with only its stops at these cities, and only the trips that then have any."""
    trips = [trip._replace(stops=trip.stops[is_kept[trip.stops]]) for trip in tour.trips]
    trips = [trip for trip in trips if len(trip.stops)]
    if trips and not fleet.type_of[tour.vehicle].unloads_last:
        trips[-1] = trips[-1]._replace(unload_at=NOWHERE)
    return TourPlan(tour.vehicle, tuple(trips))


def _as_one_trip(instance: Instance, fleet: Fleet, solution: Solution, field: str) -> list[GivenTour]:
    cities = indices_of(solution.tour, instance.city_count, "city", f"{field}.tour")
    stops, items = (
        (cities[fleet.is_site[cities]] + 1).tolist(),
        solution.item_numbers(instance.item_cities, f"{field}.items"),
    )
    if not stops and not items:
        return []
    return [
        GivenTour(
            vehicle=fleet.types[0].names[0], trips=[GivenTrip.model_construct(stops=stops, items=items)]
        )
    ]


def _tour_plan(tour: GivenTour, vehicle: VehicleType, field: str) -> TourPlan:
    trips = []
    for number, trip in enumerate(tour.trips, 1):
        is_open = number == len(tour.trips) and not vehicle.unloads_last
        places = (NOWHERE,) if is_open else vehicle.unload_at
        place = places[0] if trip.unload_at is None else trip.unload_at - 1
        if place not in places or (trip.unload_at is None and len(places) > 1):
            cities = " or ".join(str(city + 1) for city in places)
            wanted = (
                "ends at its last stop, so it has no `unload_at`"
                if is_open
                else f"needs `unload_at` {cities}"
            )
            raise InputError(f"trip {number} of {tour.vehicle} {wanted}", field=field)
        trips.append(TripPlan(np.array(trip.stops, dtype=np.int32) - np.int32(1), place))
    return TourPlan(tour.vehicle, tuple(trips))
