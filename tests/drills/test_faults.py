"""Faults among real processes. After each, every job has ended once and none has got worse."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from ccttp_store.broker import Broker
from tests.api.town import fleet, upload_town
from tests.drills.cluster import Cluster
from tests.processes import PATIENCE_S, eventually
from tests.servers import migrated_database

LONG_S = 600


@pytest.fixture(scope="module")
def shared_cluster(servers, tmp_path_factory):
    with migrated_database(servers) as database_url:
        folder = tmp_path_factory.mktemp("cluster")
        cluster = Cluster(folder, database_url, servers.broker_url, CCTTP_LEASE_S="4")
        try:
            cluster.start_worker(concurrency=2)
            cluster.start_api()
            yield cluster
        finally:
            cluster.stop()


@pytest.fixture
def cluster(shared_cluster):
    """The shared cluster, with one idle worker of two slots."""
    cluster = shared_cluster
    worker, *spare = cluster.live_workers() or [cluster.start_worker(concurrency=2)]
    for other in spare:
        other.stop()
    worker.says("ready")
    yield cluster
    breaches = cluster.breaches()
    # So that one drill that fails does not fail the rest.
    for [job_id] in cluster.query("SELECT id FROM jobs WHERE finished_at IS NULL"):
        cluster.api.post(f"/v1/jobs/{job_id}/cancel")
    cluster.query("TRUNCATE audit")
    assert breaches == {}


@pytest.fixture
def api(cluster):
    return cluster.api


@contextmanager
def down(server, cluster):
    server.stop()
    try:
        yield
    finally:
        server.start()
        cluster.wait_until_ready()


def goes_on(api, path, attempt):
    """Waits for this attempt to store progress, then cancels the job."""
    eventually(lambda: api.read(path)["attempts"] == attempt, PATIENCE_S)
    before = api.read(path)["progress"]["elapsed_s"]
    eventually(lambda: api.read(path)["progress"]["elapsed_s"] > before)
    api.post(f"{path}/cancel")
    job = api.ended(path)
    assert (job["status"], job["attempts"]) == ("cancelled", attempt)


def test_a_job_whose_process_is_killed_goes_on_from_where_it_was(cluster, api):
    path = api.submit(time_limit_s=3, seed=3)
    before = api.reporting(path)
    os.kill(cluster.holder(path, 1)[1], signal.SIGKILL)
    job, result = api.ended(path), api.read(f"{path}/result")
    assert (job["status"], job["attempts"], result["statistics"]["seed"]) == ("succeeded", 2, 3)
    assert result["objective"] >= before["best_objective"]


@pytest.mark.parametrize(("trips", "unserved"), [(2, 0), (1, 2)])
def test_a_fleets_job_goes_on_from_its_best_plan_even_if_that_is_infeasible(cluster, api, trips, unserved):
    path = api.submit(instance_id=upload_town(api)["id"], **fleet(max_trips=trips), time_limit_s=LONG_S)
    eventually(lambda: api.reporting(path)["unserved"] == unserved, PATIENCE_S)
    os.kill(cluster.holder(path, 1)[1], signal.SIGKILL)
    goes_on(api, path, attempt=2)
    assert len(api.read(f"{path}/result")["unserved"]) == api.read(path)["unserved"] == unserved


def test_a_job_that_crashes_every_time_fails_with_the_reason_and_others_go_on(cluster, api):
    poison, neighbour = api.submit(time_limit_s=LONG_S), api.submit(time_limit_s=LONG_S)
    before = api.reporting(poison)
    cluster.holder(neighbour, 1)
    behind = api.submit()
    for attempt in (1, 2, 3):
        os.kill(cluster.holder(poison, attempt)[1], signal.SIGSEGV)
    job = api.ended(poison)
    assert job["status"] == "failed"
    assert job["error"] == "3 attempts were lost; in the last, its process ended with signal 11 (SIGSEGV)"
    assert api.read(f"{poison}/result")["objective"] >= before["best_objective"]
    assert api.ended(behind)["status"] == "succeeded"
    goes_on(api, neighbour, attempt=1)


def test_messages_delivered_again_start_nothing(cluster, api):
    path = api.submit(time_limit_s=LONG_S)
    api.reporting(path)
    broker = Broker(cluster.broker_url)
    broker.top_up(5)
    # The queue lacks a message only once the idle slot has taken all five.
    eventually(lambda: broker.top_up(1) == 1)
    goes_on(api, path, attempt=1)


def test_cancels_that_race_with_the_claim_and_the_finish(api):
    instance_id = api.upload()

    def race(number):
        path = api.submit(instance_id=instance_id, time_limit_s=0.05)
        # Half of the cancels race with the claim. The others wait for it, and so race with the finish.
        if number % 2:
            eventually(lambda: api.read(path)["attempts"])
        api.post(f"{path}/cancel").raise_for_status()
        return api.ended(path), api.get(f"{path}/result").status_code

    with ThreadPoolExecutor(3) as pool:
        for job, result_status in pool.map(race, range(45)):
            assert (job["status"], job["attempts"]) in {("cancelled", 0), ("cancelled", 1), ("succeeded", 1)}
            assert result_status == (409 if job["best_objective"] is None else 200)
            assert job["status"] == "cancelled" or result_status == 200


def test_jobs_are_accepted_while_the_broker_is_down_and_run_when_it_returns_empty(cluster, api, servers):
    running = api.submit(time_limit_s=LONG_S)
    api.reporting(running)
    with down(servers.valkey, cluster):
        waiting = api.submit()
        assert api.get("/readyz").json()["detail"] == "the database answers; the broker cannot be reached"
        assert api.metrics()["ccttp_broker_up"] == 0
        eventually(lambda: api.read(waiting)["waiting_reason"] == "the broker cannot be reached")
    assert api.ended(waiting)["status"] == "succeeded"
    goes_on(api, running, attempt=1)
    eventually(lambda: api.read("/readyz")["workers"] == 1)


def test_jobs_outlast_a_restart_of_the_database(cluster, api, servers):
    running, ending = api.submit(time_limit_s=LONG_S), api.submit(time_limit_s=4)
    api.reporting(ending)
    worker, _ = cluster.holder(ending, 1)
    with down(servers.postgres, cluster):
        body = {"instance_id": "0" * 32}
        assert [api.get(running).status_code, api.post("/v1/jobs", json=body).status_code] == [503, 503]
        assert (
            api.get("/readyz").json()["detail"].startswith("the database cannot be reached; the broker ans")
        )
        assert api.get("/healthz").is_success
        worker.says(f"result waits for the database.*{ending[-12:]}")
    job = api.ended(ending)
    assert (job["status"], job["attempts"]) == ("succeeded", 1)
    goes_on(api, running, attempt=1)


def test_jobs_run_on_while_the_api_is_dead(cluster):
    paths = [cluster.api.submit(time_limit_s=1) for _ in range(4)]
    cluster.api_process.stop(signal.SIGKILL)
    cluster.start_api()
    jobs = [cluster.api.ended(path) for path in paths]
    assert {(job["status"], job["attempts"]) for job in jobs} == {("succeeded", 1)}


def test_a_frozen_worker_that_wakes_after_the_takeover_changes_nothing(cluster, api):
    taken, cancelled = api.submit(time_limit_s=LONG_S), api.submit(time_limit_s=LONG_S)
    api.reporting(taken)
    api.reporting(cancelled)
    frozen, _ = cluster.holder(taken, 1)
    os.killpg(frozen.process.pid, signal.SIGSTOP)
    try:
        cluster.start_worker()
        api.post(f"{cancelled}/cancel")
        ended = api.ended(cancelled)
        eventually(lambda: api.read(taken)["attempts"] == 2, PATIENCE_S)
    finally:
        os.killpg(frozen.process.pid, signal.SIGCONT)
    for path in (taken, cancelled):
        frozen.says(f"taken over.*{path[-12:]}")
    assert api.read(cancelled) == ended
    goes_on(api, taken, attempt=2)


def test_the_job_of_a_killed_worker_says_that_there_is_none_and_goes_on_with_the_next(cluster, api):
    path = api.submit(time_limit_s=LONG_S)
    api.reporting(path)
    cluster.holder(path, 1)[0].stop(signal.SIGKILL)
    eventually(lambda: "no worker is live" in (api.read(path)["waiting_reason"] or ""))
    assert api.read("/readyz")["workers"] == 0
    cluster.start_worker(concurrency=2)
    goes_on(api, path, attempt=2)


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the worker", "to all its processes"])
def test_sigterm_hands_the_job_back_and_loses_no_attempt(cluster, api, send):
    path = api.submit(time_limit_s=LONG_S)
    api.reporting(path)
    lost = api.metrics()["ccttp_attempts_lost_total"]
    worker, _ = cluster.holder(path, 1)
    send(worker.process.pid, signal.SIGTERM)
    assert worker.process.wait(60) == 0
    assert api.read(path)["status"] == "queued"
    assert api.read("/readyz")["workers"] == 0
    cluster.start_worker(concurrency=2)
    goes_on(api, path, attempt=2)
    assert api.metrics()["ccttp_attempts_lost_total"] == lost
