import dataclasses
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import ccttp
from ccttp_api import schemas
from ccttp_cli.client import Client, Job, ServerError
from tests.processes import EXAMPLE, free_port

INSTANCE = ccttp.read_instance(EXAMPLE)
SHORT, LONG = ccttp.RunSpec(time_limit_s=0.05), ccttp.RunSpec(time_limit_s=600)


@pytest.fixture
def client(api):
    with Client(str(api.base_url)) as client:
        yield client


@pytest.fixture
def proxy(api):
    """Passes each request to the service, and spoils the answer as the next of `faults` says."""

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            fault = server.faults.pop(0) if server.faults else None
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            with api.stream(self.command, self.path, content=body, headers=dict(self.headers)) as answer:
                if fault == "lost":
                    return
                self.send_response(503 if fault == "busy" else answer.status_code)
                self.send_header("Content-Type", answer.headers["Content-Type"])
                self.end_headers()
                self.wfile.write(next(answer.iter_bytes())[:-9] if fault == "cut" else answer.read())

        do_GET = do_POST = forward

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.faults, server.url = [], f"127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        yield server
        server.shutdown()


def test_a_remote_solve_gives_what_a_local_one_gives(client):
    spec = ccttp.RunSpec(
        scenarios={"kind": "shifted", "set": "C"}, algorithm={"name": "c5"}, max_iterations=2, seed=1
    )
    remote, local = client.solve(INSTANCE, spec), ccttp.solve(INSTANCE, spec)
    assert type(remote) is ccttp.Result
    assert remote.model_dump(exclude={"statistics"}) == local.model_dump(exclude={"statistics"})
    assert [point[1:] for point in remote.trace] == [point[1:] for point in local.trace]


def test_a_job_has_the_fields_that_the_api_gives():
    assert Job.model_fields.keys() == schemas.Job.model_fields.keys()


def test_progress_is_reported_and_stopping_gives_the_best_so_far(client):
    stop, seen = threading.Event(), []

    def observe(job):
        seen.append(job)
        if job.best_objective is not None:
            stop.set()

    result = client.solve(EXAMPLE, LONG, on_progress=observe, stop=stop)
    assert (seen[-1].status, seen[-1].best_objective) == ("cancelled", result.objective)
    assert result.statistics.stop_reason == "stopped"


def test_waiting_can_time_out_and_the_job_goes_on(client, long_job):
    job_id = long_job.rpartition("/")[2]
    with pytest.raises(TimeoutError, match="still running"):
        client.wait(job_id, timeout_s=0.1)
    assert client.result(job_id).statistics.stop_reason is None


def test_jobs_are_listed_across_pages(client, long_job):
    instance_id = client.upload(ccttp.generate(4, seed=71))
    submitted = [client.cancel(client.submit(instance_id).id).id for _ in range(52)]
    assert [job.id for job in client.jobs(instance_id=instance_id)] == submitted[::-1]


def test_bad_input_raises_what_it_would_locally(client):
    spec = ccttp.RunSpec(initial_solution={"tour": [1, 2, 2], "items": []})
    with pytest.raises(ccttp.InputError) as local:
        ccttp.solve(INSTANCE, spec)
    with pytest.raises(ccttp.InputError) as remote:
        client.solve(INSTANCE, spec)
    assert (str(remote.value), remote.value.field) == (str(local.value), local.value.field)
    with pytest.raises(ServerError, match="no job") as missing:
        client.job("none")
    assert missing.value.status == 404


def test_a_submission_whose_answers_are_lost_makes_one_job(proxy):
    with Client(proxy.url) as client:
        instance_id = client.upload(ccttp.generate(4, seed=72))
        proxy.faults += ["lost", "busy", "lost"]
        job = client.submit(instance_id, SHORT)
        assert proxy.faults == []
        assert [listed.id for listed in client.jobs(instance_id=instance_id)] == [job.id]


def test_following_outlasts_a_stream_that_is_cut(proxy, api, long_job):
    job_id = api.submit().rpartition("/")[2]
    proxy.faults += [None, "cut"]
    with Client(proxy.url) as client:
        states = client.follow(job_id)
        assert [next(states).status, next(states).status] == ["queued", "queued"]
        assert proxy.faults == []
        api.post(f"{long_job}/cancel")
        assert list(states)[-1].status == "succeeded"


def test_retries_end_and_a_server_that_never_answered_gets_none(proxy):
    proxy.faults += ["busy"] * 100
    with Client(proxy.url, retry_s=0.2) as client, pytest.raises(ServerError) as busy:
        client.job("any")
    assert busy.value.status == 503
    assert 0 < len(proxy.faults) < 99
    with Client(f"127.0.0.1:{free_port()}", retry_s=1e9) as client, pytest.raises(ServerError, match="reach"):
        client.job("any")


def test_defaults_are_left_to_the_instance_and_what_was_stated_is_kept(client):
    instance_id = client.upload(dataclasses.replace(INSTANCE, vehicles=[{"count": 2}]))
    for keys in ({}, {"objective": "weighted", "visit": "all"}):
        job = client.submit(instance_id, ccttp.RunSpec(time_limit_s=0.05, **keys))
        experiment = client.submit_experiment(
            [instance_id], ccttp.ExperimentSpec(runs=1, time_limit_s=0.05, **keys)
        )
        for spec in (job.spec, experiment.spec):
            assert {key: spec[key] for key in ("objective", "visit")} == (
                keys or {"objective": "nominal", "visit": "packed"}
            )


def test_a_key_still_finds_the_job_of_a_release_that_sent_the_default_objective(client, api):
    instance_id = client.upload(INSTANCE)
    body = {"instance_id": instance_id, **SHORT.model_dump(mode="json")}
    job_id = api.post("/v1/jobs", json=body, headers={"Idempotency-Key": "spelt out"}).json()["id"]
    assert client.submit(instance_id, SHORT, idempotency_key="spelt out").id == job_id
    with pytest.raises(ccttp.InputError, match="Idempotency-Key"):
        client.submit(instance_id, LONG, idempotency_key="spelt out")
