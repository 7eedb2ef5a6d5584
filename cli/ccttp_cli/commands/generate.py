"""`ccttp generate`."""

from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import bad_input
from ccttp_cli.files import FILE


@click.command(context_settings={"show_default": True})
@click.option("--cities", type=int, required=True)
@click.option(
    "--items-per-city", type=int, default=1, help="The number of items in every city but the first."
)
@click.option(
    "--item-type",
    default="uncorr",
    metavar="TYPE",
    help="uncorr, uncorr-similar-weights or bounded-strongly-corr.",
)
@click.option(
    "--capacity-class",
    type=int,
    default=5,
    help="From 1 to 10: the capacity, in elevenths of the items' total weight.",
)
@click.option("--seed", type=int, default=0)
@click.option("-o", "--output", type=FILE, metavar="FILE", help="Write here, not to standard output.")
def generate(output: Path | None, **options: Any) -> None:
    """Make a random instance of the benchmark's kind."""
    import ccttp

    with bad_input():
        text = ccttp.format_instance(ccttp.generate(**options))
    if output is None:
        click.echo(text, nl=False)
    else:
        with bad_input(output):
            output.write_text(text, encoding="utf-8")
