"""Attempts at a fleet's job, whose best plan is the one that serves most, at any objective."""

import pytest

import ccttp
from ccttp_store import instances, jobs, lifecycle
from ccttp_store.lifecycle import Checkpoint
from ccttp_worker import attempt
from ccttp_worker.attempt import Attempt
from ccttp_worker.resuming import joined
from tests.api.town import fleet, town
from tests.results import result_of


def claimed(engine, **changes):
    spec = ccttp.RunSpec(**fleet(**changes), time_limit_s=5, max_iterations=2000)
    lifecycle.submit(engine, instances.add(engine, town())[0]["id"], spec)
    return spec, lifecycle.claim(engine, lease_s=-1)


def test_an_attempt_that_serves_more_wins_at_a_lower_objective_and_starts_the_trace_afresh():
    result = joined(result_of(-2, -1), result_of(-9, -8), newly_served=1)
    assert (result.objective, result.trace) == (-8, [(2.5, 101, -9), (3, 102, -8)])


def test_an_attempt_that_serves_less_loses_at_a_higher_objective():
    earlier = result_of(-9, -8)
    result = joined(earlier, result_of(-1), newly_served=-1)
    assert (result.objective, result.trace) == (-8, earlier.trace)


@pytest.mark.parametrize(("trips", "unserved"), [(2, 0), (1, 2)])
def test_a_job_is_resumed_from_a_plan_that_leaves_items_unserved(engine, trips, unserved):
    spec, lost = claimed(engine, max_trips=trips)
    one_site = ccttp.solve(town(), spec.model_copy(update={"excluded_items": [1, 2, 4]}))
    earlier = one_site.model_copy(update={"feasible": False, "unserved": [1, 2, 4]})
    lifecycle.renew(engine, lost, -1, Checkpoint(0.1, 0, 0, earlier, unserved=3))
    lifecycle.expire_leases(engine)
    Attempt(engine, lifecycle.claim(engine, lease_s=60), 60, lambda: False).run()
    job = jobs.describe_with_trace(engine, lost.job_id)
    assert (job["status"], job["attempts"], job["unserved"]) == ("succeeded", 2, unserved)
    objectives = [objective for *_, objective in job["trace"]]
    assert objectives == sorted(objectives) and objectives[-1] == job["best_objective"] < earlier.objective
    assert len(jobs.result(engine, lost.job_id)[0].items) == 4 - unserved


def test_a_heartbeat_stores_a_plan_that_serves_more_though_its_objective_is_lower(engine, monkeypatch):
    spec, claim = claimed(engine)
    running, stored = Attempt(engine, claim, 60, lambda: False), []
    served = ccttp.solve(town(), spec)

    def solve_from_home_and_then_from_a_plan(instance, spec, on_progress, stop):
        def beat(progress):
            on_progress(progress)
            running._beat()
            job = jobs.describe(engine, claim.job_id)
            stored.append((job["unserved"], job["best_objective"]))

        for start in (None, served.solution):
            brief = spec.model_copy(update={"initial_solution": start, "time_limit_s": 1e-9})
            result = ccttp.solve(instance, brief, on_progress=beat)
        return result

    monkeypatch.setattr(attempt, "FIRST_BEAT_S", 600)
    monkeypatch.setattr(attempt, "solve", solve_from_home_and_then_from_a_plan)
    running.run()
    assert (stored[0], stored[-1]) == ((4, 0), (0, served.objective))
