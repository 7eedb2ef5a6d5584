import pytest

import ccttp
from ccttp_store import jobs, lifecycle
from ccttp_worker import attempt
from ccttp_worker.attempt import Attempt


@pytest.fixture
def claim(engine, example_id):
    lifecycle.submit(engine, example_id, ccttp.RunSpec(time_limit_s=600))
    return lifecycle.claim(engine, lease_s=-1)


def test_a_search_that_raises_fails_its_job_with_the_reason_and_its_best(engine, claim, monkeypatch):
    def solve_until_progress(instance, spec, on_progress, stop):
        def report_and_raise(progress):
            on_progress(progress)
            raise MemoryError("out of room")

        return ccttp.solve(instance, spec, on_progress=report_and_raise, stop=stop)

    monkeypatch.setattr(attempt, "solve", solve_until_progress)
    Attempt(engine, claim, 60, lambda: False).run()
    job = jobs.describe(engine, claim.job_id)
    assert (job["status"], job["error"]) == ("failed", "MemoryError: out of room")
    assert jobs.result(engine, claim.job_id)[0].feasible


def test_an_attempt_that_was_taken_over_stops_and_leaves_the_job_alone(engine, claim):
    lifecycle.expire_leases(engine)
    lifecycle.claim(engine, lease_s=60)
    Attempt(engine, claim, 60, lambda: False).run()
    job = jobs.describe(engine, claim.job_id)
    assert (job["status"], job["attempts"], job["best_objective"]) == ("running", 2, None)
