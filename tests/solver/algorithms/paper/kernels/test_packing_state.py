import numpy as np
import pytest
from hypothesis import given

from ccttp.algorithms.paper.kernels.packing_state import evaluate_from
from tests.solver.algorithms.paper.kernels.states import random_state, value_of
from tests.solver.strategies import problems, rngs


@given(problems(), rngs)
def test_an_evaluation_from_any_position_gives_the_plain_objective(problem, rng):
    compiled, state = random_state(problem, rng)
    values = [
        state.figures.objective,
        *(evaluate_from(compiled, state, first) for first in range(len(state.stretches))),
    ]
    assert np.array(values) == pytest.approx(value_of(problem, state))
