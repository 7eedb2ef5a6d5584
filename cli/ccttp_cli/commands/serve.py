"""`ccttp serve`."""

from pathlib import Path

import click

from ccttp_cli.commands.roles import core_count, host_option, port_option
from ccttp_cli.errors import server_extra
from ccttp_cli.files import FILE, load_instance


@click.command()
@host_option
@port_option
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="CCTTP_DATA_DIR",
    help="Where the embedded database lives. Default: ccttp in your user data folder.",
)
@click.option(
    "--workers",
    type=click.IntRange(min=0),
    default=core_count,
    help="How many jobs run at a time. Default: one for each core.",
)
@click.option("--demo", type=FILE, metavar="FILE", help="Once up, solve this instance through the API.")
def serve(host: str, port: int, data_dir: Path | None, workers: int, demo: Path | None) -> None:
    """Run the whole service: API, workers, database and broker.

    It starts a PostgreSQL and a Valkey of its own, unless CCTTP_DATABASE_URL and CCTTP_BROKER_URL name
    others. It prefers the programs that are installed on this machine, and says which it uses.
    """
    with server_extra():
        from ccttp_cli.service import run_service

    run_service(host, port, data_dir, workers, load_instance(demo) if demo else None)
