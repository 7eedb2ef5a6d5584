"""The tour's kernels, against the plain model."""

import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit

from ccttp import ProblemSpec
from ccttp.algorithms.anneal.common.kernels.cooling import Best, Cooling
from ccttp.algorithms.anneal.common.kernels.moves import span
from ccttp.algorithms.anneal.common.regimes import objective_within
from ccttp.algorithms.anneal.routing.annealing import linked_tour_of
from ccttp.algorithms.anneal.routing.kernels import metropolis as annealing
from ccttp.algorithms.anneal.routing.kernels.segment_moves import bound_of, drawn_move
from ccttp.algorithms.anneal.routing.problem import RoutingModel
from ccttp.compiling.randomness import new_stream
from ccttp.model.problem import Problem
from ccttp.model.solution import Plan
from tests.solver import plain
from tests.solver.strategies import instances, rngs, run_of


@njit(_nrt=False, error_model="numpy")
def move_with_bound(problem, linked, stream):
    move = drawn_move(problem, linked, stream)
    first, last = span(move)
    return move, bound_of(problem, linked, move) if first > 0 and last < linked.figures.end else np.nan


class Case:
    """A random tour of a problem with pins, perhaps one-way, whose load always fits."""

    def __init__(self, instance, visit, rng, min_speed):
        changes = {"capacity": 1 + instance.weights.sum(), "min_speed": min_speed}
        if instance.distance_matrix is not None:
            changes["distance_matrix"] = instance.distance_matrix * rng.uniform(
                1, 2, instance.distance_matrix.shape
            )
        instance, pins = dataclasses.replace(instance, **changes), rng.permutation(instance.item_count) + 1
        spec = ProblemSpec(visit=visit, required_items=pins[:1], excluded_items=pins[1:2])
        problem = self.problem = Problem.of(instance, spec)
        packed = (rng.random(instance.item_count) < 0.5) & ~problem.excluded | problem.required
        cities = np.array([0, *rng.permutation(range(1, instance.city_count))], np.int32)
        tour = np.append(problem.trimmed(Plan(cities, packed)).tour, np.int32(instance.city_count))
        self.compiled = RoutingModel(run_of(problem)).compiled(
            objective_within(problem, np.ones(1, bool), np.zeros(1))
        )
        self.linked = linked_tour_of(problem, self.compiled, tour, packed)
        self.linked.figures.price_step = self.linked.figures.price_slope = 0.1
        figures = annealing.Admission(most_load=np.inf), Best(value=-np.inf)
        rows = np.zeros((len(packed), 0))
        self.incumbent = annealing.Incumbent(
            rows, np.zeros(0), np.zeros(0), *figures, self.linked.tour.copy(), packed.copy()
        )
        self.scratch = annealing.Scratch(
            new_stream(rng), self.linked.tour.copy(), np.zeros(len(packed)), np.zeros(3)
        )
        self.anneal(1, 0)

    def anneal(self, temperature, work):
        cooling = Cooling(float(temperature), float(temperature), float(work))
        annealing.anneal_routing(self.compiled, self.linked, self.incumbent, self.scratch, cooling, 1.0)

    @property
    def tour(self):
        return self.linked.tour[: self.linked.figures.end].tolist()

    def value(self, tour, packed):
        return plain.objective(self.problem, tour, np.flatnonzero(packed))


def cases(visits):
    shapes = instances(cities=(4, 30), items=(0, 40), kinds=("EXPLICIT", "EXACT_2D", "CEIL_2D"))
    return st.builds(Case, shapes, st.sampled_from(visits), rngs, st.sampled_from([0.1, 1]))


@given(cases(["packed", "all"]), st.sampled_from([1e-9, 10, 1e4]))
def test_annealing_keeps_a_valid_route_its_true_value_and_the_best_one(case, temperature):
    first = case.value(case.tour, case.linked.packed)
    case.anneal(temperature, 50_000)
    best = case.incumbent.tour[: case.incumbent.tour.argmax()].tolist()
    present = case.linked.figures.profit - case.linked.sums[-1].rent
    for tour, packed, value in (
        (case.tour, case.linked.packed, present),
        (best, case.incumbent.packed, case.incumbent.best.value),
    ):
        case.problem.plan(Plan(np.array(tour), packed).solution())
        assert case.problem.keeps_pins(packed)
        assert value == pytest.approx(case.value(tour, packed), abs=1e-6)
    assert case.incumbent.best.value >= max(first, present) - 1e-6


@given(cases(["all"]))
def test_a_segment_move_costs_at_least_its_bound_and_just_that_at_a_constant_speed(case):
    tour, before = case.tour, case.value(case.tour, case.linked.packed)
    for _ in range(30):
        (a, b, c, d), bound = move_with_bound(case.compiled, case.linked, case.scratch.stream)
        if not np.isnan(bound):
            inner = [
                tour[at]
                for x, y in ((a, b), (c, d))
                for at in (range(x, y + 1) if x <= y else range(x, y - 1, -1))
            ]
            cost = before - case.value(tour[: min(c, d)] + inner + tour[max(a, b) + 1 :], case.linked.packed)
            assert bound <= cost + 1e-6
            assert case.problem.vehicle.speeds.slowdown > 0 or bound == pytest.approx(cost, abs=1e-6)
