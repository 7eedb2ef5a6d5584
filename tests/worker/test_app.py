"""The worker as a process: how its children start, and what signals do to it."""

import os
import signal

import pytest

from ccttp import RunSpec
from ccttp_store import jobs, lifecycle
from ccttp_store.broker import Broker
from tests.processes import PATIENCE_S, eventually

AS_ON_MACOS = """
from billiard import context
context._default_context._default_context = context._concrete_contexts["spawn"]
"""


@pytest.fixture
def long_job(engine, example_id, broker_url):
    """Gives the state of a job that is queued, with a message for it."""
    job_id = lifecycle.submit(engine, example_id, RunSpec(time_limit_s=600))["id"]
    Broker(broker_url).top_up(1)
    return lambda: jobs.describe(engine, job_id)


def reporting(job):
    eventually(lambda: job()["best_objective"] is not None, PATIENCE_S)


def next_heartbeat(job):
    before = job()["elapsed_s"]
    eventually(lambda: (now := job())["elapsed_s"] > before or now["status"] != "running")


def test_spawned_children_run_jobs_log_and_hand_them_back(start, urls, long_job, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_MACOS)
    folders = os.pathsep.join(filter(None, (str(tmp_path), os.environ.get("PYTHONPATH"))))
    worker = start("worker", "--concurrency=1", PYTHONPATH=folders, **urls)
    reporting(long_job)
    [pid] = [record["pid"] for record in worker.records() if record["message"] == "attempt 1 started"]
    [child] = [process for process in worker.descendants() if process.pid == pid]
    assert "spawn_main" in " ".join(child.cmdline())
    assert worker.stop() == 0
    assert (long_job()["status"], long_job()["attempts"]) == ("queued", 1)
    assert "Traceback" not in worker.log.read_text()


@pytest.mark.parametrize("under_nohup", [False, True])
def test_sighup_stops_a_worker_in_order_unless_it_is_under_nohup(start, urls, long_job, under_nohup):
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN if under_nohup else signal.SIG_DFL)
    worker = start("worker", "--concurrency=1", **urls)
    signal.signal(signal.SIGHUP, before)
    reporting(long_job)
    os.killpg(worker.process.pid, signal.SIGHUP)
    if under_nohup:
        # A worker that is stopping hands the job back within one heartbeat, so wait for three.
        for _ in range(3):
            next_heartbeat(long_job)
        assert long_job()["status"] == "running"
        assert Broker(urls["CCTTP_BROKER_URL"]).live_workers() == [1]
        worker.process.terminate()
    assert worker.process.wait(60) == 0
    assert (long_job()["status"], long_job()["attempts"]) == ("queued", 1)
    assert "its process ended" not in worker.log.read_text()
