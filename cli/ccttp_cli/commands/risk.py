"""`ccttp risk`."""

from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import BadInputError, bad_input
from ccttp_cli.files import FILE, Files, flag_order_option, load_solution
from ccttp_cli.fleet_options import FleetOptions
from ccttp_cli.inputs import distribution_options, file_options, fleet_options, json_option, read_object


@click.command()
@click.argument("file", type=FILE)
@click.argument("solution", type=FILE)
@distribution_options
@click.option(
    "--weights",
    "--history",
    type=FILE,
    metavar="FILE",
    help="In place of a spread, a table of weights that the solution has not seen.",
)
@click.option(
    "--spec", "spec_file", type=FILE, metavar="RISK.json", help="A risk check's spec. Options override it."
)
@click.option("--samples", type=int, help="How many sets of weights to draw. Default: 100000.")
@click.option("--confidence", type=float, help="The confidence level of the intervals. Default: 0.95.")
@click.option("--seed", type=int, help="The random seed. By default, one is drawn and reported.")
@fleet_options
@file_options
@flag_order_option
@json_option
def risk(
    file: Path, solution: Path, as_json: bool, weights: Path | None, spec_file: Path | None, **options: Any
) -> None:
    """Try a solution on fresh weights: how often does it fit, and what does it score?"""
    import ccttp
    from ccttp_cli.report import describe_risk

    keys = read_object(spec_file) if spec_file else {}
    fleet = FleetOptions(options, keys)
    files, flag_order = Files(options, weights is not None), options.pop("flag_order")
    instance = files.instance(file, fleet)
    options["vehicles"] = fleet.vehicles(instance)
    keys |= {key: value for key, value in options.items() if value is not None}
    if weights is not None:
        keys["weights"] = files.scenarios(weights, instance, history=True)["weights"]
    if not {"spread", "weights"} & set(keys) and instance.deviations is not None:
        keys["spread"] = "instance"
    if "spread" not in keys and "weights" not in keys:
        raise BadInputError("add --spread, or --weights with a table that the solution has not seen")
    with bad_input():
        spec = ccttp.RiskSpec.model_validate(keys)
    parsed = load_solution(solution, instance, spec.vehicles, flag_order)
    with bad_input():
        outcome = ccttp.check_risk(instance, parsed, spec)
    click.echo(outcome.model_dump_json() if as_json else describe_risk(outcome))
