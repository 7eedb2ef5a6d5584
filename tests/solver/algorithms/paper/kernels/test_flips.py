import math

import numba
import numpy as np
import pytest
from hypothesis import given
from scipy import stats

from ccttp import Instance, ProblemSpec
from ccttp.algorithms.paper.kernels.flips import bit_flip, mutate_and_select, objective_bound
from ccttp.compiling.randomness import new_stream
from ccttp.model.problem import Problem
from tests.solver.algorithms.paper.kernels.states import items_of, random_state, value_of
from tests.solver.strategies import problems, rngs


@numba.njit
def bound(problem, state, items):
    return objective_bound(problem, state, items, len(items))


@given(problems(items=(1, 16)), rngs)
def test_the_bound_never_rejects_an_acceptable_child(problem, rng):
    compiled, state = random_state(problem, rng)
    for count in (1, 1, 2, 3, 5):
        flipped = rng.permutation(len(state.packed)).astype(np.int32)[:count]
        exact = value_of(problem, state, items_of(state) ^ set(flipped.tolist()))
        assert (bound(compiled, state, flipped) == -math.inf) == (exact == -math.inf)
        assert bound(compiled, state, flipped) >= exact - 1e-9 * abs(exact)


@given(problems(), rngs)
def test_bit_flip_keeps_just_the_flips_that_improve(problem, rng):
    compiled, state = random_state(problem, rng)
    order, expected = rng.permutation(len(state.packed)).astype(np.int32), items_of(state)
    for item in order.tolist():
        expected = max(expected, expected ^ {item}, key=lambda items: value_of(problem, state, items))
    assert bit_flip(compiled, state, order, 0) == len(order)
    assert items_of(state) == expected
    assert state.figures.objective == pytest.approx(value_of(problem, state))


@given(problems(items=(1, 16)), rngs)
def test_a_child_replaces_its_parent_when_it_is_feasible_and_no_worse(problem, rng):
    compiled, state = random_state(problem, rng)
    stream = new_stream(rng)
    for _ in range(15):
        parent, flipped = items_of(state), np.full(len(state.packed), -1, dtype=np.int32)
        assert mutate_and_select(compiled, state, 0.2, stream, flipped, 1) == 1
        child = parent ^ set(flipped[flipped >= 0].tolist())
        assert items_of(state) == max(child, parent, key=lambda items: value_of(problem, state, items))


def test_each_bit_flips_on_its_own_at_the_given_rate():
    # Nothing has a profit or a weight, so every child is kept.
    nothing = np.zeros(4)
    instance = Instance(
        coordinates=[[0, 0]], profits=nothing, weights=nothing, item_cities=[1] * 4, capacity=1, rent=1
    )
    rng = np.random.default_rng(0)
    compiled, state = random_state(Problem.of(instance, ProblemSpec()), rng)
    stream, seen = new_stream(rng), np.zeros(16)
    for _ in range(5000):
        parent = state.packed.copy()
        mutate_and_select(compiled, state, 0.25, stream, np.zeros(4, dtype=np.int32), 1)
        seen[(parent ^ state.packed) @ [1, 2, 4, 8]] += 1
    expected = [5000 * 0.25 ** mask.bit_count() * 0.75 ** (4 - mask.bit_count()) for mask in range(16)]
    assert stats.chisquare(seen, expected).pvalue > 0.01
