import signal

import psutil

from tests.processes import alive, eventually


def test_killed_parts_are_started_again_and_a_killed_service_loses_no_job(start, tmp_path):
    serve = ("serve", "--port=0", "--workers=1", "--data-dir", tmp_path / "data")
    service = start(*serve, CCTTP_LEASE_S="4")
    api = service.client()
    running, queued = api.submit(time_limit_s=600), api.submit()
    api.reporting(running)
    parts = psutil.Process(service.process.pid).children()
    assert len(parts) == 4
    for part in parts:
        part.kill()
    eventually(lambda: service.log.read_text().count("starting it again") >= 4)
    api = service.client()
    eventually(lambda: api.get(running).json().get("attempts") == 2)

    before, started = api.read(running), service.descendants()
    service.stop(signal.SIGKILL)
    eventually(lambda: not alive(started))
    api = start(*serve).client()
    eventually(lambda: api.read(running)["attempts"] == 3)
    api.post(f"{running}/cancel")
    assert [api.ended(path)["status"] for path in (running, queued)] == ["cancelled", "succeeded"]
    assert api.read(f"{running}/result")["objective"] >= before["best_objective"]
    endings = [count for name, count in api.metrics().items() if name.startswith("ccttp_jobs_ended_total")]
    assert sum(endings) == 2
