"""With few items among many cities, the work for a scenario follows the items."""

import dataclasses
import tracemalloc

import numpy as np
import pytest

import ccttp
from ccttp.model.vehicle import Speeds

CITIES, ITEMS, SCENARIOS = 3000, 20, 1000
INSTANCE = dataclasses.replace(
    ccttp.generate(CITIES),
    profits=[9000] * ITEMS,
    weights=[10] * ITEMS,
    item_cities=2 + 100 * np.arange(ITEMS),
    capacity=150,
    rent=0.01,
)
SAMPLED = {"kind": "sampled", "spread": 5, "count": SCENARIOS}
SOLUTION = ccttp.Solution(tour=list(range(1, CITIES + 1)), items=list(range(1, 11)))


@pytest.mark.parametrize("report", [ccttp.evaluate, ccttp.route, ccttp.why_not])
def test_a_report_works_out_speeds_only_where_the_load_changes(report, monkeypatch):
    sizes, at = [], Speeds.at
    monkeypatch.setattr(Speeds, "at", lambda speeds, loads: sizes.append(loads.size) or at(speeds, loads))
    report(INSTANCE, SOLUTION, ccttp.ProblemSpec(scenarios=SAMPLED))
    assert 0 < sum(sizes) < SCENARIOS * CITIES / 10


@pytest.mark.parametrize("name", ["anneal", "ea", "s5", "c5"])
def test_no_search_and_no_why_not_holds_a_number_for_each_scenario_and_city(name):
    ccttp.compile_kernels()
    spec = ccttp.RunSpec(
        scenarios=SAMPLED, algorithm={"name": name}, max_iterations=1, time_limit_s=600, seed=1
    )
    ccttp.evaluate(INSTANCE, SOLUTION, spec)
    tracemalloc.start()
    try:
        ccttp.why_not(INSTANCE, ccttp.solve(INSTANCE, spec).solution, spec)
        assert tracemalloc.get_traced_memory()[1] < 8 * SCENARIOS * CITIES / 2
    finally:
        tracemalloc.stop()
