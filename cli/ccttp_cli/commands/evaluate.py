"""`ccttp evaluate`."""

from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import bad_input
from ccttp_cli.inputs import FILE, load_instance, load_spec, problem_options


@click.command()
@click.argument("file", type=FILE)
@click.argument("solution", type=FILE)
@problem_options
def evaluate(file: Path, solution: Path, as_json: bool, **options: Any) -> None:
    """Score a solution. An infeasible one is an answer, not an error."""
    import ccttp
    from ccttp_cli.report import describe

    spec = load_spec(**options)
    instance = load_instance(file)
    with bad_input(solution):
        parsed = ccttp.parse_solution(solution.read_bytes())
    with bad_input():
        evaluation = ccttp.evaluate(instance, parsed, spec)
    click.echo(evaluation.model_dump_json() if as_json else describe(evaluation))
