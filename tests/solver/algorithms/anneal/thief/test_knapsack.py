import dataclasses

import numpy as np
import pytest

import ccttp
from ccttp.algorithms.anneal.common.clock import Clock, Stage
from ccttp.algorithms.anneal.common.fixed_tour import ItemsByCity
from ccttp.algorithms.anneal.thief.knapsack import anneal_packing, is_knapsack
from ccttp.solving.solve import start_run

PACKINGS = (np.arange(2**14)[:, np.newaxis] >> np.arange(14)) & 1


@pytest.mark.parametrize("objective", ["conditional", "nominal"])
@pytest.mark.parametrize(("seed", "scenarios"), list(enumerate([2, 7, 8, 9, 30, 41])))
def test_it_finds_the_best_packing_that_fits_often_enough(seed, scenarios, objective):
    rng = np.random.default_rng(seed)
    instance = dataclasses.replace(
        ccttp.generate(15, item_type="uncorr", capacity_class=5, seed=seed), rent=0
    )
    rows, probabilities = (
        instance.weights * rng.gamma(4, 1 / 4, (scenarios, 14)),
        rng.dirichlet([5] * scenarios),
    )
    rows[np.argmin(probabilities), 5] = 1e15
    table = {"kind": "explicit", "weights": rows.tolist(), "probabilities": probabilities.tolist()}
    spec = ccttp.RunSpec(
        scenarios=table,
        alpha=0.7,
        objective=objective,
        excluded_items=[1],
        max_iterations=10**6,
        time_limit_s=600,
    )
    run = start_run(instance, spec)
    fixed_tour, clock = ItemsByCity(run).along(np.arange(16, dtype=np.int32)), Clock(run)
    start = fixed_tour.score(np.zeros(14, bool))
    for end_s in np.linspace(0, 0.9 * clock.end_s, 6)[1:]:
        start = anneal_packing(fixed_tour, start, Stage(clock, clock.now_s, end_s, 0.5, 0.03), rng)

    feasible = ((instance.capacity >= PACKINGS @ rows.T) @ probabilities >= 0.7) & (PACKINGS[:, 0] == 0)
    if objective == "nominal":
        feasible &= PACKINGS @ (probabilities @ rows) <= instance.capacity
    assert is_knapsack(run.problem)
    assert start.objective == pytest.approx((PACKINGS[feasible] @ instance.profits).max())
