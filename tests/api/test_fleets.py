import csv
import json

import pytest

import ccttp
from tests.api.town import SITES, THOP, TOURS, VRP, fleet, upload_town
from tests.processes import EXAMPLE

QUICK = {"max_iterations": 2000, "time_limit_s": 1}


@pytest.fixture(scope="module")
def town_id(api):
    return upload_town(api)["id"]


def refusal(response):
    assert response.status_code == 422, response.text
    [cause] = response.json()["errors"]
    return cause["field"], cause["reason"]


def finished(api, instance_id, **spec):
    path = api.submit(instance_id=instance_id, **QUICK | spec)
    job = api.ended(path)
    assert job["status"] == "succeeded", job
    return path, job, api.read(f"{path}/result")


def test_an_instance_says_whether_it_has_vehicles_stop_times_or_windows(api, town_id):
    def features(instance_id):
        stored = api.read(f"/v1/instances/{instance_id}")
        return bool(stored["vehicle_count"]), stored["has_stop_times"], stored["has_time_windows"]

    assert features(town_id) == (False, True, True)
    assert features(api.upload(THOP)) == features(api.upload(VRP)) == (True, False, False)
    assert features(api.upload()) == (False, False, False)


def test_json_may_bring_vehicles(api):
    instance = {"coordinates": [[0, 0], [3, 4]], "profits": [20], "weights": [1], "item_cities": [2]}
    instance |= {"capacity": 5, "rent": 1, "min_speed": 1, "max_speed": 1, "vehicles": [{"count": 3}]}
    assert api.post("/v1/instances", json=instance).json()["vehicle_count"] == 3


def test_the_options_for_a_sheet_may_be_fields_of_a_form(api, town_id):
    fields = {"capacity": 100, "max_speed": 30, "rent": 60, "serve_all": "true", "places": ["Tip"]}
    fields |= {"stop_time": "0:10", "name": api.read(f"/v1/instances/{town_id}")["name"]}
    stored = api.post("/v1/instances", data=fields, files={"file": SITES}).json()
    assert (stored["id"], stored["item_count"]) == (town_id, 4)
    for key, value in (("stop_time", "soon"), ("places", ["Tipp"]), ("rounding", "up")):
        assert refusal(api.post("/v1/instances", data=fields | {key: value}, files={"file": SITES}))[0] == key


def test_a_fleets_job_has_tours_a_route_and_a_solution_that_scores_the_same(api, town_id):
    path, job, result = finished(api, town_id, **fleet())
    assert (job["spec"]["objective"], job["spec"]["visit"], job["unserved"]) == ("nominal", "packed", 0)
    assert (result["feasible"], result["unserved"], len(result["tours"][0]["trips"])) == (True, [], 2)
    stops = api.read(f"{path}/route")["stops"]
    assert [each["name"] for each in stops if each["action"] == "unload"] == ["Tip", "Tip"]
    assert len(list(csv.DictReader(api.get(f"{path}/route?format=csv").text.splitlines()))) == len(stops)
    for solution in (result, json.loads(api.get(f"{path}/solution").text)):
        body = {"instance_id": town_id, "solution": solution, **fleet()}
        assert api.post("/v1/evaluations", json=body).json()["objective"] == result["objective"]
    assert finished(api, town_id, **job["spec"] | {"initial_solution": result})[2]["feasible"]


@pytest.mark.parametrize(
    ("text", "given", "visit", "objective"),
    [(THOP, {}, "packed", 20), (THOP.replace("5 90", "5 1"), {"visit": "all"}, "all", 110)],
    ids=["default", "all"],
)
def test_a_stored_spec_keeps_the_meaning_that_its_instance_gave_it(api, text, given, visit, objective):
    path, job, result = finished(api, api.upload(text), **given)
    assert (job["spec"]["objective"], job["spec"]["visit"]) == ("nominal", visit)
    assert result["objective"] == api.read(f"{path}/route")["objective"] == objective


def test_a_vrp_file_solves_with_no_further_option(api):
    assert finished(api, api.upload(VRP))[2]["objective"] == -22


def test_a_job_that_cannot_serve_all_succeeds_and_says_how_much_it_leaves(api, town_id):
    path, job, result = finished(api, town_id, **fleet(max_trips=1), name="short of a trip")
    assert (job["unserved"], result["feasible"], len(result["unserved_names"])) == (2, False, 2)
    assert [each["unserved"] for each in api.read("/v1/jobs", name="short of a trip")["items"]] == [2]
    assert '"unserved":2' in api.get(f"{path}/events").text.replace(" ", "")
    assert [each["item"] for each in api.read(f"{path}/why-not")["items"]] == result["unserved"]
    assert finished(api, town_id, **fleet(), initial_solution=result)[1]["unserved"] == 0


def test_sites_that_are_not_visited_count_as_unserved_though_no_item_is_required(api, town_id):
    _, job, result = finished(api, town_id, vehicles=[{"start_time": 9, "max_duration": 1.3}], visit="all")
    assert (result["feasible"], result["unserved"]) == (False, [])
    assert job["unserved"] == 5 - len(result["tours"][0]["trips"][0]["stops"]) > 0


