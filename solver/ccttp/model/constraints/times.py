"""At the mean weights, every visit starts before its place closes, and every tour ends within its shift."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ccttp.model.constraints.violation import Violation
from ccttp.model.instance import label_of
from ccttp.model.schedule import Schedule
from ccttp.model.tour import Tour


@dataclass(frozen=True)
class Closed(Violation):
    tour: Tour
    visit: int

    @property
    def reason(self) -> str:
        tour, visit = self.tour, self.visit
        place = label_of("city", tour.cities[visit], tour.problem.instance.city_names)
        arrival, closes = tour.expected.arrivals[visit], tour.closes[visit]
        return f"the tour of {tour.name} reaches {place} at {arrival:.6g}, after it closes at {closes:.6g}"


@dataclass(frozen=True)
class Overtime(Violation):
    tour: Tour

    @property
    def reason(self) -> str:
        name, duration = self.tour.name, self.tour.duration
        excess = duration - self.tour.vehicle.max_duration
        return f"the tour of {name} takes {duration:.6g}, which is {excess:.3g} more than its shift"


def delays(schedule: Schedule) -> Iterator[Violation]:
    for tour in schedule.tours:
        # One late visit makes the following ones late too, so only the first is named.
        for visit in np.flatnonzero(tour.is_late(tour.expected))[:1].tolist():
            yield Closed(tour, visit)
        if tour.overruns(tour.expected):
            yield Overtime(tour)
