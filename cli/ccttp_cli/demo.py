"""`ccttp serve --demo`: one instance through the API, as a client would send it."""

from typing import Any

import click
import httpx

from ccttp import Instance, Result, format_instance
from ccttp_cli.report import describe

SPEC = {"scenarios": {"kind": "shifted", "set": "A"}, "alpha": 0.8, "time_limit_s": 3}


def run_demo(address: str, instance: Instance) -> None:
    with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:

        def call(method: str, path: str, **arguments: Any) -> Any:
            response = client.request(method, path, **arguments)
            if response.is_error:
                raise httpx.HTTPError(response.json()["detail"])
            return response.json()

        try:
            instance_id = call("POST", "/v1/instances", content=format_instance(instance))["id"]
            job = call("POST", "/v1/jobs", json={"instance_id": instance_id, **SPEC})
            path = f"/v1/jobs/{job['id']}"
            click.echo(f"Solving {instance.name} under the paper's scenario set A, as {address}{path}")
            while job["finished_at"] is None:
                job = call("GET", path, params={"wait": 30})
            result = Result.model_validate(call("GET", f"{path}/result"))
        except httpx.HTTPError as error:
            click.echo(f"The demonstration did not finish: {error}", err=True)
        else:
            click.echo(f"\n{describe(result)}\n\nResult: {address}{path}/result")
