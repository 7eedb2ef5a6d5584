"""The files and options that commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from ccttp_cli.errors import BadInputError, bad_input

if TYPE_CHECKING:
    from ccttp import Instance, RunSpec
    from ccttp.formats.scenarios import Rows

Command = TypeVar("Command", bound=Callable[..., None])

FILE = click.Path(path_type=Path, readable=False)

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, and nothing else, on standard output."
)
PROBLEM_OPTIONS = (
    click.option(
        "--spec", "spec_file", type=FILE, metavar="SPEC.json", help="A run's spec. Options override it."
    ),
    click.option(
        "--scenarios",
        metavar="A|B|C|FILE",
        help="One of the paper's sets, or a table as CSV or JSON. Without any, the instance's own weights.",
    ),
    click.option(
        "--scenario-rows",
        type=click.Choice(["scenarios", "items"]),
        help="What a row of that table is, where it does not show.",
    ),
    click.option("--delta", type=float, help="The largest shift of a weight in those scenarios."),
    click.option("--alpha", type=float, help="The load must fit with at least this probability."),
    click.option("--objective", metavar="NAME", help="weighted, conditional or full_profit."),
    json_option,
)


def problem_options(command: Command) -> Command:
    for option in reversed(PROBLEM_OPTIONS):
        command = option(command)
    return command


def load_instance(path: Path) -> "Instance":
    from ccttp import parse_instance

    with bad_input(path):
        instance = parse_instance(path.read_bytes())
    for warning in instance.warnings:
        click.echo(f"Warning: {path}: {warning}", err=True)
    return instance


def load_scenarios(path: Path, instance: "Instance", rows: "Rows | None") -> dict[str, Any]:
    """A table, as a spec's explicit scenarios."""
    from ccttp.formats.scenarios import parse_table

    with bad_input(path):
        table, warnings = parse_table(path.read_bytes(), instance, rows)
    for warning in warnings:
        click.echo(f"Warning: {path}: {warning}", err=True)
    return {
        "kind": "explicit",
        "probabilities": table.probabilities.tolist(),
        "weights": table.weights.tolist(),
    }


def load_spec(
    instance: "Instance",
    spec_file: Path | None,
    scenarios: str | None,
    scenario_rows: "Rows | None",
    delta: float | None,
    algorithm: str | None = None,
    **plain: Any,
) -> "RunSpec":
    """The spec file, if any, with the options that were given laid over it."""
    from ccttp import RunSpec

    spec = read_object(spec_file) if spec_file else {}
    spec |= {key: value for key, value in plain.items() if value is not None}
    if algorithm is not None:
        spec["algorithm"] = _parameters(spec.get("algorithm"), "name", algorithm) | {"name": algorithm}
    shifted = _parameters(spec.get("scenarios"), "kind", "shifted")
    if scenarios is not None and scenarios.upper() in ("A", "B", "C"):
        named = {"kind": "shifted", "set": scenarios.upper(), "probabilities": None}
        shifted = spec["scenarios"] = shifted | named
    elif scenarios is not None:
        if not Path(scenarios).exists():
            raise BadInputError(f"--scenarios: {scenarios!r} is not A, B, C or a file")
        shifted, spec["scenarios"] = {}, load_scenarios(Path(scenarios), instance, scenario_rows)
    if delta is not None:
        if not shifted:
            raise BadInputError("--delta needs shifted scenarios: add --scenarios A, B or C")
        shifted["delta"] = delta
    with bad_input():
        return RunSpec.model_validate(spec)


def _parameters(section: object, tag: str, value: str) -> dict[str, Any]:
    """A part of the spec file, if of the kind that an option asks for: its other keys then still apply."""
    return section if isinstance(section, dict) and section.get(tag) == value else {}


def read_object(path: Path) -> dict[str, Any]:
    from ccttp.formats.text import parse_json, text_of

    with bad_input(path):
        spec = parse_json(text_of(path.read_bytes()))
    if not isinstance(spec, dict):
        raise BadInputError(f"{path}: should be a JSON object")
    return spec
