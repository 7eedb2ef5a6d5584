import numpy as np
import pytest

import ccttp

INSTANCE = ccttp.generate(40, capacity_class=2)


@pytest.mark.parametrize(("count", "is_warned"), [(5, False), (30, True)])
def test_a_table_of_many_like_rows_points_to_history(count, is_warned):
    table = {"kind": "explicit", "probabilities": [1 / count] * count, "weights": [[1] * 39] * count}
    solution = ccttp.Solution(tour=list(range(1, 41)), items=[1])
    found = ccttp.evaluate(INSTANCE, solution, ccttp.ProblemSpec(scenarios=table))
    assert (found.promise.about, found.future_fit) == ("cases", None)
    assert ["`history`" in each for each in found.warnings] == [True] * is_warned


def test_a_sampled_result_tells_how_it_fares_on_fresh_draws():
    weights = {"distribution": "normal", "spread": 0.4, "relative": True}
    spec = ccttp.RunSpec(
        scenarios={"kind": "sampled", "count": 3, **weights},
        alpha=0.9,
        objective="conditional",
        max_iterations=50_000,
        seed=1,
    )
    result = ccttp.solve(INSTANCE, spec)
    truth = ccttp.check_risk(
        INSTANCE, result.solution, ccttp.RiskSpec(seed=1, **weights)
    ).feasible_probability
    assert result.future_fit.lower < result.future_fit.estimate == pytest.approx(truth, abs=0.015)
    assert truth < 0.88
    assert "below alpha" in result.warnings[0]


def test_under_nominal_the_mean_load_must_fit_too():
    table = {"kind": "explicit", "probabilities": [0.9, 0.1], "weights": [[1] * 39, [1e9] * 39]}
    solution = ccttp.Solution(tour=list(range(1, 41)), items=[1])
    found = ccttp.evaluate(INSTANCE, solution, ccttp.ProblemSpec(scenarios=table, objective="nominal"))
    assert (found.feasible, found.objective, found.feasible_probability) == (False, None, 0.9)
    assert found.promise.load == np.float64(1)
