import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ccttp.algorithms.paper.kernels.pack import pack
from tests.solver.algorithms.paper.kernels.states import items_of, random_state, value_of
from tests.solver.strategies import problems, rngs


def plain_pack(value, order, batch):
    best, start, one_by_one = set(), 0, batch == 1
    while start < len(order) and (one_by_one or batch > 1):
        trial = best
        for item in order[start : start + batch]:
            trial = trial | {item} if value(trial | {item}) > -math.inf else trial
        if value(trial) >= value(best):
            best, start = trial, start + batch
        elif one_by_one:
            start += 1
        else:
            batch //= 2
    return best


@given(problems(items=(0, 30)), rngs, st.sampled_from([1, 2, 5, 8]))
def test_pack_takes_what_the_plain_version_takes(problem, rng, batch):
    compiled, state = random_state(problem, rng, empty=True)
    order = rng.permutation(len(state.packed)).astype(np.int32)
    assert pack(compiled, state, order, 0, batch)[0] == len(order)
    assert items_of(state) == plain_pack(lambda items: value_of(problem, state, items), order.tolist(), batch)
    assert state.figures.objective == pytest.approx(value_of(problem, state))
