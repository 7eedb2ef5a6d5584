import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import stats

import ccttp
from ccttp.model.validation import input_error

INSTANCE = ccttp.Instance(
    coordinates=[[0, 0], [3, 4]],
    profits=[50, 60, 70],
    weights=[30, 40, 20],
    item_cities=[2, 2, 2],
    capacity=100,
    rent=1,
)
PAIR = ccttp.Solution(tour=[1, 2], items=[1, 2])


def evaluation(alpha=0.9, objective="nominal", **keys):
    spec = ccttp.ProblemSpec(scenarios={"kind": "distribution", **keys}, alpha=alpha, objective=objective)
    return ccttp.evaluate(INSTANCE, PAIR, spec)


@pytest.mark.parametrize(
    ("keys", "probability"),
    [
        ({"distribution": "normal", "spread": 10}, stats.norm.cdf(30 / 200**0.5)),
        ({"distribution": "normal", "spread": [6, 8, 99], "correlation": 0.5}, stats.norm.cdf(30 / 148**0.5)),
        ({"distribution": "lognormal", "spread": 0.5, "relative": True, "bound": "chebyshev"}, 900 / 1525),
        ({"spread": 20, "bound": "chebyshev"}, 900 / (900 + 800 / 3)),
        ({"spread": 20, "bound": "hoeffding"}, 1 - math.exp(-900 / 1600)),
        ({"spread": 20, "correlation": 1}, 70 / 80),
        ({"spread": 15}, 1),
        ({"spread": 0, "distribution": "lognormal"}, 1),
    ],
)
def test_the_probability_is_that_of_the_bound_and_decides_what_is_feasible(keys, probability):
    found = evaluation(**keys)
    assert found.feasible_probability == pytest.approx(probability)
    assert found.feasible == (probability >= 0.9) == (found.promise.load <= 100)
    assert found.promise.about == "distribution"
    assert found.objective == pytest.approx(110 - 5 - 5 / 0.37)


def test_another_objective_is_taken_over_a_sample_that_is_always_the_same():
    found = evaluation(objective="conditional", spread=10)
    assert found == evaluation(objective="conditional", spread=10)
    assert found.objective == pytest.approx(np.mean([each.score for each in found.scenarios]))
    assert len({each.weight for each in found.scenarios}) == 200


def test_uniform_weights_can_be_sure_to_fit():
    assert [evaluation(alpha=1, spread=spread).feasible for spread in (15, 15.01)] == [True, False]


def test_weights_that_may_be_negative_get_a_warning():
    assert ["less than 0" in str(evaluation(spread=spread).warnings) for spread in (30, 31)] == [False, True]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"spread": [1, 2]}, "scenarios.spread: there are 2 spreads, but the instance has 3 items"),
        ({"spread": [1, -2, 3]}, "scenarios.spread[1]: should be greater than or equal to 0"),
        ({"spread": "1"}, "scenarios.spread: should be a valid number"),
        ({"spread": 1, "bound": "hoeffding", "correlation": 0.1}, "needs independent weights"),
        ({"spread": 1, "bound": "hoeffding", "distribution": "normal"}, "needs bounded weights"),
        ({"spread": 1, "distribution": "normal", "alpha": 1}, "alpha: must be below 1"),
        ({"spread": 1, "alpha": 1 - 1e-12}, "`chebyshev` has no such limit"),
    ],
)
def test_bad_input_is_refused_with_its_cause(keys, message):
    with pytest.raises((ccttp.InputError, ValidationError)) as caught:
        evaluation(**keys)
    error = caught.value
    assert message in str(input_error(error.errors()[0]) if isinstance(error, ValidationError) else error)
