"""`ccttp api`, `ccttp worker` and `ccttp migrate`: one role each, on servers named in the environment."""

import os
import socket
import sys

import click

from ccttp_cli.errors import server_extra

host_option = click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on. Beyond loopback, it needs CCTTP_API_KEYS.",
)
port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on. 0 takes a free one.",
)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@click.command()
@host_option
@port_option
@click.option("--socket-fd", type=int, hidden=True, help="A listening socket that `ccttp serve` passes on.")
def api(host: str, port: int, socket_fd: int | None) -> None:
    """Serve the HTTP API alone.

    Needs CCTTP_DATABASE_URL and CCTTP_BROKER_URL.
    """
    with server_extra():
        from ccttp_api.app import Server
        from ccttp_cli import startup

    database_url, broker_url = startup.prepare_role()
    server = Server(database_url, broker_url, startup.settings())
    if socket_fd is None:
        listener = startup.listen(host, port)
        click.echo(f"Serving on {startup.address(listener)}")
    else:
        listener = socket.socket(fileno=socket_fd)
    server.run([listener])


@click.command()
@click.option(
    "--concurrency",
    type=click.IntRange(min=1),
    default=core_count,
    help="How many jobs run at a time. Default: one for each core.",
)
def worker(concurrency: int) -> None:
    """Run jobs. SIGTERM hands them back for another worker.

    Needs CCTTP_DATABASE_URL and CCTTP_BROKER_URL.
    """
    with server_extra():
        from ccttp_cli import startup
        from ccttp_worker.app import Worker

    database_url, broker_url = startup.prepare_role()
    sys.exit(Worker(database_url, broker_url, startup.settings(), concurrency).run())


@click.command()
def migrate() -> None:
    """Create the database's schema, or bring it up to date.

    Needs CCTTP_DATABASE_URL.
    """
    with server_extra():
        from ccttp_cli import startup

    startup.migrate(startup.required_url("database_url"))
    click.echo("The schema is up to date.")
