import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from ccttp import RunSpec
from ccttp_store import changes, jobs, lifecycle, tallies
from ccttp_store.lifecycle import Checkpoint
from tests.processes import eventually
from tests.results import result_of

LIVE, EXPIRED = 60, -1


@pytest.fixture
def job_id(engine, example_id):
    return lifecycle.submit(engine, example_id, RunSpec())["id"]


def lose_attempt(engine, result=None):
    claim = lifecycle.claim(engine, LIVE)
    lifecycle.renew(engine, claim, EXPIRED, result and Checkpoint.of(result))
    lifecycle.expire_leases(engine)
    return claim


def test_racing_workers_claim_each_job_once(engine, example_id):
    submitted = [lifecycle.submit(engine, example_id, RunSpec())["id"] for _ in range(20)]
    with ThreadPoolExecutor(8) as pool:
        claims = list(pool.map(lambda _: lifecycle.claim(engine, LIVE), range(30)))
    assert sorted(claim.job_id for claim in claims if claim) == sorted(submitted)


def test_a_job_that_was_handed_back_keeps_its_place(engine, example_id, job_id):
    lifecycle.submit(engine, example_id, RunSpec())
    assert lifecycle.release(engine, lifecycle.claim(engine, LIVE), result_of(1)) == "queued"
    assert lifecycle.claim(engine, LIVE).job_id == job_id


def test_a_live_lease_is_left_alone(engine, job_id):
    lifecycle.renew(engine, lifecycle.claim(engine, EXPIRED), LIVE, None)
    assert lifecycle.expire_leases(engine) == []
    assert jobs.status(engine, job_id) == "running"


def test_the_next_attempt_is_given_what_the_lost_one_stored(engine, job_id):
    lose_attempt(engine, result_of(1, 2))
    claim = lifecycle.claim(engine, LIVE)
    assert (claim.attempt, claim.earlier) == (2, result_of(1, 2))


@pytest.mark.parametrize("taken_over", [False, True])
def test_a_worker_that_lost_its_lease_writes_nothing(engine, job_id, taken_over):
    stale = lose_attempt(engine, result_of(1))
    if taken_over:
        lifecycle.claim(engine, LIVE)
    before = jobs.describe(engine, job_id)
    assert not lifecycle.renew(engine, stale, LIVE, Checkpoint.of(result_of(9)))
    assert lifecycle.succeed(engine, stale, result_of(9)) is None
    assert lifecycle.release(engine, stale, result_of(9)) is None
    assert lifecycle.fail(engine, stale, "late", None) is None
    assert jobs.describe(engine, job_id) == before


def test_three_lost_attempts_fail_the_job_and_keep_its_solution(engine, job_id):
    lose_attempt(engine, result_of(4))
    lose_attempt(engine)
    assert jobs.status(engine, job_id) == "queued"
    lose_attempt(engine)
    job = jobs.describe(engine, job_id)
    assert job["status"] == "failed"
    assert "3 attempts" in job["error"]
    assert sum(bucket["events"] for bucket in tallies.read(engine)[tallies.LOST]) == 3
    result, final = jobs.result(engine, job_id)
    assert (result.objective, result.statistics.stop_reason, final) == (4, "stopped", True)


def test_handing_back_is_not_a_lost_attempt(engine, job_id):
    for _ in range(3):
        lifecycle.release(engine, lifecycle.claim(engine, LIVE), result_of(1))
    lose_attempt(engine)
    assert jobs.status(engine, job_id) == "queued"


def test_a_cancelled_job_is_never_claimed(engine, job_id):
    lifecycle.cancel(engine, job_id)
    assert lifecycle.claim(engine, LIVE) is None


def test_a_cancel_outlives_the_worker_that_should_have_seen_it(engine, job_id):
    lifecycle.claim(engine, EXPIRED)
    lifecycle.cancel(engine, job_id)
    lifecycle.expire_leases(engine)
    assert jobs.status(engine, job_id) == "cancelled"


def test_a_cancel_does_not_wait_for_a_silent_workers_whole_lease(engine, job_id):
    lifecycle.claim(engine, 3600)
    lifecycle.cancel(engine, job_id)
    assert [job["status"] for job in eventually(lambda: lifecycle.expire_leases(engine))] == ["cancelled"]
    assert set(tallies.read(engine)) == {tallies.STARTED, "cancelled"}


def test_a_dead_task_frees_only_the_job_that_it_still_holds(engine, job_id):
    lifecycle.claim(engine, LIVE, "first")
    assert [job["status"] for job in lifecycle.abandon(engine, "first", "it crashed")] == ["queued"]
    lifecycle.claim(engine, LIVE, "second")
    assert lifecycle.abandon(engine, "first", "it crashed") == []


def test_a_search_that_ran_to_its_end_succeeds_despite_a_late_cancel(engine, job_id):
    claim = lifecycle.claim(engine, LIVE)
    lifecycle.cancel(engine, job_id)
    assert lifecycle.succeed(engine, claim, result_of(1, stop_reason="time_limit")) == "succeeded"


def test_progress_without_a_better_solution_still_updates_the_statistics(engine, job_id):
    claim = lifecycle.claim(engine, LIVE)
    lifecycle.renew(engine, claim, LIVE, Checkpoint.of(result_of(3)))
    lifecycle.renew(engine, claim, LIVE, Checkpoint(7.5, 40, 400))
    result, _ = jobs.result(engine, job_id)
    assert (result.objective, result.statistics.runtime_s, result.statistics.iterations) == (3, 7.5, 40)


def test_a_change_is_announced(engine, job_id):
    claim = lifecycle.claim(engine, LIVE)
    heard, stop = [], threading.Event()
    listener = threading.Thread(target=lambda: heard.extend(changes.listen(engine, stop)))
    listener.start()
    try:
        eventually(lambda: lifecycle.renew(engine, claim, LIVE, None) and heard)
    finally:
        stop.set()
        listener.join()
    assert set(heard) == {str(job_id)}
