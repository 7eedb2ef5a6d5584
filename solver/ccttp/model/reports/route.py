"""A solution as a driver needs it: a row for each stop."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from ccttp.model.arrays import Flags, Floats
from ccttp.model.base import Report
from ccttp.model.constraints import violations
from ccttp.model.distances import lay_out
from ccttp.model.instance import Instance
from ccttp.model.problem import Problem
from ccttp.model.solution import Solution
from ccttp.model.spec import ProblemSpec
from ccttp.model.trip import Trip


class Stop(Report):
    """One visit to a city on the tour. The loads are measured on leaving it."""

    stop: int = Field(description="The stop's number, from 0. The last stop is the return to the start.")
    name: str = Field(description="The city's name, or one such as `City 7` if the instance has none.")
    city: int
    latitude: float | None = None
    longitude: float | None = None
    x: float | None = Field(default=None, description="Given if the coordinates are not geographic.")
    y: float | None = None
    take: list[str] = Field(description="The names of the items to take here.")
    items: list[int] = Field(description="The numbers of the items to take here.")
    leg: float = Field(description="The distance from the stop before.")
    arrival: float = Field(description="The time since the start, when driving with the expected load.")
    expected_load: float
    quantile_load: float = Field(description="The load stays within this, with probability α.")
    interpolated: bool = Field(description="Whether `quantile_load` is estimated from that of other stops.")


class Route(Report):
    """The stops of a solution, in order."""

    name: str = Field(description="The instance's name.")
    alpha: float
    objective: float | None
    feasible: bool
    stops: list[Stop]


def route(instance: Instance, solution: Solution, spec: ProblemSpec | None = None) -> Route:
    """A solution's stops, from start to return. The last `quantile_load` is the result's `promise.load`."""
    problem = Problem.of(instance, spec or ProblemSpec())
    trip = Trip(problem, problem.plan(solution))
    return Route(
        name=instance.name,
        alpha=problem.alpha,
        objective=trip.objective,
        feasible=not any(violations(trip)),
        stops=list(stops_of(trip)),
    )


def stops_of(trip: Trip) -> Iterator[Stop]:
    instance, tour = trip.problem.instance, trip.plan.tour
    expected, times = trip.by_leg(trip.problem.expected_weights)
    quantiles, interpolated = _quantiles(trip)
    legs, arrivals = np.append(0, trip.legs), np.append(0, times.cumsum())
    axes, coordinates = _coordinates(instance)
    for stop, city in enumerate([*tour.tolist(), 0]):
        # The vehicle returns with the load of its last leg.
        leg = min(stop, len(tour) - 1)
        items = (trip.items[trip.on_board[stop - 1] if stop else 0 : trip.on_board[leg]] + 1).tolist()
        yield Stop(
            stop=stop,
            name=city_name(instance, city + 1),
            city=city + 1,
            **dict(zip(axes, coordinates[city].tolist(), strict=False)),
            take=[item_name(instance, item) for item in items],
            items=items,
            leg=legs[stop],
            arrival=arrivals[stop],
            expected_load=expected[leg],
            quantile_load=quantiles[leg],
            interpolated=bool(interpolated[leg]),
        )


def _quantiles(trip: Trip) -> tuple[Floats, Flags]:
    """The load that each leg stays within with probability α, and whether that load is interpolated."""
    rule = trip.problem.rule
    counts, places = np.unique(np.append(0, trip.on_board), return_inverse=True)
    loads, interpolated = np.zeros(len(counts)), np.zeros(len(counts), dtype=np.bool_)
    if len(trip.items):
        loads[1:], interpolated[1:] = rule.loads_so_far(trip.items, counts[1:])
        # Match the evaluation to the last digit: it adds the weights up in another order.
        loads[-1] = rule.load(trip.plan.packed)
    return loads[places[1:]], interpolated[places[1:]]


def city_name(instance: Instance, number: int) -> str:
    return instance.city_names[number - 1] if instance.city_names else f"City {number}"


def item_name(instance: Instance, number: int) -> str:
    return instance.item_names[number - 1] if instance.item_names else f"Item {number}"


def _coordinates(instance: Instance) -> tuple[tuple[str, ...], Floats]:
    """The coordinates' field names in a `Stop`, and their values. Made-up coordinates get no names."""
    if (degrees := instance.degrees) is not None:
        return ("latitude", "longitude"), degrees
    matrix = instance.distance_matrix
    is_made_up = matrix is not None and np.allclose(instance.coordinates, lay_out(matrix), rtol=1e-9, atol=0)
    return () if is_made_up else ("x", "y"), instance.coordinates
