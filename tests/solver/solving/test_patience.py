import itertools

import pytest

import ccttp
from ccttp.search.budget import Budget
from ccttp.solving.solve import start_run


def test_each_gain_renews_the_patience(clock):
    class Slowing(ccttp.Algorithm):
        name: str = "slowing"

        def search(self, run):
            for count in (1, 2, 3):
                clock.advance(0.4)
                run.offer(ccttp.Solution(tour=[1, 2, 3, 4], items=list(range(1, count + 1))))
            while run.goes_on():
                clock.advance(0.001)

    instance = ccttp.Instance(
        coordinates=[[0, 0]] * 4, profits=[1] * 3, weights=[1] * 3, item_cities=[2, 3, 4], capacity=9, rent=0
    )
    result = ccttp.solve(instance, ccttp.RunSpec(algorithm=Slowing(), patience_s=0.5, time_limit_s=600))
    run = result.statistics
    assert (result.objective, run.stop_reason) == (3, "patience")
    assert (run.time_to_best_s, run.runtime_s) == pytest.approx((1.2, 1.7), abs=0.01)


@pytest.mark.parametrize("visit", ["all", "packed"])
def test_anneal_plans_for_its_patience_and_not_for_a_distant_limit(visit, clock):
    instance = ccttp.generate(60, capacity_class=3)
    patient = ccttp.solve(instance, ccttp.RunSpec(visit=visit, patience_s=0.1, time_limit_s=36_000, seed=1))
    brief = ccttp.solve(
        instance, ccttp.RunSpec(visit=visit, max_iterations=300_000, time_limit_s=600, seed=1)
    )
    assert patient.statistics.stop_reason == "patience"
    assert patient.objective >= 0.98 * brief.objective > 0


def test_the_time_limit_still_ends_a_run(clock):
    result = ccttp.solve(ccttp.generate(60), ccttp.RunSpec(patience_s=600, time_limit_s=0.1))
    assert result.statistics.stop_reason == "time_limit"


@pytest.mark.parametrize("readings_in_time", range(6))
def test_a_limit_that_passes_during_a_check_is_not_taken_for_patience(monkeypatch, readings_in_time):
    run = start_run(ccttp.generate(10), ccttp.RunSpec(time_limit_s=100))
    readings = itertools.chain([0] * readings_in_time, itertools.repeat(101))
    monkeypatch.setattr(Budget, "elapsed_s", property(lambda _: next(readings)))
    while run.goes_on():
        pass
    assert run.stop_reason == "time_limit"
