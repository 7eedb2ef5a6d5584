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
    """Score each solution in a file. An infeasible one is an answer, not an error.

    With --json, each has a line of its own.
    """
    import ccttp
    from ccttp_cli.report import describe

    instance = load_instance(file)
    spec = load_spec(instance, **options)
    with bad_input(solution):
        parsed = ccttp.parse_solutions(solution.read_bytes(), instance)
    with bad_input():
        evaluations = [ccttp.evaluate(instance, each, spec) for each in parsed]
    if as_json:
        click.echo("\n".join(evaluation.model_dump_json() for evaluation in evaluations))
    else:
        click.echo("\n\n".join(map(describe, evaluations)))
