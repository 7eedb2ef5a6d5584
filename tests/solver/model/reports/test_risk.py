import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import ccttp
from ccttp import InputError, Instance, ProblemSpec, RiskSpec, Solution, check_risk, evaluate
from tests.solver.strategies import instances, random_tour, rngs


def shuttle(weights, capacity):
    """10 out, empty at speed 1, and 10 back with every item."""
    count = len(weights)
    instance = Instance(
        coordinates=[[0, 0], [10, 0]],
        profits=[100] * count,
        weights=weights,
        item_cities=[2] * count,
        capacity=capacity,
        rent=2,
    )
    return instance, Solution(tour=[1, 2], items=list(range(1, count + 1)))


@pytest.mark.parametrize(
    ("weights", "capacity", "fields", "expected"),
    [
        ([100], 110, {"spread": 20}, 0.75),
        ([100, 50], 170, {"spread": 20}, 1 - 20**2 / 2 / 40**2),
        ([100] * 25, 2550, {"distribution": "normal", "spread": 10}, stats.norm.cdf(1)),
        ([300, 400], 800, {"distribution": "normal", "spread": 0.1, "relative": True}, stats.norm.cdf(2)),
        # Both fall to 0, or one does and the other stays below 1, or their sum does.
        ([0, 0], 1, {"spread": 1}, 1 / 4 + 1 / 2 + 1 / 8),
    ],
)
def test_the_probability_of_fitting_has_its_closed_form(weights, capacity, fields, expected):
    risk = check_risk(*shuttle(weights, capacity), RiskSpec(**fields, seed=1, confidence=0.999))
    low, high = risk.feasible_interval
    assert low < expected < high < low + 0.01


def test_the_scores_of_one_uniform_item_have_their_closed_form():
    risk = check_risk(*shuttle([100], 110), RiskSpec(spread=20, seed=1, confidence=0.999))

    def speed(weight):
        return 1 - 0.9 * weight / 110

    mean = 80 - 20 * math.log(speed(80) / speed(110)) / (speed(80) - speed(110))
    assert risk.score.mean_interval[0] < mean < risk.score.mean_interval[1] < mean + 1
    assert risk.weighted_score == pytest.approx(risk.feasible_probability * risk.score.mean)
    for level, score in risk.score.quantiles.items():
        assert 20 / (80 - score) == pytest.approx(speed(110 - 30 * float(level)), abs=0.002)
        assert risk.weight.quantiles[level] == pytest.approx(80 + 40 * float(level), abs=0.25)


def test_the_interval_covers_the_truth_as_often_as_it_says():
    specs = (RiskSpec(spread=20, samples=200, seed=seed, confidence=0.8) for seed in range(150))
    intervals = [check_risk(*shuttle([100], 110), spec).feasible_interval for spec in specs]
    assert 0.75 < np.mean([low <= 0.75 <= high for low, high in intervals]) < 0.93


@given(instances(), rngs)
def test_without_spread_the_score_is_the_evaluations(instance, rng):
    instance = dataclasses.replace(instance, capacity=instance.weights.sum() + 1)
    items = np.flatnonzero(rng.random(instance.item_count) < 0.6) + 1
    solution = Solution(tour=(random_tour(instance, rng)[:-1] + 1).tolist(), items=items.tolist())
    risk = check_risk(instance, solution, RiskSpec(spread=0, samples=3))
    assert risk.score.mean == pytest.approx(evaluate(instance, solution).objective)


def test_a_load_that_never_fits_has_no_score_and_an_interval_above_zero():
    risk = check_risk(*shuttle([100], 50), RiskSpec(spread=1, samples=100))
    assert (risk.feasible_probability, risk.score, risk.weighted_score) == (0, None, 0)
    assert risk.feasible_interval == pytest.approx((0, 1 - 0.025 ** (1 / 100)))


def test_a_drawn_seed_repeats_the_check_and_never_the_scenarios_of_that_seed():
    instance, solution = shuttle([100], 200)
    risk = check_risk(instance, solution, RiskSpec(spread=20, samples=1))
    assert check_risk(instance, solution, RiskSpec(spread=20, samples=1, seed=risk.seed)) == risk
    scenarios = {"kind": "sampled", "spread": 20, "count": 1, "seed": risk.seed}
    assert (
        evaluate(instance, solution, ProblemSpec(scenarios=scenarios)).scenarios[0].weight != risk.weight.mean
    )


def test_a_solution_of_another_instance_is_refused():
    with pytest.raises(InputError, match="there is no item 2"):
        check_risk(shuttle([1], 5)[0], Solution(tour=[1, 2], items=[2]), RiskSpec(spread=1))


SITES = ccttp.generate(21, capacity_class=5)
HALF = ccttp.Solution(tour=list(range(1, 22)), items=list(range(1, 10)))


@pytest.mark.parametrize("distribution", ["uniform", "normal", "lognormal"])
def test_a_check_under_a_distribution_agrees_with_its_exact_probability(distribution):
    keys = {"distribution": distribution, "spread": 0.8 * SITES.weights, "correlation": 0.4}
    risk = ccttp.check_risk(SITES, HALF, ccttp.RiskSpec(**keys, clip=False, seed=1, confidence=0.999))
    spec = ccttp.ProblemSpec(scenarios={"kind": "distribution", **keys}, objective="nominal")
    low, high = risk.feasible_interval
    assert 0.1 < low - 0.002 <= ccttp.evaluate(SITES, HALF, spec).feasible_probability <= high < 0.95
    assert "correlation 0.4" in risk.assumption


def test_given_rows_are_counted_as_they_are():
    rows = np.outer([0.1, 0.2, 0.3, 50], SITES.weights)
    rows[:, 15] = np.nan
    risk = ccttp.check_risk(SITES, HALF, ccttp.RiskSpec(weights=rows))
    assert (risk.samples, risk.feasible_probability) == (4, 0.75)
    assert risk.weight.mean == pytest.approx(rows[:, :9].sum() / 4)
    rows[:, 2] = np.nan
    with pytest.raises(ccttp.InputError, match="item 3 is packed, but has no weight"):
        ccttp.check_risk(SITES, HALF, ccttp.RiskSpec(weights=rows))
