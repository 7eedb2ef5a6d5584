"""The chance constraint: the load fits with probability α, and in at least one scored scenario."""

from collections.abc import Iterator
from dataclasses import dataclass

from ccttp.model.constraints.violation import Violation
from ccttp.model.trip import Trip


@dataclass(frozen=True)
class Overload(Violation):
    trip: Trip

    @property
    def reason(self) -> str:
        problem, assessment = self.trip.problem, self.trip.assessment
        capacity, load = problem.vehicle.capacity, assessment.promise.load or 0.0
        if load > problem.vehicle.limit:
            return (
                f"the load fits with probability {assessment.probability:g}, below alpha = {problem.alpha:g};"
                f" it needs a capacity of {load:.6g}, which is {load - capacity:.6g} more than there is"
            )
        lightest = problem.scored_table.totals(self.trip.plan.packed).min()
        which = "mean load" if problem.objective.at_means else "lightest sampled load"
        return f"the {which} of {lightest:.6g} does not fit in the capacity of {capacity:.10g}"


def overloads(trip: Trip) -> Iterator[Violation]:
    if trip.objective is None or not trip.problem.rule.admits(trip.plan.packed, trip.problem.vehicle.limit):
        yield Overload(trip)
