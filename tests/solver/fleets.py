"""Seeded problems that mix every feature of a fleet, and a small one whose figures are easy to work out."""

import math
from typing import NamedTuple

import numpy as np

import ccttp
from ccttp.model.problem import Problem
from tests.solver import plain_fleet
from tests.solver.rounds import scenarios_of

CITIES, ITEMS = 11, 13


class FleetCase(NamedTuple):
    instance: ccttp.Instance
    spec: ccttp.ProblemSpec
    vehicles: dict
    tours: list
    means: list

    @property
    def solution(self):
        return ccttp.Solution(tours=self.tours)


def fleet_of(seed, kind="certain", *, is_on_time=False):
    """A problem, and tours that take some of its items and need be neither good nor feasible."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    places = (rng.permutation(CITIES)[:3] + 1).tolist()
    kinds = []
    for name in ("van", "truck")[: pick(1, 2)]:
        returns = pick(True, True, False)
        keys = {
            "count": pick(1, 1, 2),
            "capacity": pick(None, 75, 130),
            "max_speed": pick(None, None, 0.4, 2),
            "min_speed": pick(None, None, 0.3),
            "rent": pick(None, 0, 0.2),
            "distance_cost": pick(0, 0.3),
            "fixed_cost": pick(0, 15),
            "start": pick(*places),
            "end": pick(None, *places) if returns else None,
            "start_time": pick(0, 20),
            "max_duration": pick(None, 100, 180),
            "max_trips": pick(1, 2, 3),
            "unload_at": pick(None, None, places[:1], places[1:]),
            "unload_time": pick(0, 6),
        }
        kinds.append(ccttp.Vehicle(name=name, returns=returns, **keys))
    opens, matrix = rng.choice([0, 0, 30, 70], CITIES), pick(None, rng.uniform(1, 30, (CITIES, CITIES)))
    windows = np.column_stack([opens, opens + rng.choice([25, 90, 160, math.inf], CITIES)])
    instance = ccttp.Instance(
        coordinates=rng.uniform(0, 30, (CITIES, 2)),
        distance_matrix=matrix,
        edge_weight_type=pick("EUC_2D", "EXACT_2D", "DIMACS_2D") if matrix is None else "EXPLICIT",
        profits=rng.uniform(0, 60, ITEMS),
        weights=rng.uniform(5, 60, ITEMS),
        item_cities=rng.integers(1, CITIES, ITEMS, endpoint=True),
        capacity=100,
        rent=0.5,
        min_speed=pick(1, 0.5),
        service_times=pick(None, rng.choice([0, 3, 8], CITIES)),
        time_windows=pick(None, windows, windows),
    )
    scenarios = scenarios_of(kind, instance.weights, rng)
    spec = ccttp.ProblemSpec(vehicles=kinds, scenarios=scenarios, visit=pick("packed", "packed", "all"))
    means = Problem.of(instance, spec).means.tolist()
    case = FleetCase(instance, spec, plain_fleet.vehicles_of(instance, spec), [], means)
    for item in (rng.permutation(ITEMS)[:8] + 1).tolist():
        if is_site(case, instance.item_cities[item - 1]):
            ways = [tours for tours, _, _ in plain_fleet.with_item(instance, case.vehicles, case.tours, item)]
            ways = [tours for tours in ways if not is_on_time or _can_be_driven(case, tours)]
            case = case._replace(tours=pick(*ways)) if ways else case
    for tour in case.tours if spec.visit == "all" else ():
        tour["trips"][0]["items"] = tour["trips"][0]["items"][1:]
    return case


def is_site(case, city):
    return not any(city in (each.start, each.end, *each.unload_at) for each in case.vehicles.values())


def _can_be_driven(case, tours):
    days = plain_fleet.days_of(case.instance, case.vehicles, tours, case.means)
    fits = all(plain_fleet.fitting(case.vehicles, tours, case.means))
    return fits and not any(day.is_late or day.overrun for day in days)


def street(**changes):
    """A depot, three sites and a tip, in a line and 10 apart. Each site has one item, which weighs 4."""
    keys = {
        "coordinates": [[0, 0], [10, 0], [20, 0], [30, 0], [40, 0]],
        "city_names": ("Depot", "Mill", "Kirk", "Moor", "Tip"),
        "profits": [100, 100, 100],
        "weights": [4, 4, 4],
        "item_cities": [2, 3, 4],
        "capacity": 10,
        "rent": 1,
        "min_speed": 1,
    }
    return ccttp.Instance(**keys | changes)


def on_street(**trips_of):
    """A solution for `street`, from each vehicle's trips as lists of stops."""
    return ccttp.Solution(
        tours=[
            {
                "vehicle": name,
                "trips": [{"stops": stops, "items": [city - 1 for city in stops]} for stops in trips],
            }
            for name, trips in trips_of.items()
        ]
    )


def windows(**closing):
    """Windows for `street` that open at 0, from the closing times by the cities' names."""
    return [(0, closing.get(name, math.inf)) for name in street().city_names]
