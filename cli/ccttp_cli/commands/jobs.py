"""`ccttp jobs list`, `show` and `cancel`."""

import json
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import ServiceError
from ccttp_cli.inputs import json_option
from ccttp_cli.outputs import check_writable, output_option, write_result
from ccttp_cli.remote import connected

server_option = click.option(
    "--server",
    metavar="URL",
    default="http://127.0.0.1:8000",
    envvar="CCTTP_SERVER",
    show_default=True,
    show_envvar=True,
    help="The service. Its key, if any, is taken from CCTTP_API_KEY.",
)


@click.group()
def jobs() -> None:
    """List, show and cancel a service's jobs."""


@jobs.command("list")
@click.option("--status", type=click.Choice(["queued", "running", "succeeded", "failed", "cancelled"]))
@click.option("--limit", type=click.IntRange(1, 10**9), default=20, show_default=True)
@server_option
@json_option
def list_jobs(status: Any, limit: int, server: str, as_json: bool) -> None:
    """List jobs, newest first."""
    from ccttp_cli.report import describe_jobs

    with connected(server) as client:
        found = list(islice(client.jobs(status=status), limit))
    click.echo(
        json.dumps([job.model_dump(mode="json") for job in found]) if as_json else describe_jobs(found)
    )


@jobs.command()
@click.argument("job_id", metavar="ID")
@click.option("--wait", is_flag=True, help="First wait for the job to end.")
@output_option
@server_option
@json_option
def show(job_id: str, wait: bool, output: Path | None, server: str, as_json: bool) -> None:
    """Show a job, with its best solution so far."""
    from ccttp_cli.report import describe, describe_job

    check_writable(output)
    with connected(server) as client:
        job = client.wait(job_id) if wait else client.job(job_id)
        result = None if job.best_objective is None else client.result(job_id)
    if as_json:
        click.echo(json.dumps(job.model_dump(mode="json") | {"result": result and result.model_dump()}))
    else:
        click.echo(f"{describe_job(job)}\n\n{describe(result)}" if result else describe_job(job))
    if output is not None:
        if result is None:
            raise ServiceError(f"{output} was not written: the job has no solution")
        write_result(output, result)


@jobs.command()
@click.argument("job_ids", metavar="ID...", nargs=-1, required=True)
@server_option
def cancel(job_ids: tuple[str, ...], server: str) -> None:
    """Stop jobs. Each keeps its best solution so far."""
    with connected(server) as client:
        for job_id in job_ids:
            click.echo(f"{job_id} {client.cancel(job_id).status}")
