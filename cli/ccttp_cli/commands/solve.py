"""`ccttp solve`."""

import logging
import signal
import threading
from pathlib import Path
from typing import Any

import click

from ccttp_cli.errors import bad_input
from ccttp_cli.inputs import FILE, load_instance, load_spec, problem_options


@click.command()
@click.argument("file", type=FILE)
@problem_options
@click.option("--algorithm", metavar="NAME", help="The paper's are ea, s5 and c5. Without this, our best.")
@click.option("--time-limit", "time_limit_s", type=float, metavar="SECONDS", help="How long to search.")
@click.option("--max-iterations", type=int, help="End after this many iterations, if that comes first.")
@click.option("--seed", type=int, help="Without this, one is drawn and reported.")
@click.option("--threads", type=int, help="How many threads the run may use.")
def solve(file: Path, as_json: bool, **options: Any) -> None:
    """Solve an instance in this process. Ctrl-C prints the best so far."""
    import ccttp
    from ccttp_cli.report import describe

    # The library says so when it has to compile.
    logging.basicConfig(format="%(message)s")
    spec = load_spec(**options)
    instance = load_instance(file)
    with bad_input():
        result = ccttp.solve(instance, spec, stop=_stop_on_interrupt())
    click.echo(result.model_dump_json() if as_json else describe(result))


def _stop_on_interrupt() -> threading.Event:
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        # Compiling cannot be stopped politely, so a second Ctrl-C ends the process.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    signal.signal(signal.SIGINT, interrupt)
    return stop
