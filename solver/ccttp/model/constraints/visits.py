"""Under `visit: all` a fleet stops at every site, and no vehicle makes more trips than it may."""

from collections.abc import Iterator
from dataclasses import dataclass

from ccttp.model.arrays import Longs
from ccttp.model.constraints.violation import Violation
from ccttp.model.instance import label_of
from ccttp.model.problem import unserved
from ccttp.model.schedule import Schedule
from ccttp.model.tour import Tour


@dataclass(frozen=True)
class Unvisited(Violation):
    cities: Longs
    names: tuple[str, ...]
    is_shortfall = True

    @property
    def reason(self) -> str:
        others = f", nor are {len(self.cities) - 1} more" if len(self.cities) > 1 else ""
        return f"{label_of('city', self.cities[0], self.names)} is not visited{others}"


@dataclass(frozen=True)
class ExtraTrips(Violation):
    tour: Tour

    @property
    def reason(self) -> str:
        tour = self.tour
        return f"the tour of {tour.name} has {len(tour.trips)} trips, but may have {tour.vehicle.max_trips}"


def unvisited_sites(schedule: Schedule) -> Iterator[Violation]:
    if schedule.problem.fleet and len(cities := unserved(schedule.problem, schedule.plan)[1]):
        yield Unvisited(cities, schedule.problem.instance.city_names)


def extra_trips(schedule: Schedule) -> Iterator[Violation]:
    yield from (ExtraTrips(tour) for tour in schedule.tours if len(tour.trips) > tour.vehicle.max_trips)
