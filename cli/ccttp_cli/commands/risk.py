"""`ccttp risk`."""

from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import bad_input
from ccttp_cli.inputs import FILE, json_option, load_instance


@click.command()
@click.argument("file", type=FILE)
@click.argument("solution", type=FILE)
@click.option("--distribution", metavar="NAME", help="uniform (the default) or normal.")
@click.option(
    "--spread",
    type=float,
    required=True,
    help="For uniform the most that a weight moves; for normal its deviation.",
)
@click.option("--relative", is_flag=True, help="The spread is a fraction of each weight.")
@click.option("--samples", type=int, help="100000 without this.")
@click.option("--confidence", type=float, help="The level of the intervals; 0.95 without this.")
@click.option("--seed", type=int, help="Without this, one is drawn and reported.")
@json_option
def risk(file: Path, solution: Path, as_json: bool, **options: Any) -> None:
    """Try a solution on fresh random weights: how often does it fit, and what does it score?"""
    import ccttp
    from ccttp_cli.report import describe_risk

    with bad_input():
        spec = ccttp.RiskSpec(**{key: value for key, value in options.items() if value is not None})
    instance = load_instance(file)
    with bad_input(solution):
        parsed = ccttp.parse_solution(solution.read_bytes(), instance)
    outcome = ccttp.check_risk(instance, parsed, spec)
    click.echo(outcome.model_dump_json() if as_json else describe_risk(outcome))
