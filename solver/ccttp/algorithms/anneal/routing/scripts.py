"""Scripts spell a plan for the kernels: each step takes a vehicle, opens a trip or adds a stop."""

from collections.abc import Sequence

import numpy as np

from ccttp.algorithms.anneal.routing.kernels.data import OFF
from ccttp.algorithms.anneal.routing.kernels.metropolis import SITE, STOP, TRIP, VEHICLE
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.model.arrays import Flags, Ints, Longs
from ccttp.model.solution import Plan, TourPlan, TripPlan
from ccttp.model.vehicle import NOWHERE


def script_of(model: RoutingModel, plan: Plan) -> Ints:
    """The rows [action, target] that build a plan."""
    nowhere, steps = len(model.is_open), []
    if plan.tours is None:
        stops = plan.tour if plan.packed[model.run.problem.instance.item_cities == 1].any() else plan.tour[1:]
        return one_trip(0, 0, stops)
    kinds = {name: kind for kind, vehicle in enumerate(model.vehicles) for name in vehicle.names}
    for tour in plan.tours:
        steps.append(steps_of(VEHICLE, [kinds[tour.vehicle]]))
        for stops, place in tour.trips:
            steps += [steps_of(TRIP, [nowhere if place == NOWHERE else place]), steps_of(STOP, stops)]
    return np.concatenate([steps_of(SITE, []), *steps])


def one_trip(kind: int, place: int, stops: Ints) -> Ints:
    return np.concatenate([steps_of(VEHICLE, [kind]), steps_of(TRIP, [place]), steps_of(STOP, stops)])


def steps_of(action: int, targets: Sequence[int] | Ints | Longs) -> Ints:
    return np.column_stack([np.full(len(targets), action), targets]).astype(np.int32)


def linked_script(model: RoutingModel, next_nodes: Ints, node_cities: Ints) -> Ints:
    """The script of linked tours. In place of its city a start has its kind of vehicle, or OFF if unused."""
    sites, following, cities = len(model.is_open), next_nodes.tolist(), node_cities.tolist()
    steps: list[int] = []
    for start in range(sites, sites + 2 * model.tour_count, 2):
        if cities[start] == OFF:
            continue
        steps += (VEHICLE, cities[start])
        node, stops = following[start], list[int]()
        while node != start + 1:
            if node < sites:
                stops += (STOP, node)
            else:
                steps += (TRIP, cities[node], *stops)
                stops = []
            node = following[node]
    return np.array(steps, dtype=np.int32).reshape(-1, 2)


def tours_of(script: Ints) -> list[Ints]:
    """A script for each of its tours."""
    return np.split(script, np.flatnonzero(script[:, 0] == VEHICLE))[1:]


def plan_of(model: RoutingModel, script: Ints, packed: Flags) -> Plan:
    """The plan of a script. The vehicles of each kind are used in the order of their names."""
    if not model.run.problem.fleet:
        stops = script[script[:, 0] == STOP, 1]
        return Plan(np.append(np.int32(0), stops[stops > 0]), packed)
    names, tours = [iter(vehicle.names) for vehicle in model.vehicles], []
    for steps in sorted(tours_of(script), key=lambda steps: steps[0, 1]):
        parts = np.split(steps[:, 1], np.flatnonzero(steps[:, 0] == TRIP))[1:]
        trips = (
            TripPlan(part[1:], NOWHERE if part[0] == len(model.is_open) else int(part[0])) for part in parts
        )
        tours.append(TourPlan(next(names[steps[0, 1]]), tuple(trips)))
    return Plan.of_fleet(tours, packed)
