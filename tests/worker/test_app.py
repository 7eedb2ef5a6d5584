"""Separately started API and worker processes, with faults between them."""

import os
import signal
from contextlib import contextmanager
from functools import partial

import psutil
import pytest

from tests.processes import eventually


@pytest.fixture
def role(start, engine, empty_database_url, broker_url):
    return partial(
        start, CCTTP_DATABASE_URL=empty_database_url, CCTTP_BROKER_URL=broker_url, CCTTP_LEASE_S="2"
    )


@pytest.fixture
def worker(role):
    return role("worker", "--concurrency=1")


@pytest.fixture
def api(role, worker):
    with role("api", "--port=0").client() as client:
        yield client


@contextmanager
def stopped(server, api):
    server.stop()
    try:
        yield
    finally:
        server.start()
        eventually(lambda: api.get("/readyz").is_success)


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to the worker", "to all its processes"])
def test_sigterm_hands_the_job_back_with_its_best_solution(api, worker, send):
    path = api.submit(time_limit_s=600)
    before = api.reporting(path)
    send(worker.process.pid, signal.SIGTERM)
    assert worker.process.wait(60) == 0
    job = api.read(path)
    assert job["status"] == "queued"
    assert job["best_objective"] >= before["best_objective"]
    assert f"{job['id']}: queued" in worker.log.read_text()


def test_a_job_whose_process_is_killed_goes_on_from_where_it_was(api, worker):
    path = api.submit(time_limit_s=2, seed=3)
    before = api.reporting(path)
    [child] = psutil.Process(worker.process.pid).children()
    child.kill()
    job = api.ended(path)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)
    assert job["best_objective"] >= before["best_objective"]
    assert api.read(f"{path}/result")["statistics"]["seed"] == 3


def test_a_job_submitted_while_the_broker_is_down_runs_when_it_returns_empty(api, worker, servers):
    worker.says("ready")
    with stopped(servers.valkey, api):
        path = api.submit()
        assert "broker" in api.get("/readyz").json()["detail"]
    assert api.ended(path)["status"] == "succeeded"


def test_a_job_that_ends_while_the_database_is_down_is_stored_when_it_returns(api, worker, servers):
    path = api.submit(time_limit_s=2)
    api.reporting(path)
    with stopped(servers.postgres, api):
        assert api.get(path).status_code == 503
        assert api.get("/healthz").is_success
        worker.says("result waits for the database")
    job = api.ended(path)
    assert (job["status"], job["attempts"]) == ("succeeded", 1)
