"""No bound is above a move's true cost, so none rejects a move that the exact cost would accept."""

import dataclasses

import numba
import numpy as np
import pytest
from hypothesis import given, settings

from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity
from ccttp.algorithms.anneal.thief.annealing import annealing_problem_of, annealing_state_of
from ccttp.algorithms.anneal.thief.kernels.annealing_state import (
    excess_after,
    net_profit,
    reload,
    update_sums,
)
from ccttp.algorithms.anneal.thief.kernels.bounds import (
    convex_bound,
    flips_bound,
    lightest_bound,
)
from ccttp.algorithms.anneal.thief.kernels.moves import inner_rent, links, rearrange
from ccttp.tours.kernels.geometry import geometry_of
from tests.solver import plain
from tests.solver.strategies import feasible_packing, problems, random_tour, rngs, run_of

small_problems = problems(cities=(3, 14), items=(2, 16))


@numba.njit(_nrt=False)
def measure(problem, state, move, items, count, scratch):
    """Everything that the tests compare, from one compiled function, and then the move made."""
    reload(problem, state, scratch)
    before = net_profit(state)
    first, last = min(move[2], move[3]), max(move[0], move[1])
    into, between, out = links(problem, state, move)
    outer = into * state.prefixes[first - 1].rate + out * state.prefixes[last].rate
    outer -= state.prefixes[last + 1].rent - state.prefixes[first - 1].rent
    figures = (
        outer + lightest_bound(state, move, between),
        outer + convex_bound(problem, state, move, between),
        outer + inner_rent(problem, state, move, between),
        flips_bound(problem, state, items, count),
        excess_after(problem, state, items, count),
    )
    rearrange(problem, state, move)
    update_sums(problem, state, first - 1, last + 1)
    return (*figures, before, net_profit(state))


class Case:
    """A random state, often overloaded, and a move in it."""

    def __init__(self, problem, rng):
        instance = self.instance = problem.instance
        self.tour = random_tour(instance, rng)
        by_city = ItemsByCity(run_of(problem))
        start = by_city.along(self.tour).score(feasible_packing(problem, rng))
        self.fits = start.totals <= problem.vehicle.limit
        self.problem, _ = annealing_problem_of(
            by_city, geometry_of(instance.coordinates, instance.metric), start
        )
        self.packed = start.packed | (rng.random(instance.item_count) < rng.choice([0, 0.5]))
        self.state = annealing_state_of(self.problem, start._replace(packed=self.packed))

        first, last = sorted(rng.choice(np.arange(1, instance.city_count), 2, replace=False).tolist())
        cut = int(rng.integers(first, last))
        later, earlier = [cut + 1, last], [first, cut]
        later, earlier = later[:: rng.choice([1, -1])], earlier[:: rng.choice([1, -1])]
        self.move = (*later, *earlier)
        order = [*range(first), *segment(*later), *segment(*earlier), *range(last + 1, len(self.tour))]
        self.moved = self.tour[order]

        self.items = rng.permutation(instance.item_count)[: rng.integers(1, 4)].astype(np.int32)
        self.flipped = self.packed.copy()
        self.flipped[self.items] ^= True
        scratch = np.zeros(instance.item_count, dtype=np.int32)
        figures = measure(self.problem, self.state, self.move, self.items, len(self.items), scratch)
        names = ("lightest", "convex", "exact", "flips", "excess", "before", "after")
        vars(self).update(zip(names, figures, strict=True))
        self.slack = 1e-9 * (1 + abs(self.before) + abs(self.after))

    def value(self, tour, packed):
        """Profit less the lanes' rents, with the pace continued along its tangent beyond the capacity."""
        instance, (least, greatest, slowdown) = self.instance, self.problem.speeds
        value = instance.profits[packed].sum()
        lanes = self.problem.weights.reshape(instance.item_count, -1).T
        for rent, weights in zip(self.problem.rents.ravel(), lanes, strict=True):
            load = 0
            for city, leg in zip(tour[:-1], plain.legs(instance, tour[:-1]), strict=True):
                load += weights[packed & (instance.item_cities - 1 == city)].sum()
                over = max(load - instance.capacity, 0)
                value -= rent * leg * (1 / (greatest - slowdown * (load - over)) + over * slowdown / least**2)
        return value

    def cost(self, tour, packed):
        return self.value(self.tour, self.packed) - self.value(tour, packed)


def segment(entry, leaving):
    return range(entry, leaving + 1) if entry <= leaving else range(entry, leaving - 1, -1)


@settings(max_examples=150)
@given(small_problems, rngs)
def test_the_lightest_bound_never_rejects_an_acceptable_move(problem, rng):
    case = Case(problem, rng)
    assert case.lightest <= case.cost(case.moved, case.packed) + case.slack


@settings(max_examples=150)
@given(small_problems, rngs)
def test_the_tangent_and_jensen_bound_never_rejects_an_acceptable_move(problem, rng):
    case = Case(problem, rng)
    assert case.convex <= case.cost(case.moved, case.packed) + case.slack


@settings(max_examples=150)
@given(problems(cities=(3, 14), items=(2, 16), kinds=["EXACT_2D"]), rngs)
def test_the_jensen_bound_holds_on_a_map_whose_legs_are_shorter_than_1(problem, rng):
    instance = problem.instance
    tiny = dataclasses.replace(instance, coordinates=instance.coordinates / 2e5, rent=instance.rent * 2e5)
    case = Case(dataclasses.replace(problem, instance=tiny), rng)
    assert case.convex <= case.cost(case.moved, case.packed) + case.slack


@settings(max_examples=150)
@given(small_problems, rngs)
def test_the_flips_bound_never_rejects_acceptable_flips(problem, rng):
    case = Case(problem, rng)
    cost = case.cost(case.tour, case.flipped)
    assert case.flips <= cost + case.slack + 1e-9 * abs(cost)


@given(small_problems, rngs)
def test_the_bounds_are_exact_where_the_load_does_not_slow_the_thief(problem, rng):
    instance = dataclasses.replace(problem.instance, min_speed=1)
    case = Case(dataclasses.replace(problem, instance=instance), rng)
    assert [case.lightest, case.convex] == pytest.approx([case.exact] * 2, abs=case.slack)
    assert case.flips == pytest.approx(case.cost(case.tour, case.flipped), abs=case.slack)


@given(small_problems, rngs)
def test_a_move_costs_and_does_what_it_says(problem, rng):
    case = Case(problem, rng)
    assert case.before == pytest.approx(case.value(case.tour, case.packed), abs=case.slack)
    assert case.after == pytest.approx(case.value(case.moved, case.packed), abs=case.slack)
    assert case.exact == pytest.approx(case.before - case.after, abs=case.slack)
    assert case.state.tour.tolist() == case.moved.tolist()
    assert case.state.positions[case.moved].tolist() == list(range(len(case.moved)))


@given(small_problems, rngs)
def test_the_excess_is_the_most_by_which_a_scenario_is_on_the_wrong_side(problem, rng):
    case = Case(problem, rng)
    over = problem.weights[:, case.flipped].sum(axis=1) - problem.instance.capacity
    assert case.excess == pytest.approx(max(0, *np.where(case.fits, over, -over)), abs=1e-6)
