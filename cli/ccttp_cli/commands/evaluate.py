"""`ccttp evaluate`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import bad_input
from ccttp_cli.files import FILE, flag_order_option, load_solutions
from ccttp_cli.inputs import load_problem, problem_options
from ccttp_cli.outputs import why_not_option


@click.command()
@click.argument("file", type=FILE)
@click.argument("solution", type=FILE)
@problem_options
@flag_order_option
@why_not_option
def evaluate(
    file: Path, solution: Path, as_json: bool, flag_order: str | None, why_not: bool, **options: Any
) -> None:
    """Score each solution in a file. An infeasible one is an answer, not an error.

    With --json, each solution's evaluation is printed on a line of its own.
    """
    import ccttp
    from ccttp_cli.report import answer

    instance, spec = load_problem(file, **options)
    parsed = load_solutions(solution, instance, spec.vehicles, flag_order)
    with bad_input():
        evaluations = [ccttp.evaluate(instance, each, spec) for each in parsed]
    answers = (
        answer(
            each,
            partial(ccttp.route, instance, each.solution, spec),
            ccttp.why_not(instance, each.solution, spec) if why_not else None,
            as_json,
        )
        for each in evaluations
    )
    click.echo(("\n" if as_json else "\n\n").join(answers))
