"""What a feasible solution must meet. A constraint is a function from a trip to its violations."""

from collections.abc import Callable, Iterator

from ccttp.model.constraints.capacity import overloads
from ccttp.model.constraints.pins import broken_pins
from ccttp.model.constraints.violation import Violation
from ccttp.model.errors import InputError
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan
from ccttp.model.trip import Trip

# The quickest first, since a search asks only whether there is any violation.
CONSTRAINTS: tuple[Callable[[Trip], Iterator[Violation]], ...] = (broken_pins, overloads)


def violations(trip: Trip) -> Iterator[Violation]:
    for constraint in CONSTRAINTS:
        yield from constraint(trip)


def feasible_objective(problem: Problem, plan: Plan) -> float | None:
    """The objective that an evaluation would report, or None for a plan that is infeasible."""
    trip = Trip(problem, plan)
    return None if any(violations(trip)) else trip.objective


def require_feasible(problem: Problem, plan: Plan, field: str, opening: str = "") -> None:
    """Raises InputError if the plan is infeasible. The message is `opening` and the first violation."""
    for violation in violations(Trip(problem, plan)):
        raise InputError(opening + violation.reason, field=field)