def test_why_not_says_that_there_is_no_time(api):
    path = finished(api, api.upload(THOP))[0]
    [entry] = api.read(f"{path}/why-not")["items"]
    assert (entry["item"], entry["reason"]) == (2, "no_time")


def test_the_risk_of_a_fleet_is_given_for_each_trip(api, town_id):
    body = {"instance_id": town_id, "solution": {"tours": TOURS}, "spread": 10, "samples": 4000, "seed": 1}
    risk = api.post("/v1/risk-checks", json=body | {"vehicles": fleet()["vehicles"]}).json()
    assert [each["feasible_probability"] for each in risk["trips"]] == pytest.approx([0.5, 0.5], abs=0.04)
    assert (risk["all_fit_probability"], risk["on_time_probability"]) == pytest.approx((0.25, 1), abs=0.04)
    assert refusal(api.post("/v1/risk-checks", json=body))[0] == "solution.tours"


@pytest.mark.parametrize("route", ["jobs", "evaluations", "risk-checks", "experiments"])
@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"unload_at": ["Tipp"]}, "vehicles[0].unload_at", "is it 'Tip'?"),
        ({"start": 0}, "vehicles[0].start", "greater than or equal to 1"),
        ({"max_duration": "8h"}, "vehicles[0].max_duration", "number"),
        ({"max_trips": 1001}, "vehicles[0].max_trips", "1000"),
        ({"end": 2, "returns": False}, "vehicles[0]", "no `end`"),
    ],
)
def test_a_bad_vehicle_is_refused_by_its_field(api, town_id, route, changes, field, words):
    solved = {"instance_id": town_id, "solution": {"tours": TOURS}}
    body = {
        "jobs": {"instance_id": town_id},
        "evaluations": solved,
        "risk-checks": solved | {"spread": 1},
        "experiments": {"instance_ids": [town_id]},
    }[route]
    found = refusal(api.post(f"/v1/{route}", json=body | {"vehicles": fleet(**changes)["vehicles"]}))
    assert found[0] == field and words in found[1]


@pytest.mark.parametrize(
    ("spec", "field", "words"),
    [
        (fleet(capacity=40), "required_items", "Mill"),
        (fleet(start_time=13), "required_items", "Mill"),
        (fleet() | {"algorithm": {"name": "s5"}}, "algorithm", "vehicles"),
        (fleet(max_trips=1) | {"initial_solution": {"tours": TOURS}}, "initial_solution", "2 trips"),
        ({"vehicles": [{"unload_at": [1, 2]}] * 51}, "vehicles", "CCTTP_MAX_UNLOADING_PLACES"),
    ],
)
def test_a_fleets_job_that_could_not_start_is_refused(api, town_id, spec, field, words):
    found = refusal(api.post("/v1/jobs", json={"instance_id": town_id, **spec}))
    assert found[0].startswith(field) and words in found[1]


def test_a_fleets_request_can_be_repeated_with_its_key(api, town_id):
    def submit(**changes):
        body = {"instance_id": town_id, **QUICK, **fleet(**changes)}
        return api.post("/v1/jobs", json=body, headers={"Idempotency-Key": "a van"})

    assert submit().json()["id"] == submit().json()["id"]
    assert refusal(submit(count=2))[0] == "Idempotency-Key"


def experiment(api, instance_ids, **spec):
    body = {"instance_ids": instance_ids, "runs": 2, **QUICK, **spec}
    path = api.post("/v1/experiments", json=body).raise_for_status().headers["Location"]
    assert api.ended(path)["status"] == "succeeded"
    return path, api.read(f"{path}/report")


def test_an_experiment_names_the_objective_and_the_fleet_that_its_instances_bring(api):
    path, report = experiment(api, [api.upload(THOP), api.upload(VRP)])
    assert (report["objective"], report["visit"]) == ("nominal", "packed")
    assert [cell["algorithms"][0]["values"] for cell in report["cells"]] == [[20, 20], [-22, -22]]
    assert (api.read(path)["spec"]["objective"], report["fleet"]) == ("nominal", "that of each instance")


def test_an_experiment_whose_instances_have_other_defaults_must_state_them(api):
    body = {"instance_ids": [api.upload(THOP), api.upload()]}
    field, reason = refusal(api.post("/v1/experiments", json=body))
    assert field == "objective" and "lane" in reason and ccttp.read_instance(EXAMPLE).name in reason


def test_an_experiments_runs_that_leave_items_unserved_give_no_value(api, town_id):
    path, report = experiment(api, [town_id], **fleet(max_trips=1))
    [sample] = report["cells"][0]["algorithms"]
    assert (sample["values"], sample["mean"], sample["infeasible"]) == ([], None, 2)
    assert report["fleet"].startswith("1 × van (start_time 7, max_duration 8")
    runs = list(csv.DictReader(api.get(f"{path}/runs").text.splitlines()))
    assert [(run["objective"], run["feasible"]) for run in runs] == [("", "false")] * 2
    assert len(api.get(f"{path}/traces").text.splitlines()) == 1
    assert api.read(f"{path.replace('/v1', '/page')}/convergence") == []
