"""`ccttp compare`."""

from pathlib import Path

import click

from ccttp_cli.errors import BadInputError, bad_input
from ccttp_cli.files import FILE
from ccttp_cli.inputs import json_option


@click.command()
@click.argument("files", type=FILE, nargs=-1, required=True, metavar="FILE...")
@click.option(
    "-o", "--output", type=FILE, metavar="DIR", help="For the report's files. Default: none are written."
)
@click.option("--name", default="", help="The report's title.")
@json_option
def compare(files: tuple[Path, ...], output: Path | None, name: str, as_json: bool) -> None:
    """Compare the runs of any solvers, from CSV files, and print the report.

    A file has a row for each run, with the columns instance, algorithm and objective, where higher is better,
    and perhaps scenarios and alpha. An experiment's runs.csv is such a file.

    Headings may have any case and order, and unknown columns are ignored. Cells may be apart by commas,
    semicolons, tabs or spaces. An objective that is blank, NaN or -inf is a failed run, which is counted and
    left out. These columns are optional:

    \b
    scenarios, alpha  With the instance, they make the cell. runs.csv has "A",
                      "B" or "C" for the paper's sets, and "none" for no
                      scenarios. Runs without them join the instance's other
                      runs, if those have just one setting.
    status            A run is left out that is failed, error, crashed,
                      infeasible, cancelled, queued or running.
    seed              A run that a second file repeats, in seed and objective,
                      counts once.
    run               Like a seed, it gets a warning if a file repeats it.
    instance_id       It decides which instances are the same.
    objective_name    Different objectives, or kinds of visit, are refused.
    time_limit_s, max_iterations
                      Different limits get a warning.
    feasible_probability
                      Its mean is reported.

    Algorithms are numbered in the order in which the files first name them. They may have unequal numbers of
    runs, in several files. Warnings go to standard error, and into each report but the CSV; the exit status
    stays 0.
    """
    import ccttp
    from ccttp.hosting.experiments import FORMATS

    try:
        with bad_input():
            report = ccttp.compare(files, output, name=name)
    except OSError as error:
        raise BadInputError(f"{error.filename or output}: {error.strerror or error}") from None

    click.echo(FORMATS["json" if as_json else "markdown"].write(report), nl=False)
    for warning in report.warnings:
        click.echo(f"Warning: {warning}", err=True)
    if output:
        click.echo(f"The report is in {output}.", err=True)
