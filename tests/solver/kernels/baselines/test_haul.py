import numpy as np
import pytest
from hypothesis import given

from ccttp.kernels.baselines.haul import OBJECTIVE, evaluate_from
from tests.solver.kernels.baselines.hauls import random_haul, value_of
from tests.solver.strategies import problems, rngs


@given(problems(), rngs)
def test_an_evaluation_from_any_position_gives_the_plain_objective(problem, rng):
    thief, haul = random_haul(problem, rng)
    values = [
        haul.figures[OBJECTIVE],
        *(evaluate_from(thief, haul, first) for first in range(len(haul.tour))),
    ]
    assert np.array(values) == pytest.approx(value_of(problem, haul))
