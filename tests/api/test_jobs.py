from concurrent.futures import ThreadPoolExecutor

import ccttp
from tests.processes import EXAMPLE


def test_a_job_gives_what_the_library_gives_for_the_same_seed(api):
    spec = {
        "scenarios": {"kind": "shifted", "set": "B"},
        "alpha": 0.7,
        "objective": "conditional",
        "algorithm": {"name": "s5"},
        "time_limit_s": 60,
        "max_iterations": 3,
        "seed": 7,
    }
    response = api.post("/v1/jobs", json={"instance_id": api.upload(), **spec})
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    job = api.ended(response.headers["Location"])
    result = api.read(f"/v1/jobs/{job['id']}/result")
    local = ccttp.solve(ccttp.read_instance(EXAMPLE), ccttp.RunSpec(**spec))

    assert (job["status"], job["attempts"], job["progress"]["fraction"]) == ("succeeded", 1, 1)
    assert job["best_objective"] == local.objective
    statistics = result.pop("statistics")
    assert result == local.model_dump(exclude={"statistics"}) | {"final": True}
    assert (statistics["seed"], statistics["stop_reason"]) == (7, "max_iterations")


def test_a_missing_seed_is_drawn_and_recorded(api):
    paths = [api.submit(), api.submit()]
    seeds = [api.ended(path)["spec"]["seed"] for path in paths]
    assert seeds[0] != seeds[1]
    assert seeds == [api.read(f"{path}/result")["statistics"]["seed"] for path in paths]


def test_an_idempotency_key_makes_one_job_even_in_a_race(api):
    body = {"instance_id": api.upload(), "time_limit_s": 0.05}

    def submit(body):
        return api.post("/v1/jobs", json=body, headers={"Idempotency-Key": "once"})

    with ThreadPoolExecutor(6) as pool:
        responses = list(pool.map(submit, [body] * 6))
    assert len({response.raise_for_status().json()["id"] for response in responses}) == 1
    refused = submit(body | {"alpha": 0.5})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "Idempotency-Key")


def test_a_wait_that_runs_out_gives_the_job_as_it_is(api, long_job):
    response = api.get(long_job, params={"wait": 0.2})
    assert response.json()["status"] == "running"
    assert response.elapsed.total_seconds() >= 0.2


def test_cancelling_keeps_the_best_so_far(api, long_job):
    interim = api.read(f"{long_job}/result")
    assert (interim["final"], interim["statistics"]["stop_reason"]) == (False, None)
    assert api.delete(long_job).status_code == 409

    assert api.post(f"{long_job}/cancel").json()["cancel_requested"]
    assert api.ended(long_job)["status"] == "cancelled"
    result = api.read(f"{long_job}/result")
    assert (result["final"], result["statistics"]["stop_reason"]) == (True, "stopped")
    assert result["objective"] >= interim["objective"]


def test_a_queued_job_is_cancelled_at_once_and_has_no_result(api, long_job):
    path = api.submit()
    assert "no result yet" in api.get(f"{path}/result").json()["detail"]
    job = api.post(f"{path}/cancel").json()
    assert (job["status"], job["attempts"]) == ("cancelled", 0)
    assert [api.get(f"{path}/{part}").status_code for part in ("result", "solution")] == [409, 409]


def test_cancelling_a_job_that_has_ended_changes_nothing(api):
    path = api.submit()
    job = api.ended(path)
    assert api.post(f"{path}/cancel").json() == job


def test_the_list_filters_and_leaves_out_long_lists(api, long_job):
    instance_id = api.upload(ccttp.format_instance(ccttp.generate(3, seed=99)))
    scenarios = {"kind": "explicit", "probabilities": [1], "weights": [[1, 2]]}
    path = api.submit(instance_id=instance_id, scenarios=scenarios)

    [listed] = api.read("/v1/jobs", instance_id=instance_id)["items"]
    assert listed["spec"]["scenarios"] == {"kind": "explicit", "probabilities": [1]}
    assert api.read(path)["spec"]["scenarios"] == scenarios
    assert [f"/v1/jobs/{job['id']}" for job in api.read("/v1/jobs", status="running")["items"]] == [long_job]
