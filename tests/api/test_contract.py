"""Requests that schemathesis makes up from the OpenAPI document, against a service of their own."""

import json
import os
import subprocess
import threading
from pathlib import Path

import ccttp
from tests.processes import CCTTP, PATIENCE_S, environment

# So small that made-up tours and tables can suit it.
INSTANCE = ccttp.generate(2)
# For a thorough run: SCHEMATHESIS_OPTIONS="--max-examples=200"
OPTIONS = os.environ.get(
    "SCHEMATHESIS_OPTIONS", "--max-examples=5 --phases=fuzzing --generation-deterministic"
)
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_headers_conformance,"
    "response_schema_conformance,negative_data_rejection,ignored_auth"
)


def narrowed(document, ids):
    """The document, narrowed to the ids of things that exist, so that requests get past the 404."""
    for schema in document["components"]["schemas"].values():
        if schema.get("additionalProperties") is False:
            for name, field in schema["properties"].items():
                if name.removesuffix("s") in ids:
                    field.get("items", field)["enum"] = [ids[name.removesuffix("s")]]
    document["components"]["schemas"]["Solution"]["properties"]["tour"]["enum"] = [[1, 2]]
    document["components"]["schemas"]["Solution"]["properties"]["items"]["enum"] = [[], [1]]
    for operations in document["paths"].values():
        for method, operation in operations.items():
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "path" and parameter["name"] in ids and method != "delete":
                    parameter["schema"] = {"anyOf": [{"const": ids[parameter["name"]]}, parameter["schema"]]}
    return document


def cancel_until(api, done):
    """Keeps cancelling jobs: a made-up job may ask for days, and a made-up request may wait for it."""
    while not done.wait(0.5):
        for experiment in api.read("/v1/experiments", limit=10)["items"]:
            if not experiment["finished_at"]:
                api.post(f"/v1/experiments/{experiment['id']}/cancel")
        for status in ("running", "queued"):
            for job in api.read("/v1/jobs", status=status, limit=20)["items"]:
                api.post(f"/v1/jobs/{job['id']}/cancel")


def test_no_request_gets_a_5xx_or_breaks_the_schema(start, tmp_path, empty_database_url, broker_url):
    variables = {
        "CCTTP_DATABASE_URL": empty_database_url,
        "CCTTP_BROKER_URL": broker_url,
        "CCTTP_API_KEYS": "key",
    }
    service = start("serve", "--port=0", "--workers=1", **variables)
    api = service.client(headers={"Authorization": "Bearer key"})
    job = api.ended(api.submit(instance_id=api.upload(ccttp.format_instance(INSTANCE))))
    table = api.post(
        f"/v1/instances/{job['instance_id']}/scenarios", json={"weights": [[1] * INSTANCE.item_count]}
    )
    grid = {"instance_ids": [job["instance_id"]], "runs": 2, "time_limit_s": 0.01}
    experiment = api.post("/v1/experiments", json=grid).raise_for_status().json()
    cancelling = threading.Thread(target=cancel_until, args=(api, done := threading.Event()))
    ids = {
        "instance_id": job["instance_id"],
        "job_id": job["id"],
        "experiment_id": experiment["id"],
        "scenarios_id": table.json()["id"],
    }
    (tmp_path / "openapi.json").write_text(json.dumps(narrowed(api.read("/openapi.json"), ids)))
    command = [
        *(Path(CCTTP).with_name("schemathesis"), "run", "openapi.json", f"--url={api.base_url}"),
        *(f"--checks={CHECKS}", "--header=Authorization: Bearer key", *OPTIONS.split()),
    ]
    cancelling.start()
    try:
        run = subprocess.run(command, cwd=tmp_path, env=environment(no_proxy="*"), timeout=PATIENCE_S)
    finally:
        done.set()
        cancelling.join()
    assert run.returncode == 0
    assert api.read("/v1/jobs", status="failed")["items"] == []
    assert "Traceback" not in service.log.read_text()
