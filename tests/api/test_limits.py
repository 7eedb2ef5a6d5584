import gzip
import json
from contextlib import ExitStack

import pytest

import ccttp
from tests.processes import eventually
from tests.solver.formats import test_matrix
from tests.solver.formats.workbooks import xlsx

VARIABLES = {
    "CCTTP_ALLOWED_HOSTS": "Lab.example:8000",
    "CCTTP_MAX_UPLOAD_BYTES": "500kB",
    "CCTTP_MAX_UNPACKED_BYTES": "600000",
    "CCTTP_MAX_JSON_DEPTH": "4",
    "CCTTP_MAX_CITIES": "11",
    "CCTTP_MAX_MATRIX_CITIES": "3",
    "CCTTP_MAX_ITEMS": "20",
    "CCTTP_MAX_SCENARIOS": "5",
    "CCTTP_MAX_SCENARIO_WEIGHTS": "80",
    "CCTTP_MAX_TIME_LIMIT_S": "30",
    "CCTTP_MAX_THREADS": "2",
    "CCTTP_MAX_QUEUED_JOBS": "2",
    "CCTTP_MAX_EVENT_STREAMS": "2",
}
JSON = {"Content-Type": "application/json"}


def file(cities, items_per_city=1):
    return ccttp.format_instance(ccttp.generate(cities, items_per_city=items_per_city)).encode()


def explicit(count, items):
    return {"kind": "explicit", "probabilities": [1 / count] * count, "weights": [[1] * items] * count}


def assert_refused(response, status, setting):
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json")
    assert f"CCTTP_MAX_{setting}" in response.json()["detail"]


@pytest.fixture
def api(configured):
    api = configured.client()
    yield api
    for job in api.read("/v1/jobs", status="queued")["items"]:
        api.post(f"/v1/jobs/{job['id']}/cancel")


@pytest.fixture
def largest(api):
    return api.upload(file(11, 2))


def test_a_listed_host_name_is_served(api):
    assert api.get("/v1/jobs", headers={"Host": "lab.example"}).is_success
    assert api.get("/v1/jobs", headers={"Origin": "https://lab.example"}).is_success


def test_work_at_every_limit_is_accepted(api, largest):
    assert api.upload(file(11, 2).ljust(500_000)) == largest
    assert api.upload(gzip.compress(file(11, 2).ljust(600_000))) == largest
    path = api.submit(instance_id=largest, scenarios=explicit(4, 20), time_limit_s=30, threads=2)
    assert api.read(path)["status"] == "queued"


@pytest.mark.parametrize(
    ("sent", "status", "setting"),
    [
        ({"content": b" " * 500_001}, 413, "UPLOAD_BYTES"),
        ({"content": [b" " * 100_000] * 6}, 413, "UPLOAD_BYTES"),
        ({"files": {"file": b" " * 500_001}}, 413, "UPLOAD_BYTES"),
        ({"content": gzip.compress(b" " * 600_001)}, 413, "UNPACKED_BYTES"),
        ({"content": gzip.compress(b" " * 400_000) * 2}, 413, "UNPACKED_BYTES"),
        ({"content": xlsx(a=[" " * 600_000])}, 413, "UNPACKED_BYTES"),
        ({"files": {"file": file(4), "distances": "0,1\n1,0"}}, 422, "MATRIX_CITIES"),
        ({"content": file(12)}, 422, "CITIES"),
        ({"content": b"#" * 100_000 + b"\n" + file(12)}, 422, "CITIES"),
        ({"content": file(8, 3)}, 422, "ITEMS"),
        ({"content": file(8).replace(b"DIMENSION:\t8", b"DIMENSION: 1000000000")}, 422, "CITIES"),
        ({"content": file(8) + b"1\r" * 100_000}, 413, "ITEMS"),
        ({"content": b'{"items": [' + b"{}," * 100_000 + b"{}]}"}, 413, "ITEMS"),
    ],
    ids=[
        *("declared", "chunked", "form", "gzip", "gzip in parts", "workbook", "distances"),
        *("cities", "late header", "items", "a billion cities", "endless rows", "endless objects"),
    ],
)
def test_a_file_beyond_a_limit_is_refused_and_not_stored(api, sent, status, setting):
    before = api.read("/v1/instances")
    assert_refused(api.post("/v1/instances", **sent), status, setting)
    assert api.read("/v1/instances") == before


@pytest.mark.parametrize(
    ("spec", "status", "setting"),
    [
        ({"time_limit_s": 30.5}, 422, "TIME_LIMIT_S"),
        ({"threads": 3}, 422, "THREADS"),
        ({"scenarios": explicit(8, 1)}, 422, "SCENARIOS"),
        ({"scenarios": {"kind": "shifted", "set": "A"}}, 422, "SCENARIO_WEIGHTS"),
        ({"alpha": [[[[]]]]}, 413, "JSON_DEPTH"),
        ({"alpha": [[]] * 60_000}, 413, "SCENARIOS"),
        ({"alpha": [0] * 300_000}, 413, "UPLOAD_BYTES"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_job_beyond_a_limit_is_refused(api, largest, spec, status, setting):
    assert_refused(api.post("/v1/jobs", json={"instance_id": largest, **spec}), status, setting)
    assert api.read("/v1/jobs", status="queued")["items"] == []


def test_an_evaluation_is_limited_as_a_job_is(api, largest):
    body = {"instance_id": largest, "solution": {"tour": [1], "items": []}, "scenarios": explicit(5, 20)}
    assert_refused(api.post("/v1/evaluations", json=body), 422, "SCENARIO_WEIGHTS")


def test_brackets_in_a_string_are_no_depth(api):
    body = json.dumps({"instance_id": '\\"[[[[[[{{{{'})
    assert api.post("/v1/jobs", content=body, headers=JSON).status_code == 404


def test_a_full_queue_refuses_new_jobs_but_not_a_retry(api, largest):
    def submit(key):
        return api.post("/v1/jobs", json={"instance_id": largest}, headers={"Idempotency-Key": key})

    first = submit("first").headers["Location"]
    assert submit("second").status_code == 202
    assert_refused(submit("third"), 429, "QUEUED_JOBS")
    assert submit("first").headers["Location"] == first
    api.post(f"{first}/cancel")
    assert submit("third").status_code == 202


def test_event_streams_are_counted_while_they_are_open(api, largest):
    events = f"{api.submit(instance_id=largest)}/events"

    def status_of_another():
        with api.stream("GET", events) as response:
            return response.status_code

    with ExitStack() as stack:
        assert [stack.enter_context(api.stream("GET", events)).status_code for _ in range(2)] == [200, 200]
        assert status_of_another() == 429
    eventually(lambda: status_of_another() == 200)


@pytest.mark.parametrize("spelling", ["DIMENSION:", "DIMENSION"])
def test_a_distance_matrix_has_its_own_limit(configured, spelling):
    text = test_matrix.file("UPPER_ROW", "1 2 3 4 5 6").replace("DIMENSION:", spelling)
    with configured.client() as api:
        assert_refused(api.post("/v1/instances", content=text), 422, "MATRIX_CITIES")
        assert api.upload(test_matrix.file("UPPER_ROW", "1 2 3", cities=3))
