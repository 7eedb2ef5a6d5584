"""`ccttp jobs list`, `delete`, `show` and `cancel`."""

import json
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import ServiceError
from ccttp_cli.inputs import json_option
from ccttp_cli.listing import (
    by_labels,
    delete_options,
    list_options,
    print_deletion,
    print_list,
    server_option,
    together,
)
from ccttp_cli.outputs import check_routes, check_writable, output_option, why_not_option, write_outputs
from ccttp_cli.remote import connected
from ccttp_cli.wording import standing

job_filters = together(
    click.option("--status", type=click.Choice(["queued", "running", "succeeded", "failed", "cancelled"])),
    click.option("--instance", "instance_id", metavar="ID", help="Only the jobs on this instance."),
    by_labels,
)


@click.group()
def jobs() -> None:
    """List, show, cancel and delete a service's jobs."""


@jobs.command("list")
@job_filters
@click.option("--experiment", "experiment_id", metavar="ID", help="Only the jobs of this experiment.")
@click.option("--no-experiments", is_flag=True, help="Leave out experiments' jobs.")
@list_options
def list_jobs(no_experiments: bool, limit: int, server: str, as_json: bool, **filters: Any) -> None:
    """List jobs, newest first."""
    with connected(server) as client:
        instance = cache(client.instance)
        print_list(
            islice(client.jobs(in_experiment=False if no_experiments else None, **filters), limit),
            as_json,
            ("Job", "Submitted", "Name", "Instance", "Algorithm", "Status", "#Done", "#Best", "Tags"),
            lambda job: (
                job.id,
                job.created_at,
                job.name,
                instance(job.instance_id).name,
                job.spec["algorithm"]["name"],
                job.status,
                f"{job.progress.fraction:.0%}",
                "-" if job.best_objective is None else standing(job.best_objective, job.unserved),
                job.tags,
            ),
        )


@jobs.command()
@job_filters
@delete_options
def delete(server: str, as_json: bool, **wanted: Any) -> None:
    """Delete jobs with their results, by id or by filter. One that has not ended is kept."""
    with connected(server) as client:
        print_deletion(client.delete_jobs(**wanted), "job", as_json)


@jobs.command()
@click.argument("job_id", metavar="ID")
@click.option("--wait", is_flag=True, help="First wait for the job to end.")
@output_option
@why_not_option
@server_option
@json_option
def show(
    job_id: str, wait: bool, outputs: tuple[Path, ...], why_not: bool, server: str, as_json: bool
) -> None:
    """Show a job, with its best solution so far."""
    from ccttp_cli.report import answer, describe_job

    for output in outputs:
        check_writable(output)
    with connected(server) as client:
        if outputs:
            check_routes(outputs, client.instance(client.job(job_id).instance_id).geographic)
        job = client.wait(job_id) if wait else client.job(job_id)
        result = None if job.best_objective is None else client.result(job_id)
        left_out = list(client.why_not(job_id)) if why_not else None
        route = cache(lambda: client.route(job_id))
        shown = result and answer(result, route, left_out, as_json)
        if as_json:
            click.echo(json.dumps(job.model_dump(mode="json") | {"result": shown and json.loads(shown)}))
        else:
            click.echo(f"{describe_job(job)}\n\n{shown}" if shown else describe_job(job))
        if result is not None:
            write_outputs(outputs, result, route)
        elif outputs:
            raise ServiceError(f"{outputs[0]} was not written: the job has no solution")


@jobs.command()
@click.argument("job_ids", metavar="ID...", nargs=-1, required=True)
@server_option
def cancel(job_ids: tuple[str, ...], server: str) -> None:
    """Stop jobs. Each keeps its best solution so far."""
    with connected(server) as client:
        for job_id in job_ids:
            click.echo(f"{job_id} {client.cancel(job_id).status}")
