"""The chance constraint: the load fits with probability α, and in at least one scored scenario."""

from collections.abc import Iterator
from dataclasses import dataclass

from ccttp.model.arrays import Flags
from ccttp.model.constraints.violation import Violation
from ccttp.model.problem import Problem
from ccttp.model.schedule import Schedule
from ccttp.model.trip import Trip
from ccttp.model.vehicle import VehicleType


@dataclass(frozen=True)
class Overload(Violation):
    trip: Trip
    label: str

    @property
    def reason(self) -> str:
        problem, assessment, vehicle = self.trip.problem, self.trip.assessment, self.trip.vehicle
        capacity, load, whose = (
            vehicle.capacity,
            assessment.promise.load or 0.0,
            self.label and f" of {self.label}",
        )
        if load > vehicle.limit:
            return (
                f"the load{whose} fits with probability {assessment.probability:g}, below alpha = "
                f"{problem.alpha:g}; it needs a capacity of {load:.6g}, which is {load - capacity:.6g} more "
                "than there is"
            )
        lightest = problem.scored_table.totals(self.trip.plan.packed).min()
        which = "mean load" if problem.objective.at_means else "lightest sampled load"
        return f"the {which}{whose} of {lightest:.6g} does not fit in the capacity of {capacity:.10g}"


def overloads(schedule: Schedule) -> Iterator[Violation]:
    for trip, label in schedule.labelled_trips():
        if not fits(trip.problem, trip.vehicle, trip.plan.packed):
            yield Overload(trip, label)


def fits(problem: Problem, vehicle: VehicleType, packed: Flags) -> bool:
    """Whether one trip of the vehicle may take these items."""
    table = problem.scored_table
    is_scored = table.probabilities[table.totals(packed) <= vehicle.limit].any()
    return bool(is_scored) and problem.rule_for(vehicle).admits(packed, vehicle.limit)
