"""Metrics and logs."""

import pytest
from prometheus_client.parser import text_string_to_metric_families


def test_the_gauges_tell_of_the_queue_and_the_workers(api, long_job):
    api.submit()
    api.submit()
    families = text_string_to_metric_families(api.get("/metrics").text)
    assert {family.name: family.samples[0].value for family in families if family.type == "gauge"} == {
        "ccttp_jobs_queued": 2,
        "ccttp_jobs_running": 1,
        "ccttp_broker_up": 1,
        "ccttp_workers": 1,
        "ccttp_worker_slots": 1,
    }


def test_a_job_is_counted_once_with_its_times_and_stays_counted_when_deleted(api):
    api.ended(api.submit())
    before = api.metrics()
    path = api.submit(time_limit_s=0.3)
    job = api.ended(path)
    api.post(f"{path}/cancel")
    api.delete(path)
    gained = {name: value - before[name] for name, value in api.metrics().items() if value != before[name]}
    running = 'ccttp_job_running_seconds_{}{{{}status="succeeded"}}'.format
    assert gained['ccttp_jobs_ended_total{status="succeeded"}'] == 1
    assert gained["ccttp_job_waiting_seconds_count"] == 1
    assert gained[running("sum", "")] == pytest.approx(job["progress"]["elapsed_s"])
    assert gained[running("bucket", 'le="60.0",')] == 1
    assert running("bucket", 'le="0.2",') not in gained
    assert not any("cancelled" in name for name in gained)


def test_the_log_follows_a_job_by_its_id(api, service):
    job_id = api.ended(api.submit())["id"]
    service.says(f"ended: succeeded.*{job_id}")
    records = [record for record in service.records() if record.get("job_id") == job_id]
    assert {(record["logger"], record["message"]) for record in records} == {
        ("ccttp.api", "submitted"),
        ("ccttp.worker", "attempt 1 started"),
        ("ccttp.worker", "attempt 1 ended: succeeded"),
    }
    assert all(record.keys() >= {"time", "level", "pid"} for record in records)
