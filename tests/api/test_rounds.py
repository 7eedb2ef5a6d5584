import pytest

import ccttp
from ccttp_cli.client import Client
from tests.processes import EXAMPLE
from tests.solver.rounds import corner_shops

GLOBE = corner_shops(edge_weight_type="HAVERSINE", rent=0.01)
DAYS = [[2 + day % 3 / 4, 3, 1, 6 + day % 5 / 4] for day in range(20)]


@pytest.fixture(scope="module")
def round_job(api):
    """The path of an ended job on a stored history, which only the service can look up."""
    instance_id = api.upload(ccttp.format_instance(GLOBE))
    table = api.post(f"/v1/instances/{instance_id}/scenarios", json={"weights": DAYS}).json()
    scenarios = {"kind": "history", "id": table["id"]}
    path = api.submit(instance_id=instance_id, scenarios=scenarios, visit="packed", excluded_items=["tins"])
    assert api.ended(path)["status"] == "succeeded"
    return path


def test_the_route_and_why_not_are_the_librarys(api, round_job):
    spec = ccttp.ProblemSpec(
        scenarios={"kind": "history", "weights": DAYS}, visit="packed", excluded_items=[3]
    )
    job_id = round_job.rpartition("/")[2]
    with Client(str(api.base_url)) as client:
        given = (GLOBE, client.result(job_id).solution, spec)
        assert client.route(job_id) == ccttp.route(*given)
        assert list(client.why_not(job_id)) == ccttp.why_not(*given) != []
    for kind, media_type in (("csv", "text/csv"), ("gpx", "application/gpx"), ("geojson", "application/geo")):
        answer = api.get(f"{round_job}/route", params={"format": kind})
        assert answer.headers["content-type"].startswith(media_type)
        assert answer.text == ccttp.format_route(ccttp.route(*given), kind)


def test_pages_of_why_not_hold_each_item_once_and_gpx_needs_degrees(api):
    api.ended(path := api.submit(algorithm={"name": "s5"}))
    pages = [api.read(f"{path}/why-not", limit=40)]
    while cursor := pages[-1]["next_cursor"]:
        pages.append(api.read(f"{path}/why-not", limit=40, cursor=cursor))
    assert len(pages) > 2 and all(0 < len(page["items"]) <= 40 for page in pages)
    numbers = [entry["item"] for page in pages for entry in page["items"]] + api.read(f"{path}/result")[
        "items"
    ]
    assert sorted(numbers) == list(range(1, ccttp.read_instance(EXAMPLE).item_count + 1))
    assert api.read(f"{path}/why-not", cursor=10**17) == {"items": [], "next_cursor": None}
    refused = api.get(f"{path}/route", params={"format": "gpx"})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "format")


def test_a_running_job_has_a_route_but_no_reasons_yet(api, long_job):
    assert len(api.read(f"{long_job}/route")["stops"]) == 101
    assert api.get(f"{long_job}/why-not").status_code == 409


def test_a_job_with_an_unknown_name_among_its_pins_is_refused(api):
    body = {"instance_id": api.upload(ccttp.format_instance(GLOBE)), "required_items": ["glas"]}
    assert api.post("/v1/jobs", json=body).json()["errors"][0]["field"] == "required_items"
