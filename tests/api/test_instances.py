import gzip

import pytest

import ccttp
from tests.processes import EXAMPLE


def generated(seed):
    return ccttp.format_instance(ccttp.generate(8, seed=seed)).encode()


def test_the_same_content_has_one_id_however_it_is_sent(api):
    text = generated(1)
    first = api.post("/v1/instances", files={"file": ("a.ttp", text)})
    assert first.status_code == 201
    assert (first.json()["city_count"], first.json()["item_count"]) == (8, 7)
    assert api.read(first.headers["Location"]) == first.json()
    for again in (
        {"content": text, "headers": {"Content-Type": "application/x-www-form-urlencoded"}},
        {"content": text.replace(b"\n", b"\r\n")},
        {"content": gzip.compress(text)},
        {"files": {"file": ("a.ttp.gz", gzip.compress(text))}},
    ):
        response = api.post("/v1/instances", **again)
        assert (response.status_code, response.json()["id"]) == (200, first.json()["id"])


def test_the_stored_file_is_the_uploaded_instance(api):
    assert api.get(f"/v1/instances/{api.upload()}/file").content == EXAMPLE.read_bytes()


def test_a_name_in_any_script_is_kept(api):
    text = "PROBLEM NAME: Köln 東京\n".encode() + generated(2).split(b"\n", 1)[1]
    assert api.read(f"/v1/instances/{api.upload(text)}")["name"] == "Köln 東京"


def test_pages_list_every_instance_once_newest_first(api):
    uploaded = [api.upload(generated(seed)) for seed in range(10, 15)]
    page = api.read("/v1/instances", limit=2)
    listed = page["items"]
    while page["next_cursor"]:
        page = api.read("/v1/instances", limit=2, cursor=page["next_cursor"])
        listed += page["items"]
    assert listed == api.read("/v1/instances", limit=500)["items"]
    assert [instance["id"] for instance in listed[:5]] == uploaded[::-1]


def test_an_instance_can_be_deleted_only_after_its_jobs(api):
    instance_id = api.upload(generated(3))
    job = api.submit(instance_id=instance_id)
    api.ended(job)
    assert api.delete(f"/v1/instances/{instance_id}").status_code == 409
    assert api.delete(job).status_code == 204
    assert api.delete(f"/v1/instances/{instance_id}").status_code == 204
    assert api.get(f"/v1/instances/{instance_id}").status_code == 404
    evaluation = {"instance_id": instance_id, "solution": {"tour": [1], "items": []}}
    assert api.post("/v1/evaluations", json=evaluation).status_code == 404


@pytest.mark.parametrize(
    "content",
    [b"", bytes(range(256)), generated(4)[:-60], gzip.compress(generated(4))[:-20]],
    ids=["empty", "binary", "cut off", "cut-off gzip"],
)
def test_a_broken_file_is_refused_and_not_stored(api, content):
    before = api.read("/v1/instances")
    assert api.post("/v1/instances", content=content).status_code == 422
    assert api.read("/v1/instances") == before


def test_a_bad_line_is_named(api):
    lines = generated(5).splitlines()
    lines[12] = b"3 north 4"
    problem = api.post("/v1/instances", content=b"\n".join(lines)).json()
    assert problem["errors"][0]["line"] == 13
    assert problem["detail"].startswith("line 13: ")


def test_a_form_without_the_file_field_says_so(api):
    problem = api.post("/v1/instances", files={"upload": generated(6)}).json()
    assert (problem["status"], problem["errors"][0]["field"]) == (422, "file")


def test_a_malformed_form_is_refused(api):
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    assert api.post("/v1/instances", content=b"not a form", headers=headers).status_code == 400
