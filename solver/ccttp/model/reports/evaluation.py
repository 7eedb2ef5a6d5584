"""A solution's figures, computed afresh and never taken from a search's running sums."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from ccttp.model.constraints import violations
from ccttp.model.instance import Instance
from ccttp.model.problem import Problem
from ccttp.model.result import Evaluation, ScenarioOutcome
from ccttp.model.solution import Plan, Solution
from ccttp.model.spec import ProblemSpec
from ccttp.model.table import ScenarioTable
from ccttp.model.trip import Trip


def evaluate(instance: Instance, solution: Solution, spec: ProblemSpec | None = None) -> Evaluation:
    """Score a solution. An infeasible one is no error: `feasible` is false, and `warnings` say why.

    Raises InputError for a solution that is not one of this instance.
    """
    problem = Problem.of(instance, spec or ProblemSpec())
    return evaluate_plan(problem, problem.plan(solution))


def evaluate_plan(problem: Problem, plan: Plan) -> Evaluation:
    trip, items = Trip(problem, plan), np.flatnonzero(plan.packed)
    assessment, broken = trip.assessment, list(violations(trip))
    return Evaluation(
        objective=trip.objective,
        feasible=not broken,
        feasible_probability=assessment.probability,
        tour=(plan.tour + 1).tolist(),
        items=(items + 1).tolist(),
        tour_names=_named(problem.instance.city_names, plan.tour.tolist()),
        item_names=_named(problem.instance.item_names, items.tolist()),
        profit=trip.profit,
        distance=float(trip.legs.sum()),
        scenarios=list(_outcomes(trip, problem.listed_table)),
        promise=assessment.promise,
        future_fit=assessment.future_fit,
        calibration=assessment.calibration,
        warnings=[*(violation.sentence for violation in broken), *assessment.warnings],
    )


def _outcomes(trip: Trip, table: ScenarioTable) -> Iterator[ScenarioOutcome]:
    vehicle, columns = (
        trip.problem.vehicle,
        (table.probabilities, table.totals(trip.plan.packed), trip.times(table)),
    )
    for name, probability, weight, time in zip_longest(table.names, *(each.tolist() for each in columns)):
        fits = weight <= vehicle.limit
        yield ScenarioOutcome(
            name=name,
            probability=probability,
            weight=weight,
            fits=fits,
            travel_time=time if fits else None,
            score=trip.profit - vehicle.rent * time if fits else None,
        )


def _named(names: tuple[str, ...], indices: list[int]) -> list[str] | None:
    return [names[index] for index in indices] if names else None
