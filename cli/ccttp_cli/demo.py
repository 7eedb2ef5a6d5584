"""`ccttp serve --demo`: one instance through the API, as a client would send it."""

import click

from ccttp import InputError, Instance, RunSpec
from ccttp_cli.client import Client, ServerError
from ccttp_cli.report import describe

SPEC = {"scenarios": {"kind": "shifted", "set": "A"}, "alpha": 0.8, "time_limit_s": 3}


def run_demo(address: str, api_key: str | None, instance: Instance) -> None:
    try:
        with Client(address, api_key=api_key) as client:
            job = client.submit(client.upload(instance), RunSpec.model_validate(SPEC))
            url = f"{address}/v1/jobs/{job.id}"
            click.echo(f"Solving {instance.name} under the paper's scenario set A, as {url}")
            client.wait(job.id)
            result = client.result(job.id)
    except (InputError, ServerError) as error:
        click.echo(f"The demonstration did not finish: {error}", err=True)
    else:
        click.echo(f"\n{describe(result)}\n\nResult: {url}/result")
        click.echo(f"Picture: {address}/#/jobs/{job.id}")
